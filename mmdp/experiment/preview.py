"""What an experiment would do, for a dry run."""

from dataclasses import dataclass
from pathlib import Path

from mmdp.experiment.execution import missing_runs
from mmdp.experiment.plan import Plan


@dataclass(frozen=True)
class RowPreview:
    """A row's runs. `most_seconds` bounds those still to do; None if they have no time limit."""

    label: str
    time_limit: str
    planned: int
    to_run: int
    most_seconds: float | None


def preview(plan: Plan, folder: Path) -> list[RowPreview]:
    """Count each row's runs, and those that the folder lacks. Writes nothing."""
    missing = missing_runs(plan, folder)
    previews = []
    for row, listed in zip(plan.rows, plan.manifest.rows, strict=True):
        repetitions = range(1, plan.manifest.repetitions_of(listed) + 1)
        limits = [
            row.time_limit.seconds(info.n)
            for info, setup in zip(plan.manifest.instances, listed.setups, strict=True)
            for repetition in repetitions
            if (setup, repetition) in missing
        ]
        seconds = None if None in limits else sum(filter(None, limits))
        planned = len(listed.setups) * len(repetitions)
        previews.append(RowPreview(row.label, str(row.time_limit), planned, len(limits), seconds))
    return previews
