"""Runs an experiment from Python: plan, run what is missing, report."""

from __future__ import annotations

import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from mmdp.experiment.execution import Progress
    from mmdp.experiment.work import Failure
    from mmdp.report.build import Report


@dataclass(frozen=True)
class ExperimentResult:
    """`finished` runs were done now and `reused` ones before. `failures` are retried next time."""

    folder: Path
    finished: int
    reused: int
    failures: list[Failure]
    report: Report = field(repr=False)

    @property
    def table(self) -> pd.DataFrame:
        """The main table, with the columns of `table.csv`."""
        return self.report.headline[0].data

    @property
    def per_instance(self) -> pd.DataFrame:
        """The table by instance, with the columns of `per-instance.csv`."""
        return self.report.by_instance.data


def run_experiment(
    config: str | Path | Mapping[str, Any],
    *,
    out: str | Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    instances: Sequence[str | Path] = (),
    redo: str | None = None,
    on_notice: Callable[[str], None] = lambda _: None,
    on_progress: Callable[[Progress], None] = lambda _: None,
) -> ExperimentResult:
    """Do the runs of `config` that the folder `out` does not hold yet, and write the report.

    `config` is a YAML file, a shipped config's name, or a dict with the same keys, in which a
    method may be a function. `out` defaults to `results/<name>`.
    Runs go to `jobs` local workers (one a core by default), or to the Dask `scheduler`. Any
    `instances` replace the config's list. With `redo="starved"`, stored runs that got too little of
    the processor are done again. Bad input raises InputError before anything runs; a run that fails
    is listed in the result. The callbacks may be called from other threads.
    """
    # Imported here, so that solving an instance does not wait for pandas and matplotlib.
    from mmdp.experiment.execution import check_back_end, check_redo, execute
    from mmdp.experiment.plan.plan import make_plan
    from mmdp.experiment.store.manifest import read_manifest
    from mmdp.experiment.store.runs import locked
    from mmdp.report.build import build_report, remove_report

    check_back_end(jobs, scheduler)
    check_redo(redo)
    instances = [instances] if isinstance(instances, str | Path) else instances
    plan = make_plan(config, instances, on_notice)
    flags = {"out": out, "jobs": jobs, "scheduler": scheduler, "redo": redo}
    folder = plan.folder(out)
    with locked(folder):
        if read_manifest(folder) not in (None, plan.manifest):
            remove_report(folder)  # or a stopped experiment would show the last one's tables
        done = execute(
            plan,
            folder,
            jobs=jobs,
            scheduler=scheduler,
            notify=on_notice,
            on_progress=on_progress,
            redo=redo,
            started_by=_command(config, instances, flags),
        )
        report = build_report(folder, on_notice)
    return ExperimentResult(folder, done.finished, done.reused, done.failures, report)


def _command(config: Any, instances: Sequence[str | Path], flags: dict[str, Any]) -> str:
    """The command line that does the same."""
    if isinstance(config, Mapping):
        return "mmdp.run_experiment, with a dict as its config"
    given = [*flags.items(), *(("instances", source) for source in instances)]
    words = [word for key, value in given if value is not None for word in (f"--{key}", value)]
    line = shlex.join(map(_without_local_folders, ["mmdp", "experiment", config, *words]))
    return line.encode(errors="backslashreplace").decode()


def _without_local_folders(word: object) -> str:
    """A report is passed on, perhaps to a blind review, and a full path may name its author."""
    path, here = Path(str(word)), Path.cwd()
    if not path.is_absolute():
        return str(word)
    return str(path.relative_to(here)) if path.is_relative_to(here) else f".../{path.name}"
