"""Loads the stored runs that belong to a folder's current plan."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mmdp.experiment.store.manifest import Manifest, QuotedValue
from mmdp.experiment.store.runs import StoredRun, read_runs
from mmdp.experiment.store.stored_plan import stored_plan


class _Line(NamedTuple):
    """A run, or a value quoted from a paper. `is_enforced` if answers after the limit were void."""

    objective: float
    cpu: float
    trace: object
    wall: float = np.nan
    time_to_best: float = np.nan
    time_limit: float = np.inf
    threads: int = 1
    optimal: bool = False
    is_enforced: bool = False
    is_quoted: bool = False
    rounding: float = 0


@dataclass(frozen=True)
class Results:
    """`runs` has a line for each run; `row`, `instance` and `repetition` in it count from 0.

    `left_out` counts, by label, the stored runs that are no part of the plan.
    """

    manifest: Manifest
    runs: pd.DataFrame
    machines: list[dict[str, str]]
    left_out: Counter[str]

    @property
    def labels(self) -> list[str]:
        """The rows' labels."""
        return [row.label for row in self.manifest.rows]

    @property
    def planned(self) -> list[int]:
        """How many runs each row should have."""
        manifest = self.manifest
        return [
            sum(map(bool, row.quoted))
            if row.quoted
            else len(row.setups) * manifest.repetitions_of(row)
            for row in manifest.rows
        ]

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

    def rounding(self) -> NDArray[np.float64]:
        """How far a quoted value may be from the true one, by row and instance."""
        values = np.zeros((len(self.manifest.rows), len(self.manifest.instances)))
        values[self.runs["row"], self.runs["instance"]] = self.runs["rounding"]
        return values


def load_results(folder: Path, notify: Callable[[str], None]) -> Results:
    """Read a results folder. Runs that the plan no longer has are counted and left out."""
    manifest = stored_plan(folder, notify)
    places = defaultdict(list)
    lines: dict[tuple[int, int, int], _Line] = {}
    for r, row in enumerate(manifest.rows):
        for i, setup in enumerate(row.setups):
            places[setup].append((r, i, manifest.repetitions_of(row)))
        lines |= {(r, i, 0): _quotation(value) for i, value in enumerate(row.quoted or ()) if value}
    machines, left_out = [], Counter[str]()
    for run in read_runs(folder, notify):
        wanted = [(r, i) for r, i, most in places.get(run.setup, ()) if run.repetition <= most]
        lines |= {(r, i, run.repetition - 1): _measurements(run) for r, i in wanted}
        if not wanted:
            left_out[run.label] += 1
        elif run.provenance not in machines:
            machines.append(run.provenance)
    ordered = [(*place, *lines[place]) for place in sorted(lines)]  # whatever order they ended in
    runs = pd.DataFrame(ordered, columns=["row", "instance", "repetition", *_Line._fields])
    types = dict.fromkeys(["row", "instance", "repetition"], int) | _Line.__annotations__
    return Results(manifest, runs.astype(types), machines, left_out)


def _measurements(run: StoredRun) -> _Line:
    return _Line(
        objective=run.objective,
        cpu=run.cpu_seconds,
        trace=np.array(run.trace),
        wall=np.nan if run.wall_seconds is None else run.wall_seconds,
        time_to_best=run.time_to_best,
        time_limit=run.time_limit or np.inf,
        threads=run.threads,
        optimal=run.optimal,
        is_enforced=run.overrun == "stop",
    )


def _quotation(quoted: QuotedValue) -> _Line:
    seconds = np.nan if quoted.seconds is None else quoted.seconds
    trace = np.array([[np.nan, quoted.value]])
    return _Line(quoted.value, seconds, trace, is_quoted=True, rounding=quoted.rounding)
