"""An instance in which most distances are 0, and only the others are held."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mmdp.core.capacity import MAX_ELEMENTS
from mmdp.core.instance import (
    Instance,
    Label,
    Positions,
    require_solvable,
    stored_values,
    unnamed,
)
from mmdp.core.sparse import SparseRows

_DENSEST = 0.25  # share of the pairs; above it, the full matrix is as small and is quicker


def is_sparse(n: int, pairs: int) -> bool:
    """Whether an instance with this many pairs that are not 0 is better held as a network."""
    return pairs <= _DENSEST * n * (n - 1) / 2


@dataclass(frozen=True, eq=False, kw_only=True)
class Network(Instance):
    """`rows` holds the distances, in the type and scale that a full matrix of them would have."""

    kind = "network"

    rows: SparseRows = field(repr=False)

    @classmethod
    def from_pairs(
        cls,
        pairs: tuple[NDArray, NDArray, NDArray[np.float64]],
        name: str,
        labels: Sequence[Label],
        format: str | None = None,
        notices: Sequence[str] = (),
    ) -> "Network":
        """From the positions and the finite distance of each pair, once, in either direction."""
        first, second, distances = pairs
        n = len(labels)
        if (loops := first == second).any():
            first, second, distances = first[~loops], second[~loops], distances[~loops]
        column = distances.reshape(-1, 1) if len(distances) else np.zeros((1, 1))
        require_solvable(n, column, name)
        weights, scale = stored_values(column, n)
        rows = SparseRows.from_pairs(n, first, second, weights[: len(distances), 0])
        return cls(
            name=name, scale=scale, labels=labels, format=format, notices=tuple(notices), rows=rows
        )

    @property
    def dtype(self) -> np.dtype:
        return self.rows.weights.dtype

    @property
    def nbytes(self) -> int:
        return self.rows.nbytes

    def row(self, i: int) -> NDArray:
        row = np.zeros(self.n, self.dtype)
        neighbours, weights = self.rows.row(i)
        row[neighbours] = weights
        return row

    def block(self, positions: Positions) -> NDArray:
        return self.rows.block(positions)

    def within(self, elements: Positions) -> "Network":
        return Network(scale=self.scale, rows=self.rows.within(elements), **unnamed(len(elements)))

    def sums_to(self, positions: Positions) -> NDArray[np.float64]:
        _, columns, weights = self.rows.entries(positions)
        return np.bincount(columns, weights, self.n).astype(np.float64, copy=False)

    def pair_distances(self, positions: Positions) -> Iterator[NDArray]:
        selected = np.zeros(self.n, bool)
        selected[positions] = True
        rows, columns, weights = self.rows.entries(positions)
        yield weights[selected[columns] & (columns < positions[rows])]

    @cached_property
    def fingerprint(self) -> str:
        """As for a full matrix, or past the size limit of those, SHA-256 of the sparse rows."""
        if self.n <= MAX_ELEMENTS:
            return super().fingerprint
        digest = hashlib.sha256(f"sparse {self.dtype.name}/{self.scale}:".encode())
        for array in (self.rows.starts, self.rows.neighbours, self.rows.weights):
            digest.update(array.astype(array.dtype.newbyteorder("<"), copy=False).data)
        return digest.hexdigest()

    def upper_rows(self) -> Iterator[NDArray]:
        row = np.zeros(self.n, self.dtype)
        for i in range(self.n):
            neighbours, weights = self.rows.row(i)
            row[neighbours] = weights
            yield row[i + 1 :]
            row[neighbours] = 0
