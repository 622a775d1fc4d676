"""A copy of the matrix rounded to one byte an entry.

A flip there moves half the bytes of an exact one, or an eighth on floats. What is found there is
only a start for a search on the real data: rounding, or an int16 sum that wraps, can make it a poor
start, never a wrong answer.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.decimals import largest_magnitude, row_blocks
from mmdp.core.feasible import FeasibleSet
from mmdp.search import simd
from mmdp.search.jit import kernel
from mmdp.search.search import Search
from mmdp.search.subset import Subset

KEY_OFFSET = 20_000  # for a tabu walk; the keys of undecided elements then stay within int16
_LARGEST_POTENTIAL = 22_000  # leaves int16 room for subsets other than the typical one
# Under quotas an outsider may have the highest potential and a member the lowest, and still have
# to be told from the tabu ones.
_LARGEST_UNDER_QUOTAS = 7000
_LARGEST_ERROR = 0.02  # of rounding, in standard deviations of the distances
_SAMPLED_ROWS = 16


class Rounding(NamedTuple):
    """Distances become whole numbers of `unit`, and potentials are counted from `price`.

    The price is the potential at which an element is as good inside as outside. The mean and the
    standard deviation of the distances, and the typical error of rounding, are in units.
    """

    unit: float
    price: float
    mean: float
    deviation: float
    error: float

    @classmethod
    def suited_to(cls, typical: Subset, feasible: FeasibleSet) -> "Rounding":
        """The finest that keeps the entries in int8, and potentials like these in int16."""
        potential = typical.potential.astype(float)
        weakest = potential[feasible.may_leave(typical.selected)].min(initial=math.inf).item()
        best = potential[feasible.may_enter(typical.selected)].max(initial=-math.inf).item()
        if feasible.quotas:  # they may leave a wide gap between the two, or let nobody move
            price, largest = min(max(typical.value, best), weakest), _LARGEST_UNDER_QUOTAS
        else:
            price, largest = weakest / 2 + best / 2, _LARGEST_POTENTIAL
        widest = largest_magnitude(potential - price)
        unit = max(largest_magnitude(typical.matrix) / 127, widest / largest)
        rows = typical.matrix[:: math.ceil(len(typical.matrix) / _SAMPLED_ROWS)]
        if rows.dtype.kind == "i" and unit <= (grain := np.gcd.reduce(np.unique(rows[0]))):
            unit = float(grain / (grain // unit))  # few distinct values need no rounding at all
        steps = rows / unit
        return cls(unit, price, steps.mean(), steps.std(), (steps - steps.round()).std())

    @property
    def is_faithful(self) -> bool:
        """False where a few large entries leave too few steps for the ordinary ones."""
        return self.error < _LARGEST_ERROR * self.deviation


def quantize(search: Search, typical: Subset, rounding: Rounding) -> tuple[Subset, FeasibleSet]:
    """`typical` as a subset of the one-byte matrix, and the feasible subsets of that.

    The matrix is padded to whole vectors with excluded elements. The price is taken off every
    potential, and so off every value, which changes no ranking.
    """
    unit, feasible, padding = rounding.unit, search.feasible, (0, -search.n % simd.BYTES)
    selected = np.pad(typical.selected, padding)
    matrix = simd.aligned_zeros((len(selected), len(selected)), np.int8)
    for rows in row_blocks(search.n):
        search.check()
        _round_rows(typical.matrix[rows], 1 / unit, matrix[rows])
    price = round(rounding.price / unit)
    potential = np.pad(np.rint(typical.potential / unit - price).astype(np.int16), padding)
    total = np.array([round(typical.total.item() / unit) - price * typical.size.item()], np.int64)
    included = np.pad(feasible.included, padding)
    excluded = np.pad(feasible.excluded, padding, constant_values=True)
    if quotas := feasible.quotas:
        quotas = quotas._replace(group=np.pad(quotas.group, padding, "edge"))
    return (
        Subset(matrix, selected, potential, total, typical.size.copy(), 0.0),
        FeasibleSet(feasible.min_size, feasible.max_size, included, excluded, quotas),
    )


@kernel
def _round_rows(rows: NDArray, factor: float, rounded: NDArray[np.int8]) -> None:
    """Write rows · factor to the first columns of `rounded`."""
    for i in range(len(rows)):
        row, out = rows[i], rounded[i]
        for j in range(len(row)):
            out[j] = np.int32(np.rint(row[j] * factor))
