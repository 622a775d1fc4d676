"""Writes names beside their points, where they cover neither each other nor the points."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

_ANGLES = np.radians([0, 180, 90, 270, *range(15, 360, 30), 30, 150, 210, 330])
_REACHES = 6.5 * 1.3 ** np.arange(17)  # points from a marker's centre to its name
# Points to keep clear around a name, and around the markers of others, whose it must not seem.
_GAP, _MARKER = 1.5, 9.0


@dataclass(frozen=True)
class NamedPoints:
    """Points of the axes, with a name each. All but the first `members` are written in grey."""

    axes: Axes
    points: NDArray[np.float64]
    names: list[str]
    members: int


def place_names(named: NamedPoints) -> None:
    """Give each name the nearest free place. This fixes the figure's layout, so do it last."""
    axes, figure = named.axes, named.axes.get_figure(root=True)
    assert figure
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    to_points = 72 / figure.dpi
    centres = axes.transData.transform(named.points) * to_points
    frame = axes.bbox.get_points() * to_points
    taken = [(centre, np.full(2, _MARKER)) for centre in centres]
    directions = np.c_[np.cos(_ANGLES), np.sin(_ANGLES)]
    for k, (name, centre) in enumerate(zip(named.names, centres, strict=True)):
        text = axes.annotate(
            name,
            named.points[k],
            (0, 0),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=8,
            color="black" if k < named.members else "0.4",
            bbox={"boxstyle": "round,pad=0.1", "fc": "white", "ec": "none", "alpha": 0.8},
            zorder=6,
        )
        half = np.array(text.get_window_extent().size) * to_points / 2 + _GAP
        # At each reach and in each direction, the name's near edge or corner faces its point.
        facing = np.clip(2 * directions, -1, 1) * half
        places = (centre + _REACHES[:, None, None] * directions + facing).reshape(-1, 2)
        edges = np.clip(centre, places - half, places + half)
        clashes = _clashes(places, half, taken[:k] + taken[k + 1 :], frame)
        chosen = int((2 * clashes + _crosses(edges - centre, centres - centre)).argmin())
        text.set_position(places[chosen] - centre)
        taken.append((places[chosen], half))
        if chosen >= len(directions):  # too far to be seen as this point's
            line = axes.transData.inverted().transform(
                np.array([centre, edges[chosen]]) / to_points
            )
            axes.plot(*line.T, color="0.15", lw=0.7, zorder=4.5, scalex=False, scaley=False)


def _crosses(ends: NDArray, markers: NDArray) -> NDArray[np.bool_]:
    """Whether a line from the origin to each end runs through a marker that lies apart from it."""
    apart = markers[np.linalg.norm(markers, axis=1) > _MARKER]
    along = np.clip(ends @ apart.T / (ends**2).sum(axis=1, keepdims=True), 0, 1)
    misses = np.linalg.norm(along[:, :, None] * ends[:, None] - apart, axis=2)
    return np.asarray((misses < _MARKER / 2).any(axis=1))


def _clashes(places: NDArray, half: NDArray, taken: list, frame: NDArray) -> NDArray[np.intp]:
    """For a box at each of these places, how many it overlaps. Leaving the frame counts as one."""
    centres, halves = map(np.array, zip(*taken, strict=True))
    overlaps = (np.abs(places[:, None] - centres) < half + halves).all(axis=2).sum(axis=1)
    return overlaps + ((places - half < frame[0]) | (places + half > frame[1])).any(axis=1)
