"""The plan of an experiment: every run, with the seed and the identifier that it gets."""

import os
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mmdp.core.errors import InputError, options_from
from mmdp.core.stopping import Limits
from mmdp.experiment.config.document import Document, plain_data
from mmdp.experiment.config.schema import find_config, parse_config
from mmdp.experiment.config.yaml_document import YamlDocument
from mmdp.experiment.plan.grid import Row, expand_grid
from mmdp.experiment.plan.instances import PlannedInstance, describe, survey
from mmdp.experiment.plan.sources import list_sources
from mmdp.experiment.store.manifest import Manifest, RowInfo, digest
from mmdp.experiment.store.runs import RunId
from mmdp.experiment.wording import list_names
from mmdp.experiment.work import Task
from mmdp.search.runner import check_settings

MAX_RUNS = 1_000_000


@dataclass(frozen=True)
class Plan:
    """Rows × instances × repetitions. `manifest` is the part that a report needs."""

    manifest: Manifest
    rows: list[Row]
    instances: list[PlannedInstance]
    seed: int

    def folder(self, out: str | Path | None) -> Path:
        """Where the results go."""
        folder = Path("results", self.manifest.name) if out is None else Path(out).expanduser()
        try:
            os.fsencode(folder)
        except UnicodeEncodeError:
            raise InputError(
                "cannot be a folder's name in this locale; use --out", folder
            ) from None
        return folder

    def run_ids(self) -> set[RunId]:
        """What identifies each run. Rows that come to the same thing share their runs."""
        return {
            (setup, repetition)
            for row in self.manifest.rows
            for setup in row.setups
            for repetition in range(1, self.manifest.repetitions_of(row) + 1)
        }

    def listed_rows(self) -> Iterator[tuple[Row, RowInfo]]:
        """Each row that is run, with its entry in the manifest."""
        return zip(self.rows, self.manifest.measured_rows, strict=True)

    def tasks(self, i: int, wanted: Container[RunId]) -> Iterator[Task]:
        """The wanted runs on instance i, one repetition of all rows after another."""
        instance = self.instances[i]
        by_setup = {listed.setups[i]: row for row, listed in self.listed_rows()}
        for repetition in range(1, self.manifest.repetitions + 1):
            for setup, row in by_setup.items():
                if (setup, repetition) in wanted:
                    yield Task(
                        setup,
                        repetition,
                        row.label,
                        instance.info.name,
                        row.recipe,
                        _seed(self.seed, instance.info.fingerprint, row, repetition),
                        _limits(row, instance),
                        instance.constraints,
                        row.is_killed_if_late,
                    )


@options_from("config")
def make_plan(
    source: str | Path | Mapping[str, Any],
    instances: Sequence[str | Path],
    notify: Callable[[str], None],
) -> Plan:
    """Read and check a config and its instances. Any `instances` replace the config's own."""
    if isinstance(source, Mapping):
        document = Document(plain_data(source))
    else:
        document = YamlDocument(find_config(source), notify)
    config = parse_config(document)
    grid = expand_grid(config, document, notify)
    rows = [row for row in grid if isinstance(row, Row)]
    sources = list_sources(config, document, instances)
    if len(rows) * len(sources) * config.repetitions > MAX_RUNS:
        factors = f"{len(rows):,} × {len(sources):,} × {config.repetitions:,}"
        cause = f"rows × instances × repetitions is {factors}, past the limit of {MAX_RUNS:,} runs"
        raise document.error(cause, ("repetitions",))
    planned = survey(sources, document, notify)
    for row in rows:
        if row.settings.get("objective") == "min" and any(
            i.info.objective != "min" for i in planned
        ):
            advice = "to be judged by it, set it at the top level"
            notify(f"objective: min is only a parameter of {row.label}; {advice}")
    unknown = [instance.info.name for instance in planned if not instance.info.best_known]
    if unknown and any(row.stop_at_best_known for row in rows):
        notify(f"there is no best known value to stop at for {list_names(unknown, 3)}")
    listed = [
        _row_info(row, planned, config.seed, document)
        if isinstance(row, Row)
        else row.on(planned, notify)
        for row in grid
    ]
    if not any(listed):
        raise document.error("no method has runs or values on these instances", ("methods",))
    manifest = Manifest(
        name=config.name or document.name,
        description=describe(planned),
        repetitions=config.repetitions,
        instances=[instance.info for instance in planned],
        rows=list(filter(None, listed)),
        published=config.published,
    )
    return Plan(manifest, rows, planned, config.seed)


def _row_info(row: Row, instances: list[PlannedInstance], seed: int, document: Document) -> RowInfo:
    for limited in {i.info.objective: i for i in reversed(instances) if i.limitation}.values():
        with document.blaming(*row.place):
            check_settings(row.recipe.build()[0], seed, 1, limited.source.constraints)
    with document.blaming(*row.limit_place):
        setups = [_setup(row, instance, seed) for instance in instances]
    return RowInfo(
        label=row.label,
        method=row.recipe.method,
        deterministic=row.recipe.deterministic,
        setups=setups,
        settings=row.settings,
        seed=seed,
    )


def _limits(row: Row, instance: PlannedInstance) -> Limits:
    best = instance.info.best_known
    target = best.threshold if best and row.stop_at_best_known else None
    return Limits(row.time_limit.seconds(instance.info.n), target)


def _setup(row: Row, instance: PlannedInstance, seed: int) -> str:
    """A digest of all that can change a stored run, but for its repetition."""
    recipe, limits = row.recipe, _limits(row, instance)
    return digest(
        [instance.info.fingerprint, instance.labelling],
        [recipe.method, recipe.version, recipe.options, recipe.threads],
        [limits.time_limit, limits.target],
        None if recipe.deterministic else seed,
        # Only if they apply, so that runs which were stored without them keep their identity.
        *filter(None, [instance.limitation, row.is_killed_if_late]),
    )


def _seed(seed: int, fingerprint: str, row: Row, repetition: int) -> int:
    """Limits play no part, so a longer limit carries on the same search. Fits a C int."""
    hashed = digest(seed, fingerprint, row.recipe.method, row.recipe.options, repetition)
    return int(hashed, 16) % 2**31
