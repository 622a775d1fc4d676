"""Draws the matrix with the chosen block first, and beside it each row's contribution."""

import warnings
from itertools import pairwise
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from numpy.typing import NDArray

from mmdp.core.files import replacing
from mmdp.core.instance import Instance, Label
from mmdp.core.objectives.objective import Contributions
from mmdp.core.result import Result, contributions_of

_MOST_WITH_NUMBERS, _MOST_WITH_NAMES = 15, 40  # elements shown
_MOST_CELLS = 120  # a side; with more, noise would hide the block
_SHOWN_FOR_A_MEMBER = 5  # so that the block takes at least a fifth of a side
_LONGEST_NAME = 24
_MEMBERS, _OUTSIDERS = "#2166ac", "#a0a0a0"
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a name with $ in it is no formula
    "text.usetex": False,
    "svg.fonttype": "none",  # the viewer draws the text, in any script
    "font.size": 9,
}


def write_plot(result: Result, instance: Instance, path: Path) -> None:
    """Write the picture in the format of the path's extension."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(), replacing(path) as file:
        warnings.filterwarnings("ignore", "Glyph .* missing")
        draw(instance, contributions_of(result)).savefig(
            file, format=path.suffix[1:].lower(), dpi=150
        )


def draw(instance: Instance, contributions: Contributions) -> Figure:
    """Of many outsiders only the nearest are shown. It never builds a network's full matrix."""
    size = contributions.size
    shown = contributions.order[: max(_MOST_WITH_NAMES, _SHOWN_FOR_A_MEMBER * size)]
    values = contributions.values[shown]
    objective = values[:size].sum() / (2 * size)
    figure = Figure(figsize=(11, 7.5), layout="constrained")
    title = f"{_printable(instance.name, 60)}: {size:,} of {instance.n:,} elements"
    figure.suptitle(f"{title}, objective {objective:.6g}", fontsize=13)
    matrix, bars = figure.subplots(1, 2, sharey=True, width_ratios=[2, 1])
    _draw_matrix(matrix, instance, shown, size)
    _draw_contributions(bars, values, size, objective)
    if len(shown) <= _MOST_WITH_NAMES:
        names = [_printable(instance.labels[i], _LONGEST_NAME) for i in shown]
        is_short = max(map(len, names)) * len(names) <= 60
        matrix.set_xticks(np.arange(len(shown)) + 0.5, names, rotation=0 if is_short else 90)
        matrix.set_yticks(np.arange(len(shown)) + 0.5, names)
    else:
        matrix.set_ylabel("rank: members, then outsiders, by contribution")
    return figure


def cell_means(instance: Instance, shown: NDArray, edges: NDArray) -> NDArray[np.float64]:
    """The mean distance between each two runs of `shown`. It is NaN where there is no pair."""
    sums = [
        np.add.reduceat(instance.sums_to(shown[start:end])[shown], edges[:-1])
        for start, end in pairwise(edges)
    ]
    counts = np.diff(edges).astype(float)
    pairs = np.outer(counts, counts) - np.diag(counts)
    return np.array(sums) / np.where(pairs, pairs * instance.scale, np.nan)


def _draw_matrix(axes: Axes, instance: Instance, shown: NDArray, size: int) -> None:
    count = len(shown)
    step = -(-count // _MOST_CELLS)
    edges = np.r_[_even_edges(0, size, step)[:-1], _even_edges(size, count, step)]
    means = cell_means(instance, shown, edges)
    # Among many cells, a few extreme ones would wash out the rest.
    colours, low, high = _colour_scale(means, 2 if count > _MOST_WITH_NAMES else 0)
    mesh = axes.pcolormesh(edges, edges, means, cmap=colours, vmin=low, vmax=high, rasterized=True)
    axes.add_patch(Rectangle((0, 0), size, size, fill=False, linewidth=2, clip_on=False))
    axes.set_ylim(count, 0)
    outsiders = f"the {count - size:,} nearest of {instance.n - size:,} outsiders"
    rest = "" if count == size else f", then {outsiders if count < instance.n else 'the others'}"
    axes.set_title(f"The chosen elements (framed){rest}")
    axes.figure.colorbar(
        mesh,
        location="bottom",
        shrink=0.6,
        aspect=35,
        pad=0.02,
        extend="both" if (means < low).any() or (means > high).any() else "neither",
        label="distance" if step == 1 else f"mean distance, over about {step} × {step} pairs",
    )
    if count <= _MOST_WITH_NUMBERS:
        for i, j in np.argwhere(~np.isnan(means)).tolist():
            is_dark = sum(mesh.cmap(mesh.norm(means[i, j]))[:3]) < 1.5
            colour = "white" if is_dark else "black"
            style: dict[str, Any] = {"color": colour, "fontsize": 9 if count <= 10 else 7}
            axes.text(j + 0.5, i + 0.5, f"{means[i, j]:.3g}", ha="center", va="center", **style)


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


def _draw_contributions(axes: Axes, values: NDArray, size: int, objective: float) -> None:
    parts = [(0, size, _MEMBERS, "members"), (size, len(values), _OUTSIDERS, "outsiders")]
    for start, end, colour, label in parts[: 1 + (size < len(values))]:
        if len(values) <= _MOST_WITH_NAMES:
            axes.barh(np.arange(start, end) + 0.5, values[start:end], color=colour, label=label)
        else:  # the values descend, so a sample of them has the same outline
            edges = _even_edges(start, end, max(1, (end - start) // 1000))
            style: dict[str, Any] = {"orientation": "horizontal", "fill": True, "color": colour}
            axes.stairs(values[edges[:-1]], edges, label=label, **style)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.axvline(objective, color="#b2182b", linestyle="--", linewidth=1, label="objective")
    axes.set(title="Contribution", xlabel="sum of distances to the chosen elements")
    axes.tick_params(left=False)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.figure.legend(loc="outside lower right", ncols=3, frameon=False)


def _even_edges(start: int, end: int, step: int) -> NDArray[np.intp]:
    return np.linspace(start, end, -(-(end - start) // step) + 1).round().astype(np.intp)


def _printable(label: Label, longest: int) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in str(label))
    return text if len(text) <= longest else text[: longest - 1] + "…"
