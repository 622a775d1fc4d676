"""A problem instance: a symmetric matrix of signed distances, and its elements' labels."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mmdp.core.decimals import as_scaled_integers, largest_magnitude
from mmdp.core.errors import InputError

Label = int | str

# n · max|entry| stays below this on the integer path, so that a row sum fits int32 even with
# the offsets that tabu search adds, and a pair sum times a size fits int64.
ROW_SUM_LIMIT = 2**29 - 1
LARGEST_DISTANCE = 1e280  # sums over all pairs, times n, stay finite


@dataclass(frozen=True, eq=False)
class Instance:
    """The distance between elements i and j is `matrix[i, j] / scale`.

    `matrix` is symmetric, C-ordered and zero on the diagonal. It is int16 when the distances are
    short decimals, so that comparisons are exact, and float64 with `scale == 1` otherwise.
    """

    name: str
    matrix: NDArray = field(repr=False)
    scale: int
    labels: Sequence[Label] = field(repr=False)
    format: str | None = None
    notices: tuple[str, ...] = ()

    @classmethod
    def from_distances(
        cls,
        distances: NDArray[np.float64],
        name: str,
        labels: Sequence[Label] | None = None,
        format: str | None = None,
        notices: Sequence[str] = (),
    ) -> "Instance":
        """Take over a finite, symmetric, zero-diagonal matrix. Labels default to 0 … n − 1."""
        n = len(distances)
        if n < 2:
            raise InputError(f"an instance needs at least 2 elements, and this has {n}", name)
        if largest_magnitude(distances) > LARGEST_DISTANCE:
            raise InputError(f"distances above {LARGEST_DISTANCE:g} overflow when summed", name)
        limit = min(np.iinfo(np.int16).max, ROW_SUM_LIMIT // n)
        matrix, scale = as_scaled_integers(distances, limit, np.int16) or (
            np.require(distances, np.float64, ["C", "W", "E"]),
            1,
        )
        labels = range(n) if labels is None else labels
        return cls(name, matrix, scale, labels, format, tuple(notices))

    @property
    def n(self) -> int:
        """The number of elements."""
        return len(self.matrix)

    @property
    def is_integer(self) -> bool:
        """Whether the distances are held as scaled integers."""
        return self.matrix.dtype.kind == "i"

    def distances(self) -> NDArray[np.float64]:
        """A new float64 matrix of the distances."""
        return self.matrix / float(self.scale)

    def objective(self, indices: Sequence[int] | NDArray[np.integer]) -> float:
        """The mean dispersion of the elements at these 0-based positions, from the data alone."""
        chosen = np.asarray(indices, dtype=np.intp)
        rows = (self.matrix[i, chosen[:k]] for k, i in enumerate(chosen))
        if self.is_integer:
            return sum(int(row.sum(dtype=np.int64)) for row in rows) / (self.scale * len(chosen))
        return math.fsum(math.fsum(row.tolist()) for row in rows) / len(chosen)

    @cached_property
    def fingerprint(self) -> str:
        """SHA-256 of the upper triangle by rows, little-endian. Labels and name play no part.

        For distances in hundredths this is the plain digest of the int16 values; any other kind
        of matrix is prefixed with its type and scale.
        """
        digest = hashlib.sha256()
        if self.scale != 100:
            digest.update(f"{self.matrix.dtype.name}/{self.scale}:".encode())
        little_endian = self.matrix.dtype.newbyteorder("<")
        for i, row in enumerate(self.matrix):
            digest.update((row[i + 1 :] + 0).astype(little_endian).tobytes())  # + 0 unsigns -0.0
        return digest.hexdigest()
