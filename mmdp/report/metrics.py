"""Dev %, #Best and Score, as defined by Martí, Gallego, Duarte and Pardo."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

TIE = 1e-6  # values this close, relatively, are equal

Values = NDArray[np.float64]


@dataclass(frozen=True)
class Comparison:
    """Means over the repetitions, by row and instance. NaN where there was nothing to compare."""

    deviation: Values
    is_best: Values
    beaten_by: Values


def beats(a: Values, b: Values) -> NDArray[np.bool_]:
    """Where a is above b by more than a tie."""
    return a - b > TIE * np.maximum(np.abs(a), np.abs(b))


def deviation(values: Values, best: Values | float) -> Values:
    """100 · (best − value) / |best|. Anything below a best of zero counts as 100."""
    scale = np.abs(np.where(best == 0, values, best))
    return 100 * (best - values) / np.where(scale == 0, 1, scale)


def compare(objectives: Values) -> Comparison:
    """Compare rows within each repetition on each instance.

    `objectives` is indexed by row, instance and repetition, with NaN for a missing run. Rows with
    no runs take no part, and the rest meet only where all of them have a run.
    """
    present = ~np.isnan(objectives).all(axis=(1, 2))
    counts = np.zeros(objectives.shape, bool)
    counts[present] = ~np.isnan(objectives[present]).any(axis=0)
    best = np.fmax.reduce(objectives, axis=0)
    beaten_by = np.array([beats(objectives, row).sum(axis=0) for row in objectives])
    return Comparison(
        _mean_where(deviation(objectives, best), counts),
        _mean_where(beaten_by == 0, counts),
        _mean_where(beaten_by, counts),
    )


def total(values: Values) -> float:
    """The sum of the values that are not NaN, or NaN if all are. The same on every machine."""
    known = values[~np.isnan(values)]
    return math.fsum(known.tolist()) if known.size else math.nan


def mean(values: Values) -> float:
    """The mean of the values that are not NaN."""
    return total(values) / max(1, int(np.count_nonzero(~np.isnan(values))))


def _mean_where(values: NDArray, counts: NDArray[np.bool_]) -> Values:
    return np.apply_along_axis(mean, -1, np.where(counts, values, np.nan))
