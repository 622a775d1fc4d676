"""An instance that holds all its distances."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from mmdp.core.capacity import require_room
from mmdp.core.instance import Instance, Positions, stored_values, unnamed


@dataclass(frozen=True, eq=False, init=False, kw_only=True)
class Matrix(Instance):
    """The distance between elements i and j is `matrix[i, j] / scale`."""

    kind = "matrix"

    matrix: NDArray = field(repr=False)

    @classmethod
    def of(cls, instance: Instance) -> "Matrix":
        """Any instance as a full matrix of its distances would hold it, if that fits in memory."""
        matrix, scale = instance.matrix, instance.scale
        if instance.kind == "items":  # only they hand out short decimals as floats
            matrix, scale = stored_values(matrix, instance.n)
        return cls(matrix=matrix, scale=scale, **unnamed(instance.n))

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
        require_room(len(elements), self.dtype.itemsize)
        return Matrix(matrix=self.block(elements), scale=self.scale, **unnamed(len(elements)))
