"""Marks the members among points in the plane, for the scatter and for the network."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from mmdp.explain.answer import ACCENT, Answer


def mark_members(axes: Axes, answer: Answer, points: NDArray, has_legend: bool) -> None:
    """`points` has a row for each of the answer's members. Under min, join the closest pairs."""
    size = len(answer.members)
    area = float(np.clip(4000 / size, 3, 55))
    style: dict[str, Any] = {"edgecolors": "white", "linewidths": area / 80, "zorder": 5}
    for start, subset in zip(answer.starts, answer.subsets, strict=False):
        x, y = points[start : start + len(subset.members)].T
        label = subset.label if has_legend else None
        axes.scatter(x, y, area, subset.colour, label=label, rasterized=size > 5000, **style)
    for k, pair in enumerate(answer.closest_pairs):
        x, y = points[np.isin(answer.members, pair)].T
        label = None if k else answer.pair_label
        axes.plot(x, y, "o-", color=ACCENT, ms=11, mfc="none", mew=1.5, zorder=5, label=label)
