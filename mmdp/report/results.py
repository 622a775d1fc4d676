"""Loads the stored runs that belong to a folder's current plan."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mmdp.core.errors import InputError
from mmdp.experiment import store
from mmdp.experiment.instances import tell_apart
from mmdp.experiment.manifest import InstanceInfo, Manifest, RowInfo, read_manifest
from mmdp.experiment.wording import counted, list_instances

_COLUMNS = {
    "row": int,
    "instance": int,
    "repetition": int,
    "objective": float,
    "optimal": bool,
    "cpu": float,
    "time_to_best": float,
    "time_limit": float,
    "threads": int,
    "trace": object,
}


@dataclass(frozen=True)
class Results:
    """`runs` has a line for each run; `row`, `instance` and `repetition` in it count from 0."""

    manifest: Manifest
    runs: pd.DataFrame
    machines: list[dict[str, str]]

    @property
    def labels(self) -> list[str]:
        """The rows' labels."""
        return [row.label for row in self.manifest.rows]

    @property
    def planned(self) -> list[int]:
        """How many runs each row should have."""
        manifest = self.manifest
        return [len(row.setups) * manifest.repetitions_of(row) for row in manifest.rows]

    def objectives(self) -> NDArray[np.float64]:
        """By row, instance and repetition; NaN if missing. A deterministic run counts in all."""
        manifest, runs = self.manifest, self.runs
        values = np.full(
            (len(manifest.rows), len(manifest.instances), manifest.repetitions), np.nan
        )
        values[runs["row"], runs["instance"], runs["repetition"]] = runs["objective"]
        deterministic = [row.deterministic for row in manifest.rows]
        values[deterministic] = values[deterministic, :, :1]
        return values


def load_results(folder: Path, notify: Callable[[str], None]) -> Results:
    """Read a results folder. Runs that the plan no longer has are left out."""
    if not folder.is_dir():
        raise InputError("is not a folder of results", folder)
    manifest = read_manifest(folder) or _infer_manifest(folder, notify)
    places = defaultdict(list)
    for r, row in enumerate(manifest.rows):
        for i, setup in enumerate(row.setups):
            places[setup].append((r, i, manifest.repetitions_of(row)))
    lines, machines = {}, []
    for run in store.read_runs(folder, notify):
        for r, i, repetitions in places.get(run.setup, ()):
            if run.repetition <= repetitions:
                lines[r, i, run.repetition - 1] = _measurements(run)
                if run.provenance not in machines:
                    machines.append(run.provenance)
    ordered = [(*place, *lines[place]) for place in sorted(lines)]  # whatever order they ended in
    return Results(
        manifest, pd.DataFrame(ordered, columns=list(_COLUMNS)).astype(_COLUMNS), machines
    )


def _measurements(run: store.StoredRun) -> tuple:
    found = (run.objective, run.optimal, run.cpu_seconds, run.time_to_best)
    return *found, run.time_limit or np.inf, run.threads, np.array(run.trace)


def _infer_manifest(folder: Path, notify: Callable[[str], None]) -> Manifest:
    """A plan for a bare runs.jsonl: a row for each label, with its latest runs on each instance."""
    instances: dict[str, InstanceInfo] = {}
    latest: dict[str, store.StoredRun] = {}
    setups = {}
    repetitions = 1
    for run in store.read_runs(folder, lambda _: None):
        info = InstanceInfo(name=run.instance, n=run.n, fingerprint=run.fingerprint)
        instances[run.fingerprint], latest[run.label] = info, run
        setups[run.label, run.fingerprint] = run.setup
        repetitions = max(repetitions, run.repetition)
    if not latest:
        raise InputError(f"holds no runs in {store.FILE_NAME}", folder)
    notify(f"with no experiment.json, the report covers all {counted(len(latest), 'stored label')}")
    tell_apart(list(instances.values()))
    rows = [
        RowInfo(
            label=label,
            method=run.method,
            deterministic=run.deterministic,
            setups=[setups.get((label, fingerprint), "") for fingerprint in instances],
        )
        for label, run in latest.items()
    ]
    return Manifest(
        name=folder.resolve().name,
        description=list_instances([info.name for info in instances.values()]),
        repetitions=repetitions,
        instances=list(instances.values()),
        rows=rows,
    )
