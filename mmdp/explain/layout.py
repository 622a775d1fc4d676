"""Places a network's nodes, evenly spaced so that none hides another, and near their neighbours."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

_GOLDEN_ANGLE = np.pi * (3 - 5**0.5)
_RING = 1.4  # its radius; that of the disc is 1
_ROUNDS = 4


def in_a_disc(weights: NDArray, subset_of: NDArray) -> NDArray[np.float64]:
    """A seat for each node, on a sunflower's spiral. Edges and subsets draw nodes together."""
    n = len(weights)
    turns = np.arange(n)
    if n <= 8:  # on a circle, no edge passes through a node
        seats = 0.8 * _directions(2 * np.pi * turns / n)
    else:
        seats = np.sqrt((turns + 0.5) / n)[:, None] * _directions(_GOLDEN_ANGLE * turns)
    pull = np.sqrt(np.maximum(weights, 0) / (np.abs(weights).max() or 1))
    pull += 0.2 * (subset_of[:, None] == subset_of) + 0.01
    root = np.sqrt(pull.sum(axis=1))
    # The start is the spectral layout: the slowest modes of a random walk, but for the constant.
    _, modes = np.linalg.eigh(pull / np.outer(root, root))
    points = _seated(modes[:, [-2, -3 % n]] / root[:, None], seats)
    for _ in range(_ROUNDS):
        wishes = pull @ points / root[:, None] ** 2
        points = _seated(wishes - wishes.mean(axis=0), seats)
    return points


def on_a_ring(weights: NDArray, inner: NDArray) -> NDArray[np.float64]:
    """A seat around the disc for each row of `weights`, on the side of its edges."""
    count = 2 * len(weights)
    wishes = np.abs(weights) @ inner
    wishes /= np.maximum(np.linalg.norm(wishes, axis=1, keepdims=True), 1e-300)
    return _seated(wishes, _RING * _directions(np.linspace(0, 2 * np.pi, count, endpoint=False)))


def _seated(wishes: NDArray, seats: NDArray) -> NDArray[np.float64]:
    """The seats, one each, that are nearest to the wishes in all, whatever the scale of those."""
    return seats[linear_sum_assignment(wishes @ seats.T, maximize=True)[1]]


def _directions(angles: NDArray) -> NDArray[np.float64]:
    return np.c_[np.cos(angles), np.sin(angles)]
