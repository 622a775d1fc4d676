"""Simulated annealing near a chosen size: how memetic makes starts and mutations."""

import math

import numpy as np
from numpy.typing import NDArray

from mmdp.core.decimals import largest_magnitude, row_blocks
from mmdp.methods.kernels import simd
from mmdp.methods.kernels.annealing import FRACTION_BITS, Melt, sweeps
from mmdp.methods.kernels.randomness import Stream, sample
from mmdp.methods.kernels.subset import Subset
from mmdp.methods.search import Search
from mmdp.methods.terrain import Found

# Temperatures, in units of the spread of the potentials.
_BOILING = (1.5, 1.0, 1.0, 0.7, 0.5, 0.4, 0.3)  # one sweep each, to forget the subset given
_MELTING, _SOFTENING, _FROZEN = 0.235, 0.16, 0.095
_STIFFNESS = 2.0  # a free anneal drifts to large subsets, and misses small optima for good
_LARGEST_SURPLUS = 22_000  # leaves int16 room for other subsets than the sample
_SPARE_DRAWS = 2**13
_SAMPLED_ROWS = 200
_ENTRIES_PER_SLICE = 2**29  # sweeps · n²; about one element in twenty flips


def melting(length: int) -> NDArray[np.float64]:
    """A schedule that keeps nothing of a subset but its size."""
    return np.concatenate((_BOILING, np.linspace(_MELTING, _FROZEN, length)))


def softening(length: int) -> NDArray[np.float64]:
    """A schedule that mostly stays in a subset's valley."""
    return np.linspace(_SOFTENING, _FROZEN, length)


class Annealer:
    """Holds the matrix rounded to int8, in units that suit subsets like `typical`."""

    def __init__(self, search: Search, typical: Subset, rng: Stream) -> None:
        matrix, n = typical.matrix, search.n
        self._search = search
        widest = largest_magnitude(typical.potential - typical.value)
        self._unit = max(largest_magnitude(matrix) / 127, widest / _LARGEST_SURPLUS)
        self._matrix = simd.aligned_zeros((n, n + -n % simd.BYTES), np.int8)
        for rows in row_blocks(n):
            self._matrix[rows, :n] = np.rint(matrix[rows] / self._unit)
            search.check()
        self._deviation = float(self._matrix[:: math.ceil(n / _SAMPLED_ROWS), :n].std())
        count = n + _SPARE_DRAWS
        quantiles = (sample(rng, np.arange(count), count) + 0.5) / count
        self._exponentials = np.rint(-np.log(quantiles) * 2**FRACTION_BITS).astype(np.int32)

    def anneal(self, x: Subset, rng: Stream, schedule: NDArray, resize: float) -> Found:
        """One sweep at each temperature, changing the smaller side by the share `resize`."""
        n, side = self._search.n, max(x.smaller_side, 1)
        spread = self._deviation * math.sqrt(side)
        surplus, sign, least_gain = simd.aligned_zeros((3, self._matrix.shape[1]), np.int16)
        surplus[:n] = np.rint((x.potential - x.value) / self._unit).clip(-(2**15), 2**15 - 1)
        sign[:n] = np.where(x.selected, -1, 1)
        excess = np.array([round(-resize * side)], np.int64)
        stiffness = round(_STIFFNESS * spread / side * 2**FRACTION_BITS)
        melt = Melt(self._matrix, surplus, sign, least_gain, excess, stiffness)
        temperatures = (schedule * spread).astype(np.int32)
        flips, step = 0, math.ceil(_ENTRIES_PER_SLICE / n**2)
        for start in range(0, len(schedule), step):
            made = sweeps(melt, temperatures[start : start + step], self._exponentials, rng)
            flips += made
            self._search.count(made)
            self._search.check()
        selected = sign[:n] < 0
        return Found(x.moved_to(selected) if np.count_nonzero(selected) >= 2 else x, flips)
