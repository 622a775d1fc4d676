"""Draws items as points in the plane, with the members marked."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from mmdp.core.items import Items
from mmdp.explain.answer import OUTSIDERS, Answer
from mmdp.explain.names import NamedPoints
from mmdp.explain.points import mark_members
from mmdp.explain.projection import plane_of

_MOST_DOTS = 30_000  # more are drawn as their density
_MOST_FEATURES = 2**27  # over all the outsiders that are shown
_MOST_SQUEEZE = 5  # to keep lengths true; a narrower cloud is stretched to fill the picture
_GREYS = LinearSegmentedColormap.from_list("greys", ["0.82", "0.35"])


def draw_scatter(figure: Figure, answer: Answer, items: Items) -> NamedPoints | None:
    """Returns the points that are still to be named."""
    size, outsiders = len(answer.members), np.sort(answer.outsiders)
    room = _MOST_FEATURES // max(1, items.metric.numbers)
    if is_sampled := len(outsiders) > room:
        outsiders = np.sort(np.random.default_rng(0).choice(outsiders, room, replace=False))
    plane = plane_of(items, np.r_[answer.members, outsiders])
    axes = figure.subplots()
    label = f"a sample of {len(outsiders):,} outsiders" if is_sampled else "outsiders"
    if len(plane.titles) == 1:  # the members stand in a line, and the outsiders are strewn about it
        plane.points[size:, 1] = np.random.default_rng(0).uniform(-1, 1, len(outsiders))
        axes.set_ylim(-3, 3)
        axes.yaxis.set_visible(False)
        axes.spines["left"].set_visible(False)
    mark_members(axes, answer, plane.points[:size], has_legend=True)
    _draw_cloud(axes, plane.points[size:], label)
    width, height = np.ptp(plane.points, axis=0)
    if plane.aspect and width / _MOST_SQUEEZE < height * plane.aspect < width * _MOST_SQUEEZE:
        axes.set_aspect(plane.aspect, adjustable="datalim")
    axes.use_sticky_edges = False
    axes.margins(0.07)
    axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    axes.set(xlabel=plane.titles[0], ylabel=plane.titles[-1])
    if plane.is_projected:
        axes.set_title("A projection: items that look close may differ in other directions")
    axes.spines[["top", "right"]].set_visible(False)
    named = np.arange(size)
    if not answer.is_named:
        named = np.flatnonzero(np.isin(answer.members, answer.closest_pairs[:1]))
    names = answer.names(answer.members[named])
    return NamedPoints(axes, plane.points[named], names, len(names)) if names else None


def _draw_cloud(axes: Axes, points: NDArray, label: str) -> None:
    if len(points) > _MOST_DOTS:
        counts, x, y = np.histogram2d(points[:, 0], points[:, 1], (330, 220))
        norm = LogNorm(1, max(2, counts.max()))
        axes.pcolormesh(
            x, y, np.ma.masked_equal(counts.T, 0), cmap=_GREYS, norm=norm, rasterized=True
        )
        axes.plot([], [], "s", color=OUTSIDERS, label=f"{label}, darker where there are more")
    elif len(points):
        width, is_many = float(np.clip(120 / len(points) ** 0.5, 1.5, 5)), len(points) > 5000
        axes.plot(*points.T, "o", ms=width, mew=0, color=OUTSIDERS, alpha=0.7, rasterized=is_many)
        axes.plot([], [], "o", ms=5, mew=0, color=OUTSIDERS, label=label)
