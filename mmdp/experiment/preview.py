"""What an experiment would do, and why it would redo stored runs: the dry run."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

from mmdp.experiment.execution import check_redo, missing_runs
from mmdp.experiment.plan.plan import Plan
from mmdp.experiment.store.runs import RunId, StoredRun, read_runs
from mmdp.experiment.work import Task


@dataclass(frozen=True)
class RowPreview:
    """A row's runs. `most_seconds` bounds those still to do; None if they have no time limit.

    `redone` counts, by reason, the runs to do that replace a stored one.
    """

    label: str
    time_limit: str
    planned: int
    to_run: int
    most_seconds: float | None
    redone: Counter[str]


def preview(plan: Plan, folder: Path, redo: str | None = None) -> list[RowPreview]:
    """Count each row's runs, and those that the folder lacks. Writes nothing."""
    check_redo(redo)
    absent = missing_runs(plan, folder)
    missing = missing_runs(plan, folder, redo) if redo else absent
    redone = _reasons_by_label(plan, folder, absent)
    previews = []
    for row, listed in plan.listed_rows():
        repetitions = range(1, plan.manifest.repetitions_of(listed) + 1)
        limits = [
            row.time_limit.seconds(info.n)
            for info, setup in zip(plan.manifest.instances, listed.setups, strict=True)
            for repetition in repetitions
            if (setup, repetition) in missing
        ]
        if marked := sum(setup in listed.setups for setup, _ in missing - absent):
            redone[row.label][f"the mark '{redo}' applies"] = marked
        seconds = None if None in limits else sum(filter(None, limits))
        counts = len(listed.setups) * len(repetitions), len(limits)
        previews.append(
            RowPreview(row.label, str(row.time_limit), *counts, seconds, redone[row.label])
        )
    return previews


def _reasons_by_label(plan: Plan, folder: Path, missing: set[RunId]) -> dict[str, Counter[str]]:
    """Compare each run to do with the latest one that is like it and has left the plan."""
    planned = {setup for setup, _ in plan.run_ids()}
    outdated: dict[tuple, StoredRun] = {}
    for run in read_runs(folder, lambda _: None):
        if run.setup not in planned:
            for instance in (run.fingerprint, run.instance):
                for row in (run.label, (run.method, str(run.params))):
                    outdated[instance, row, run.repetition] = run
    reasons: dict[str, Counter[str]] = defaultdict(Counter)
    for i, info in enumerate(plan.manifest.instances if outdated else ()):
        for task in plan.tasks(i, missing):
            keys = [
                (instance, row, task.repetition)
                for instance in (info.fingerprint, info.name)
                for row in (task.label, (task.recipe.method, str(task.recipe.options)))
            ]
            if earlier := next((outdated[key] for key in keys if key in outdated), None):
                reasons[task.label][_reason(earlier, task, info.fingerprint)] += 1
    return reasons


def _reason(run: StoredRun, task: Task, fingerprint: str) -> str:
    recipe = task.recipe
    new_version = f"{recipe.method} went from version {run.method_version} to {recipe.version}"
    if recipe.command:
        new_version = "the program has changed"
    elif recipe.code:
        new_version = "the code has changed (any edit to its module, or to one it imports, counts)"
    settings = {
        key: (run.params.get(key), recipe.options.get(key)) for key in run.params | recipe.options
    }
    settings |= {
        "time_limit": (run.time_limit, task.limits.time_limit),
        "the target": (run.target, task.limits.target),
        "threads": (run.threads, recipe.threads),
        "overrun": (run.overrun == "stop" and not recipe.command, task.is_killed_if_late),
    }
    changes = {
        "the instance's distances have changed": run.fingerprint != fingerprint,
        "the method or command is another": run.method != recipe.method,
        new_version: run.method == recipe.method and run.method_version != recipe.version,
        "the constraints have changed": run.constraints != task.constraints.given(),
    } | {f"{key} has changed": old != new for key, (old, new) in settings.items()}
    if causes := [cause for cause, applies in changes.items() if applies]:
        return "; ".join(causes)
    is_reseeded = run.seed != task.seed and not recipe.deterministic
    what = "names" if task.constraints.group_by is None else "groups or names"
    return "the seed has changed" if is_reseeded else f"the elements' {what} have changed"
