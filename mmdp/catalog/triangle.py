"""Builds an instance from rows of hundredths, with no memory beyond its int16 matrix."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from mmdp.core.capacity import require_room
from mmdp.core.instance import Instance
from mmdp.core.matrix import Matrix

_TILE = 256  # a tile and its mirror image both stay in the cache


def from_upper_rows(name: str, n: int, rows: Iterable[NDArray[np.integer]]) -> Instance:
    """Row i holds the n − 1 − i distances to later elements. Elements are numbered from 1."""
    require_room(n, 2, name)
    matrix = np.zeros((n, n), np.int16)
    for i, row in enumerate(rows):
        matrix[i, i + 1 :] = row
    tiles = [slice(start, start + _TILE) for start in range(0, n, _TILE)]
    for k, across in enumerate(tiles):
        for down in tiles[k:]:
            matrix[down, across] += matrix[across, down].T
    return Matrix(name, matrix, 100, range(1, n + 1))
