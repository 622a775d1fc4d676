"""Reads an instance from an array."""

from typing import Any

import numpy as np

from mmdp.core.instance import Instance
from mmdp.formats.options import ReadOptions


def read_array(x: Any, options: ReadOptions) -> Instance:
    """Read a symmetric matrix."""
    matrix = np.array(x, dtype=np.float64)
    np.fill_diagonal(matrix, 0)
    return Instance.from_distances(matrix, "array", format="array")
