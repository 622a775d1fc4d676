"""The distances as a weighted graph, with the few operations that this package needs."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from mmdp.core.feasible import Mask
from mmdp.core.network import Network
from mmdp.core.rounding import FINEST_EXPONENT, exact_sum, units_above
from mmdp.search.penalties import softened
from mmdp.search.search import Search

EXACT_BITS = 50  # of an element's sum of weights; a cut adds up to eight such sums in a float


class Rows(NamedTuple):
    """A graph as kernels take it. The fields are those of `SparseRows`."""

    starts: NDArray[np.integer]
    neighbours: NDArray[np.integer]
    weights: NDArray


@dataclass(frozen=True, eq=False)
class Graph:
    """A symmetric matrix in compressed rows, whose neighbours ascend. Sums are float64.

    An element's sums are exact on integers, and on floats that are `rounded_up`.
    """

    matrix: csr_array

    @classmethod
    def of(cls, search: Search) -> "Graph":
        """The run's network, or the entries of its full matrix that are not 0."""
        n, instance = search.n, search.instance
        if isinstance(instance, Network):
            rows = Rows(instance.rows.starts, instance.rows.neighbours, instance.rows.weights)
        else:
            present = search.matrix != 0
            columns = np.broadcast_to(np.arange(n, dtype=np.int32), (n, n))
            starts = np.append(0, np.count_nonzero(present, axis=1).cumsum())
            rows = Rows(starts, columns[present], search.matrix[present])
        # SciPy widens the neighbours to the type of the starts.
        starts = rows.starts.astype(np.int32 if rows.starts[-1] < 2**31 else np.int64)
        return cls(csr_array((rows.weights, rows.neighbours, starts), (n, n)))

    def __len__(self) -> int:
        return self.matrix.shape[0]

    @property
    def rows(self) -> Rows:
        """The arrays, for a kernel."""
        return Rows(self.matrix.indptr, self.matrix.indices, self.matrix.data)

    @property
    def weights(self) -> NDArray:
        """The weight of each edge, once for each of its ends."""
        return self.matrix.data

    def reweighted(self, weights: NDArray) -> "Graph":
        """The same edges with other weights, less those whose weight is now 0."""
        starts, neighbours, _ = self.rows
        matrix = csr_array((weights, neighbours, starts), self.matrix.shape, copy=not weights.all())
        matrix.eliminate_zeros()
        return Graph(matrix)

    @cached_property
    def is_signed(self) -> bool:
        """Whether some weight is negative."""
        return bool(self.weights.min(initial=0) < 0)

    @property
    def positive(self) -> "Graph":
        """The graph of the positive edges, rounded up."""
        return self._positive if self.is_signed or self.weights.dtype.kind == "f" else self

    @cached_property
    def _positive(self) -> "Graph":
        return self.reweighted(np.maximum(self.rounded_up(), 0))

    def rounded_up(self) -> NDArray:
        """New weights that are no lower, and have so few bits that an element's sums are exact.

        Whatever bounds a graph with these bounds this one, with no margin for rounding.
        """
        if self.weights.dtype.kind == "i":
            return self.weights.copy()
        positive = self.reweighted(np.maximum(self.weights, 0)) if self.is_signed else self
        largest = float(positive.degrees.max(initial=0))
        exponent = exact_exponent(largest)
        return np.ldexp(units_above(np.maximum(self.weights, -2 * largest), exponent), -exponent)

    def clipped(self) -> "Graph":
        """With huge negative weights made milder, for a heuristic's running sums."""
        weights = softened(self.weights, len(self))
        return self if weights is self.weights else self.reweighted(weights)

    def induced(self, kept: Mask) -> "Graph":
        """The graph of these elements, numbered from 0 in their order."""
        elements = np.flatnonzero(kept)
        return self if kept.all() else Graph(self.matrix[elements][:, elements])

    @cached_property
    def degrees(self) -> NDArray[np.float64]:
        """Each element's sum of weights."""
        return self.matrix @ np.ones(len(self))

    @cached_property
    def heaviest(self) -> NDArray[np.float64]:
        """Each element's largest distance to another, which may be the 0 of an absent edge."""
        counts, heaviest = np.diff(self.matrix.indptr), np.zeros(len(self))
        heaviest[counts > 0] = np.maximum.reduceat(self.weights, self.rows.starts[:-1][counts > 0])
        return np.where(counts < len(self) - 1, np.maximum(heaviest, 0), heaviest)

    def sums_to(self, selected: Mask) -> NDArray[np.float64]:
        """Each element's sum of weights to the selected ones."""
        if selected.all():
            return self.degrees.copy()
        rows = self.matrix[np.flatnonzero(selected)]
        return rows.T @ np.ones(rows.shape[0])

    def value(self, selected: Mask) -> Fraction:
        """The objective of a subset that is not empty. It is exact if the elements' sums are."""
        return exact_sum(self.sums_to(selected)[selected]) / (2 * int(np.count_nonzero(selected)))

    def subtract_rows(self, elements: NDArray[np.integer], sums: NDArray[np.float64]) -> NDArray:
        """Take these elements out of `sums`. Returns their neighbours, with repeats."""
        rows = self.matrix[elements]
        np.subtract.at(sums, rows.indices, rows.data.astype(np.float64, copy=False))
        return rows.indices


def exact_exponent(largest_sum: float) -> int:
    """Multiples of 2 to the minus this add up exactly, in sums of about this size."""
    return min(EXACT_BITS - math.frexp(largest_sum)[1], FINEST_EXPONENT)
