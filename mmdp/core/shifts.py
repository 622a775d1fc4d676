"""Subtracts an amount from distances, and finds their mean or median from a few rows at a time."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from mmdp.core.decimals import FLOAT_NOISE

_HELD = 2**20  # distances
_BINS = 2**16


def subtract(distances: NDArray[np.float64], amount: float) -> None:
    """In place. What is left of the amount's own rounding becomes 0."""
    distances -= amount
    distances[np.abs(distances) <= FLOAT_NOISE / 100 * abs(amount)] = 0


def subtraction_notice(statistic: str, value: float) -> str:
    """Says what the mean or the median was."""
    return f"the {statistic} distance, {value:.10g}, was subtracted from every distance"


def mean_distance(n: int, rows: Callable[[int, int], NDArray]) -> float:
    """Of a matrix whose rows come by their start and stop. It rounds as `matrix.sum()` does."""

    def total(start: int, stop: int) -> float:
        if stop - start > _HELD:
            middle = start + (stop - start) // 16 * 8
            return total(start, middle) + total(middle, stop)
        return float(rows(start // n, -(-stop // n)).ravel()[start % n :][: stop - start].sum())

    return total(0, n * n) / (n * (n - 1))


def median_distance(pieces: Callable[[], Iterable[NDArray]]) -> float:
    """Of all the values in `pieces()`, in three passes: for their range, a histogram, one bin."""
    ranges = np.array([(piece.min(), piece.max()) for piece in pieces() if piece.size])
    low, high = ranges.min(), ranges.max()

    def bins(piece: NDArray) -> NDArray:
        return ((piece - low) / ((high - low) or 1) * (_BINS - 1)).astype(np.intp)

    counts = np.zeros(_BINS, np.int64)
    for piece in pieces():
        np.add.at(counts, bins(piece), 1)
    ranks = np.array([counts.sum() - 1, counts.sum()]) // 2
    first, last = np.searchsorted(counts.cumsum(), ranks, side="right")
    middles = (x[((where := bins(x)) >= first) & (where <= last)] for x in pieces())
    tallies = [np.unique(middle, return_counts=True) for middle in middles]
    values, repeats = map(np.concatenate, zip(*tallies, strict=True))
    order = values.argsort()
    below = counts[:first].sum() + repeats[order].cumsum()
    return float(values[order[np.searchsorted(below, ranks, side="right")]].mean())
