"""An instance that holds all its distances."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from mmdp.core.capacity import require_room
from mmdp.core.instance import Instance, Positions, unnamed


@dataclass(frozen=True, eq=False, init=False, kw_only=True)
class Matrix(Instance):
    """The distance between elements i and j is `matrix[i, j] / scale`."""

    kind = "matrix"

    matrix: NDArray = field(repr=False)

    @classmethod
    def of(cls, instance: Instance, elements: Positions) -> "Matrix":
        """The nameless full matrix of some elements of any instance, if it fits in memory."""
        require_room(len(elements), instance.dtype.itemsize)
        return cls(matrix=instance.block(elements), scale=instance.scale, **unnamed(len(elements)))

    @property
    def dtype(self) -> np.dtype:
        return self.matrix.dtype

    @property
    def nbytes(self) -> int:
        return self.matrix.nbytes

    def row(self, i: int) -> NDArray:
        return self.matrix[i]

    def block(self, positions: Positions) -> NDArray:
        return self.matrix[np.ix_(positions, positions)]

    def within(self, elements: Positions) -> "Matrix":
        return Matrix.of(self, elements)
