"""Draws the matrix with the chosen block first, and beside it each row's contribution."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from mmdp.core.instance import Instance
from mmdp.explain.answer import ACCENT, MOST_NAMED, Answer
from mmdp.explain.bars import draw_bars, even_edges, name_rows

_MOST_WITH_NUMBERS = 15  # elements shown
_FEWEST_OUTSIDERS = 8  # that are shown, if there are so many
_MOST_CELLS = 120  # a side; with more, noise would hide the block
_SHOWN_FOR_A_MEMBER = 5  # so that the block takes at least a fifth of a side


def draw_matrix(figure: Figure, answer: Answer) -> Any:
    """Of many outsiders only the strongest are shown."""
    size = len(answer.members)
    room = MOST_NAMED if answer.is_named else _SHOWN_FOR_A_MEMBER * size
    outsiders = answer.outsiders[: max(_FEWEST_OUTSIDERS, room - size)]
    shown = np.r_[answer.members, outsiders]
    matrix, bars = figure.subplots(1, 2, sharey=True, width_ratios=[2.4, 1])
    _draw_cells(matrix, answer, shown)
    _draw_frames(matrix, answer)
    draw_bars(bars, answer, outsiders)
    name_rows(matrix, answer, outsiders)
    some = f"the {len(outsiders):,} strongest of {len(answer.outsiders):,} outsiders"
    rest = some if len(outsiders) < len(answer.outsiders) else "the others"
    matrix.set_title("The members (framed)" + f", then {rest}" * bool(len(outsiders)))
    if answer.is_named:
        _name_columns(figure, matrix, answer.names(shown), size)
    else:
        matrix.xaxis.set_major_locator(MaxNLocator(6, integer=True))


def cell_means(instance: Instance, shown: NDArray, edges: NDArray) -> NDArray[np.float64]:
    """The mean distance between each two runs of `shown`. It is NaN where there is no pair."""
    sums = [
        np.add.reduceat(instance.sums_to(shown[start:end])[shown], edges[:-1])
        for start, end in pairwise(edges)
    ]
    counts = np.diff(edges).astype(float)
    pairs = np.outer(counts, counts) - np.diag(counts)
    return np.array(sums) / np.where(pairs, pairs * instance.scale, np.nan)


def _name_columns(figure: Figure, axes: Axes, names: list[str], size: int) -> None:
    longest = max(map(len, names))
    is_short = (longest + 1) * len(names) <= 60
    style: dict[str, Any] = {"rotation": 0 if is_short else 90, "fontsize": 9 - (len(names) > 25)}
    axes.set_xticks(np.arange(len(names)) + 0.5, names, **style)
    for label in axes.get_xticklabels()[size:]:
        label.set_color("0.4")
    if not is_short:  # the names take their room from the figure, and not from the cells
        width, height = figure.get_size_inches()
        extra = 0.07 * longest
        figure.set_size_inches(
            width + extra + (len(names) > 30), height + extra + (len(names) > 30)
        )


def _draw_frames(axes: Axes, answer: Answer) -> None:
    for start, end in pairwise(answer.starts):
        side = end - start
        axes.add_patch(Rectangle((start, start), side, side, fill=False, lw=2, clip_on=False))
    if answer.closest_pairs:
        row = {member: k + 0.5 for k, member in enumerate(answer.members.tolist())}
        a, b = ([row[i] for i in ends] for ends in zip(*answer.closest_pairs, strict=True))
        width = np.clip(330 / axes.get_xlim()[1], 9, 30)
        style: dict[str, Any] = {"mfc": "none", "mew": 1.5, "color": ACCENT}
        axes.plot(a + b, b + a, "o", ms=width, **style)
        axes.plot([], [], "o", ms=9, label=answer.pair_label, **style)


def _draw_cells(axes: Axes, answer: Answer, shown: NDArray) -> None:
    count, size = len(shown), len(answer.members)
    step = -(-count // _MOST_CELLS)
    edges = np.r_[even_edges(0, size, step)[:-1], even_edges(size, count, step)]
    means = cell_means(answer.instance, shown, edges)
    # Among many cells, a few extreme ones would wash out the rest.
    colours, low, high = _colour_scale(means, 2 if count > _MOST_WITH_NUMBERS else 0)
    mesh = axes.pcolormesh(edges, edges, means, cmap=colours, vmin=low, vmax=high, rasterized=True)
    axes.set_xlim(0, count)
    axes.figure.colorbar(
        mesh,
        location="bottom",
        shrink=0.6,
        aspect=35,
        pad=0.02,
        ticks=MaxNLocator(4, steps=[1, 2, 5, 10]),
        extend="both" if (means < low).any() or (means > high).any() else "neither",
        label="distance" if step == 1 else f"mean distance, over about {step} × {step} pairs",
    )
    texts = {(i, j): f"{means[i, j]:.3g}" for i, j in np.argwhere(~np.isnan(means)).tolist()}
    width = count * max(map(len, texts.values()))
    if count <= _MOST_WITH_NUMBERS and width <= 100:
        for (i, j), text in texts.items():
            is_dark = sum(mesh.cmap(mesh.norm(means[i, j]))[:3]) < 1.5
            colour = "white" if is_dark else "black"
            style: dict[str, Any] = {"color": colour, "fontsize": 9 if width <= 60 else 7}
            axes.text(j + 0.5, i + 0.5, text, ha="center", va="center", **style)


def _colour_scale(means: NDArray, clipped: float) -> tuple[str, float, float]:
    """A colour map and its ends, beyond which lie `clipped` per cent of the cells that are not 0.

    Blue is high and red is low. White is 0 if both signs occur, and otherwise the nearest to it.
    """
    cells = means[~np.isnan(means)]
    least, greatest = cells.min(), cells.max()
    end = float(np.percentile(np.abs(cells[cells != 0]), 100 - clipped)) if cells.any() else 1.0
    if 0 <= least < end and greatest > 0:
        return "Blues", least, end
    if -end < greatest <= 0 and least < 0:
        return "Reds_r", -end, greatest
    return "RdBu", -end, end
