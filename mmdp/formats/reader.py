"""Reads an instance from a file."""

from pathlib import Path

import numpy as np

from mmdp.core.errors import InputError
from mmdp.core.instance import Instance
from mmdp.formats.options import ReadOptions


def read_file(path: str | Path, options: ReadOptions) -> Instance:
    """Read Martí–Sandoya triples."""
    try:
        triples = np.loadtxt(path, ndmin=2)
        i, j = triples[:, :2].T.astype(int) - 1
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {error}", path) from error
    n = int(j.max()) + 1
    matrix = np.zeros((n, n))
    matrix[i, j] = matrix[j, i] = triples[:, 2]
    return Instance.from_distances(matrix, Path(path).stem, range(1, n + 1), "triples")
