"""Marks the rows whose values were not measured here, or not in the time that the others had."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from mmdp.experiment.store.runs import LEAST_SHARE
from mmdp.experiment.wording import counted
from mmdp.methods.plugins.answers import GRACE_SECONDS, GRACE_SHARE, with_grace
from mmdp.report.results import Results

_GRACE = f"the limit and its grace of {100 * GRACE_SHARE:g} % + {GRACE_SECONDS:g} s"
_MEANINGS = {
    "published": "not measured here. A value ties with any that matches its printed digits, and "
    "its seconds are those of another machine.",
    "overran": f"{{}} went well past the time limit, with more wall or CPU time than {_GRACE}.",
    "stopped": f"{{}} had to be stopped after {_GRACE}. Only the answers until then count.",
    "starved": f"{{}} under a time limit had less than {100 * LEAST_SHARE:g} % of a core "
    "a thread, on a busy machine or while waiting. To do them again, add --redo starved.",
    "cpu-timed": "{} from an earlier release timed their progress by CPU. Their values count, "
    "but no time to best or plot in wall time has them. To do them again, add --redo cpu-timed.",
}


@dataclass(frozen=True)
class Mark:
    """A word beside some rows. `instances` has, for each of them, those on which it applies."""

    word: str
    note: str
    instances: dict[int, set[int]]


def row_marks(results: Results) -> list[Mark]:
    """The marks that apply to any row."""
    runs = results.runs
    limit, wall, cpu = runs["time_limit"], runs["wall"], runs["cpu"] / runs["threads"]
    allowed = limit.map(with_grace).astype(float)
    stopped = runs["is_enforced"] & (wall >= allowed)
    # Killing takes a moment, so a run that was stopped is judged on the cores that it used.
    most_cpu = np.where(stopped, 1.2 * wall, allowed)
    applies = {
        "published": runs["is_quoted"],
        "overran": ((wall > allowed) & ~stopped) | (cpu > most_cpu),
        "stopped": stopped,
        "starved": runs["is_starved"],
        "cpu-timed": runs["is_cpu_timed"],
    }
    return [
        Mark(
            word,
            f"{word}: {_MEANINGS[word].format(counted(int(chosen.sum()), 'run'))}",
            {
                row: set(runs["instance"][chosen & (runs["row"] == row)])
                for row in set(runs["row"][chosen])
            },
        )
        for word, chosen in applies.items()
        if chosen.any()
    ]


def words_for(marks: list[Mark], row: int, instances: Collection[int]) -> list[str]:
    """The words that apply to this row on any of these instances."""
    return [mark.word for mark in marks if not mark.instances.get(row, set()).isdisjoint(instances)]
