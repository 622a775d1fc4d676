"""Draws what each element does for the subset, as a bar in its row."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from mmdp.core.instance import Positions
from mmdp.explain.answer import OUTSIDERS, Answer

_ROW_INCHES = 0.15


def draw_bars(axes: Axes, answer: Answer, outsiders: Positions) -> None:
    """A row for each member, and then for each of these outsiders."""
    size, first = len(answer.members), answer.subsets[0]
    for start, subset in zip(answer.starts, answer.subsets, strict=False):
        values = subset.contributions.values[subset.members]
        _draw_run(axes, start, values, subset.colour, subset.label, answer.is_named)
    if len(outsiders):
        values = first.contributions.values[outsiders]
        label = "outsiders" + ", judged by subset 1" * (len(answer.subsets) > 1)
        _draw_run(axes, size, values, OUTSIDERS, label, answer.is_named)
    count = size + len(outsiders)
    ends = answer.starts[1:] if len(answer.subsets) > 1 else [count]
    levels = [subset.value for subset in answer.subsets]
    axes.vlines(levels, answer.starts[:-1], ends, "0.1", "--", label="objective", linewidth=1)
    axes.axvline(0, color="black", linewidth=0.8)
    if answer.closest_pairs:
        axes.set(title="Nearest member", xlabel="distance to the nearest other member")
    else:
        axes.set(title="Contribution", xlabel="sum of distances to the members")
    axes.set_ylim(count, 0)
    are_short = 0.3 <= np.ptp(axes.get_xlim()) < 1000  # the numbers at the ticks
    axes.xaxis.set_major_locator(MaxNLocator(5 if are_short else 3, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter("{x:zg}")
    axes.tick_params(left=False)
    axes.spines[["top", "right", "left"]].set_visible(False)


def name_rows(axes: Axes, answer: Answer, outsiders: Positions) -> None:
    """Put the names beside the rows and make room for them, or with too many, the ranks."""
    if not answer.is_named:
        axes.set_ylabel("rank: members, then outsiders, each from the strongest down")
        axes.yaxis.set_major_locator(MaxNLocator(8, integer=True))
        return
    names = answer.names(np.r_[answer.members, outsiders])
    axes.set_yticks(np.arange(len(names)) + 0.5, names, fontsize=8 if len(names) > 25 else 9)
    for label in axes.get_yticklabels()[len(answer.members) :]:
        label.set_color("0.4")
    axes.figure.set(figheight=max(7.5, 1.5 + _ROW_INCHES * len(names)))


def even_edges(start: int, end: int, step: int) -> NDArray[np.intp]:
    """The edges of runs of at most `step` rows."""
    return np.linspace(start, end, -(-(end - start) // step) + 1).round().astype(np.intp)


def _draw_run(
    axes: Axes, start: int, values: NDArray, colour: str, label: str, are_apart: bool
) -> None:
    if are_apart:
        axes.barh(start + np.arange(len(values)) + 0.5, values, color=colour, label=label)
    else:  # the values descend, so a sample of them has the same outline
        edges = even_edges(0, len(values), max(1, len(values) // 1000))
        outline = values[edges[:-1]], start + edges
        axes.stairs(*outline, orientation="horizontal", fill=True, color=colour, label=label)
