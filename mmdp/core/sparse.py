"""A symmetric matrix that holds only its entries that are not 0."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


def stable_order(keys: NDArray[np.integer]) -> NDArray[np.int64] | slice:
    """An index that sorts keys that are not negative, and keeps equal ones in their order.

    A radix sort whose digits share a word with their positions: NumPy sorts plain integers
    several times as fast as it finds their order.
    """
    if (keys[1:] >= keys[:-1]).all():
        return slice(None)
    position_bits = len(keys).bit_length()
    digit_bits = 64 - position_bits
    order: NDArray[np.int64] | slice = slice(None)
    for shift in range(0, int(keys.max()).bit_length(), digit_bits):
        packed = keys[order].astype(np.int64, copy=not shift)
        packed >>= shift
        packed &= 2**digit_bits - 1
        packed <<= position_bits
        packed |= np.arange(len(keys))
        packed.view(np.uint64).sort()
        packed &= 2**position_bits - 1
        order = packed if isinstance(order, slice) else order[packed]
    return order


@dataclass(frozen=True, eq=False)
class SparseRows:
    """Compressed sparse rows. Row i is the entries from `starts[i]` up to `starts[i + 1]`.

    Each pair stands in both of its rows, a row's neighbours ascend, and no entry is 0 or on the
    diagonal.
    """

    starts: NDArray[np.int64]
    neighbours: NDArray[np.int32]
    weights: NDArray

    @classmethod
    def from_pairs(cls, n: int, first: NDArray, second: NDArray, weights: NDArray) -> "SparseRows":
        """From each pair once, in either direction. Zeros and the diagonal are left out."""
        if not (kept := (weights != 0) & (first != second)).all():
            first, second, weights = first[kept], second[kept], weights[kept]
        low = np.minimum(first, second).astype(np.int32, copy=False)
        high = np.maximum(first, second).astype(np.int32, copy=False)
        order = stable_order(low * np.int64(n) + high)
        low, high, weights = low[order], high[order], weights[order]
        # A row's lower neighbours come before its higher ones, and both are in order already.
        rows = np.concatenate([high, low])
        starts = np.concatenate([[0], np.cumsum(np.bincount(rows, minlength=n))])
        order = stable_order(rows)
        return cls(starts, np.concatenate([low, high])[order], np.tile(weights, 2)[order])

    def __len__(self) -> int:
        return len(self.starts) - 1

    @property
    def nbytes(self) -> int:
        """The memory that it takes."""
        return self.starts.nbytes + self.neighbours.nbytes + self.weights.nbytes

    def row(self, i: int) -> tuple[NDArray[np.int32], NDArray]:
        """The neighbours of element i, and their weights."""
        span = slice(self.starts[i], self.starts[i + 1])
        return self.neighbours[span], self.weights[span]

    def entries(self, elements: NDArray[np.integer]) -> tuple[NDArray, NDArray, NDArray]:
        """For each entry in these rows: its row's place in `elements`, its column, its weight."""
        firsts = self.starts[elements]
        degrees = self.starts[elements + 1] - firsts
        at = np.repeat(firsts - (np.cumsum(degrees) - degrees), degrees) + np.arange(degrees.sum())
        return np.repeat(np.arange(len(elements)), degrees), self.neighbours[at], self.weights[at]

    def pairs(self) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray]:
        """Each pair once, in order: its earlier element, its later one, and its weight."""
        rows = np.repeat(np.arange(len(self), dtype=np.int32), np.diff(self.starts))
        upper = rows < self.neighbours
        return rows[upper], self.neighbours[upper], self.weights[upper]

    def block(self, elements: NDArray[np.integer]) -> NDArray:
        """The full matrix of these distinct elements, in their order."""
        rows, columns, weights = self._entries_among(elements)
        block = np.zeros((len(elements), len(elements)), self.weights.dtype)
        block[rows, columns] = weights
        return block

    def within(self, elements: NDArray[np.integer]) -> "SparseRows":
        """The rows of these ascending elements, with their entries to each other only."""
        rows, columns, weights = self._entries_among(elements)
        return SparseRows(np.searchsorted(rows, np.arange(len(elements) + 1)), columns, weights)

    def _entries_among(self, elements: NDArray[np.integer]) -> tuple[NDArray, NDArray, NDArray]:
        place = np.full(len(self), -1, np.int32)
        place[elements] = np.arange(len(elements))
        rows, columns, weights = self.entries(elements)
        inside = place[columns] >= 0
        return rows[inside], place[columns[inside]], weights[inside]
