"""Does the runs of a plan that its folder does not hold yet."""

import dataclasses
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from mmdp.core.errors import InputError, spelt
from mmdp.core.files import write_text
from mmdp.core.instance import Instance
from mmdp.core.options import one_of
from mmdp.experiment.plan.plan import Plan
from mmdp.experiment.store.logs import write_log
from mmdp.experiment.store.manifest import read_manifest, write_manifest
from mmdp.experiment.store.runs import REDOABLE, RunId, appending, read_runs
from mmdp.experiment.work import Deliver, Failure, Outcome, Record, Task
from mmdp.experiment.workers.cluster import connected, run_on_cluster
from mmdp.experiment.workers.cores import available_cores
from mmdp.experiment.workers.local import run_locally
from mmdp.search.compilation import announcing_compilation
from mmdp.search.method import require_whole
from mmdp.search.runner import warm_up

FAILURES_FILE = "failures.log"
MAX_JOBS = 1024


@dataclass
class Progress:
    """How far an experiment has got. `reused` runs were stored before it started."""

    folder: Path
    planned: int
    reused: int
    finished: int = 0
    failures: list[Failure] = field(default_factory=list)


def check_back_end(jobs: int | None, scheduler: str | None) -> None:
    """Raise InputError unless these say where to run."""
    if jobs is None:
        return
    require_whole("jobs", jobs, 1)
    if jobs > MAX_JOBS:
        raise InputError(f"jobs is at most {MAX_JOBS}, not {jobs}")
    if scheduler is not None:
        raise InputError("--jobs counts local workers, so it does not go with --scheduler")


def check_redo(redo: str | None) -> None:
    """Raise InputError unless this names runs that can be done again, or none."""
    if redo is not None:
        one_of(*REDOABLE)(spelt("redo"), redo)


def missing_runs(plan: Plan, folder: Path, redo: str | None = None) -> set[RunId]:
    """The planned runs that the folder does not hold, or holds with the mark `redo`."""
    read_manifest(folder)  # refuses a folder that a later release wrote
    is_redone = REDOABLE[redo.lower()] if redo else lambda _: False
    stands = {run.id: not is_redone(run) for run in read_runs(folder, lambda _: None)}
    return {run_id for run_id in plan.run_ids() if not stands.get(run_id)}


def execute(
    plan: Plan,
    folder: Path,
    *,
    jobs: int | None,
    scheduler: str | None,
    notify: Callable[[str], None],
    on_progress: Callable[[Progress], None],
    redo: str | None = None,
    started_by: str | None = None,
) -> Progress:
    """Run and store what is missing, with the command that it was `started_by`.

    The caller holds the folder's lock.
    """
    missing = missing_runs(plan, folder, redo)
    planned = len(plan.run_ids())
    progress = Progress(folder, planned, planned - len(missing))
    write_manifest(folder, plan.manifest)
    if missing and scheduler is None:
        _warm_up(plan, missing, notify)
    with appending(folder) as append:
        ledger = _Ledger(
            plan, progress, lambda run: append(run | {"started_by": started_by}), on_progress
        )
        on_progress(progress)
        work = _work(plan, missing, ledger.deliver)
        try:
            if missing and scheduler is not None:
                with connected(scheduler) as client:
                    run_on_cluster(client, work, ledger.deliver, notify)
            elif missing:
                workers = min(_jobs(plan, jobs, notify), len(missing))
                run_locally(work, ledger.deliver, notify, workers)
        finally:
            _log_failures(folder / FAILURES_FILE, progress.failures)
    return progress


class _Ledger:
    """Takes outcomes from any thread, and stores those that stand."""

    def __init__(
        self,
        plan: Plan,
        progress: Progress,
        append: Callable[[Record], None],
        on_progress: Callable[[Progress], None],
    ) -> None:
        self._known = {
            setup: info.best_known
            for row in plan.manifest.measured_rows
            for setup, info in zip(row.setups, plan.manifest.instances, strict=True)
        }
        self._progress = progress
        self._append = append
        self._on_progress = on_progress
        self._lock = threading.Lock()

    def deliver(self, task: Task, outcome: Outcome, output: bytes) -> None:
        log = write_log(self._progress.folder, task, output)
        if not isinstance(outcome, Failure):
            outcome = self._checked(task, outcome)
        with self._lock:
            if isinstance(outcome, Failure):
                self._progress.failures.append(dataclasses.replace(outcome, log=log))
            else:
                self._append(outcome)
                self._progress.finished += 1
            self._on_progress(self._progress)

    def _checked(self, task: Task, record: Record) -> Outcome:
        best, value = self._known[task.setup], record["objective"]
        is_proven = best and best.optimal and best.by_content
        if best and is_proven and value - best.value > 1.001 * (best.value - best.threshold):
            return Failure.of(task, f"{value:.6f} beats the proven optimum {best.value}")
        return record


def _work(plan: Plan, missing: set[RunId], deliver: Deliver) -> Iterator[tuple[Task, Instance]]:
    """The tasks, instance by instance, so that few matrices are in memory at a time."""
    for i, planned in enumerate(plan.instances):
        tasks = list(plan.tasks(i, missing))
        if not tasks:
            continue
        try:
            instance = planned.load()
        except InputError as error:
            for task in tasks:
                deliver(task, Failure.of(task, str(error)), b"")
        else:
            yield from ((task, instance) for task in tasks)


def _warm_up(plan: Plan, missing: set[RunId], notify: Callable[[str], None]) -> None:
    """Compile here, once, so that the workers find the kernels in the cache."""
    unfinished = {setup for setup, _ in missing}
    with announcing_compilation(notify):
        for row, listed in plan.listed_rows():
            pairs = zip(plan.instances, listed.setups, strict=True)
            for is_integer in {
                planned.is_integer for planned, setup in pairs if setup in unfinished
            }:
                warm_up(*row.recipe.build(), is_integer)


def _jobs(plan: Plan, asked: int | None, notify: Callable[[str], None]) -> int:
    cores = available_cores()
    room = max(1, cores // max(row.recipe.threads for row in plan.rows))
    if asked and asked > room and any(row.time_limit.steps for row in plan.rows):
        notify(f"{asked} jobs share {cores} cores, so runs get less done within a time limit")
    return asked or room


def _log_failures(path: Path, failures: list[Failure]) -> None:
    with suppress(OSError, InputError):  # a full disk must not hide the error that it caused
        if failures:
            write_text(
                path, "".join(f"{failure}\n{failure.details.rstrip()}\n\n" for failure in failures)
            )
        else:
            path.unlink(missing_ok=True)
