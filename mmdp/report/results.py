"""Loads the stored runs that belong to a folder's current plan."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mmdp.experiment.store.manifest import Manifest, QuotedValue
from mmdp.experiment.store.runs import StoredRun, read_runs
from mmdp.experiment.store.stored_plan import stored_plan
from mmdp.experiment.wording import list_settings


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
    is_program: bool = False
    is_starved: bool = False
    is_cpu_timed: bool = False


class Circumstances(NamedTuple):
    """How a run was done. Most runs of a row have the same."""

    params: str
    version: str | None
    threads: int
    is_enforced: bool
    has_target: bool
    machine: tuple[tuple[str, str], ...]
    started_by: str | None


@dataclass(frozen=True)
class Results:
    """`runs` has a line for each run; `row`, `instance` and `repetition` in it count from 0.

    `left_out` counts, by label, the stored runs that are no part of the plan.
    `circumstances` has the different ones of each row, and `readings` each instance's options.
    """

    manifest: Manifest
    runs: pd.DataFrame
    circumstances: list[list[Circumstances]]
    readings: dict[int, dict[str, Any]]
    left_out: Counter[str]

    @property
    def machines(self) -> list[dict[str, str]]:
        """The different processors and versions."""
        found = (how.machine for row in self.circumstances for how in row)
        return list(map(dict, dict.fromkeys(found)))

    @property
    def is_on_cpu_clock(self) -> bool:
        """Whether all traces are in CPU time. Otherwise only those on the wall clock are shown."""
        timed = self.runs["is_cpu_timed"][~self.runs["is_quoted"]]
        return bool(timed.any() and timed.all())

    @property
    def clock(self) -> str:
        """The name of the one clock that times to a value are on."""
        return "CPU time" if self.is_on_cpu_clock else "wall time"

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
    done: dict[tuple[int, int, int], Circumstances] = {}
    readings, left_out = {}, Counter[str]()
    for run in read_runs(folder, notify):
        wanted = [(r, i) for r, i, most in places.get(run.setup, ()) if run.repetition <= most]
        for r, i in wanted:
            place = r, i, run.repetition - 1
            lines[place], done[place] = _measurements(run), _circumstances(run)
            readings[i] = run.reading
            if "size" in run.constraints:  # the plans of release 1.1 do not have it
                manifest.instances[i].size = run.size
        if not wanted:
            left_out[run.label] += 1
    by_row: list[dict[Circumstances, None]] = [{} for _ in manifest.rows]
    for place in sorted(done):
        by_row[place[0]][done[place]] = None
    ordered = [(*place, *lines[place]) for place in sorted(lines)]  # whatever order they ended in
    runs = pd.DataFrame(ordered, columns=["row", "instance", "repetition", *_Line._fields])
    types = dict.fromkeys(["row", "instance", "repetition"], int) | _Line.__annotations__
    return Results(manifest, runs.astype(types), list(map(list, by_row)), readings, left_out)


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
        is_program=run.is_program,
        is_starved=run.is_starved,
        is_cpu_timed=run.is_cpu_timed,
    )


def _circumstances(run: StoredRun) -> Circumstances:
    return Circumstances(
        list_settings(run.params),
        run.method_version,
        run.threads,
        run.overrun == "stop",
        run.target is not None,
        tuple(run.provenance.items()),
        run.started_by,
    )


def _quotation(quoted: QuotedValue) -> _Line:
    seconds = np.nan if quoted.seconds is None else quoted.seconds
    trace = np.array([[np.nan, quoted.value]])
    return _Line(quoted.value, seconds, trace, is_quoted=True, rounding=quoted.rounding)
