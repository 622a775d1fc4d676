"""Draws the members with their edges by sign, and around them their strongest neighbours."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray

from mmdp.core.instance import Positions
from mmdp.core.network import Network
from mmdp.explain.answer import OUTSIDERS, Answer
from mmdp.explain.bars import draw_bars, name_rows
from mmdp.explain.layout import in_a_disc, on_a_ring
from mmdp.explain.names import NamedPoints
from mmdp.explain.points import mark_members

_MOST_MEMBERS = 1000  # more are a ball of wool, and the matrix says more
_NEIGHBOURS, _NEIGHBOURS_OF_MANY = 12, 60
_MOST_EDGES = 30_000  # that are drawn; they are the heaviest
_SIGNS = {1: ("#4393c3", "solid", "positive edge"), -1: ("#d6604d", "dashed", "negative edge")}


def suits_a_network(answer: Answer) -> bool:
    """Whether it is one, or is a small full matrix only because few of its pairs lack an edge."""
    instance = answer.instance
    if len(answer.members) > _MOST_MEMBERS:
        return False
    if isinstance(instance, Network):
        return True
    is_listed = instance.format not in (None, "matrix", "triangle", "npy", "xlsx")
    return is_listed and instance.n <= _MOST_MEMBERS and (instance.matrix == 0).mean() > 0.4


def draw_network(figure: Figure, answer: Answer) -> NamedPoints | None:
    """Returns the points that are still to be named."""
    size, neighbours = len(answer.members), _neighbours(answer)
    outsiders = neighbours[: _NEIGHBOURS if answer.is_named else _NEIGHBOURS_OF_MANY]
    shown = np.r_[answer.members, outsiders]
    weights = answer.instance.block(shown).astype(float)
    weights[size:, size:] = 0
    subset_of = np.searchsorted(answer.starts, np.arange(size), side="right")
    inner = in_a_disc(weights[:size, :size], subset_of)
    points = np.r_[inner, on_a_ring(weights[size:, :size], inner)]
    figure.set_size_inches(12.5, 7.5)
    axes, bars = figure.subplots(1, 2, width_ratios=[3.2, 1])
    remark = _draw_edges(axes, points, weights, size)
    mark_members(axes, answer, inner, has_legend=False)
    axes.scatter(*points[size:].T, 40 if answer.is_named else 14, OUTSIDERS, zorder=4)
    axes.set(aspect="equal", adjustable="datalim")
    axes.margins(0.1)
    axes.set_axis_off()
    some = f"the {len(outsiders):,} strongest of " * (len(outsiders) < len(neighbours))
    around = f", and around them {some}their {len(neighbours):,} neighbours"
    around = ", and their one neighbour" if len(neighbours) == 1 else around
    axes.set_title(f"The members{around if len(neighbours) else ''}{remark}")
    draw_bars(bars, answer, outsiders)
    name_rows(bars, answer, outsiders)
    return NamedPoints(axes, points, answer.names(shown), size) if answer.is_named else None


def _neighbours(answer: Answer) -> Positions:
    """The outsiders that have an edge to a member, from the strongest down."""
    instance = answer.instance
    if isinstance(instance, Network):
        linked = instance.rows.entries(answer.members)[1]
    else:
        linked = np.flatnonzero(instance.matrix[answer.members].any(axis=0))
    return answer.outsiders[np.isin(answer.outsiders, linked)]


def _draw_edges(axes: Axes, points: NDArray, weights: NDArray, size: int) -> str:
    """Heavier edges are wider, and those to outsiders fainter. Returns a remark on any left out."""
    a, b = np.nonzero(np.triu(weights))
    count, heaviness = len(a), np.abs(weights[a, b])
    # Shuffled first, so that of equal edges an even sample is kept.
    shuffled = np.random.default_rng(0).permutation(count)
    kept = shuffled[np.argsort(heaviness[shuffled], kind="stable")][-_MOST_EDGES:]
    a, b, heaviness = a[kept], b[kept], heaviness[kept]
    for sign, (colour, dashes, label) in _SIGNS.items():
        if not (chosen := np.sign(weights[a, b]) == sign).any():
            continue
        thinning = np.clip((100 / len(a)) ** 0.4, 0.15, 1)
        share = np.minimum(1, heaviness[chosen] / np.percentile(heaviness, 95))
        strength = np.clip((300 / max(1, chosen.sum())) ** 0.5, 0.12, 0.8)
        lines = LineCollection(
            list(np.stack([points[a[chosen]], points[b[chosen]]], axis=1)),
            colors=colour,
            alpha=np.where(b[chosen] < size, strength, 0.35 * strength),
            linewidths=thinning * (0.4 + (1.8 if np.ptp(heaviness) else 0.8) * share),
            linestyles=dashes if len(a) < 2000 else "solid",
            rasterized=len(a) > 2000,
            zorder=1.5 - sign / 4,
        )
        axes.add_collection(lines)
        axes.plot([], [], color=colour, linestyle=dashes, label=label)
    return f"; {len(a):,} of {count:,} edges" * (len(a) < count)
