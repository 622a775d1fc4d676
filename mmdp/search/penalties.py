"""Makes huge negative distances, such as −1e18 for "never together", milder."""

import numpy as np
from numpy.typing import NDArray

from mmdp.core.decimals import row_blocks


def softened(distances: NDArray, n: int, least_total: float = 0.0) -> NDArray:
    """The distances among n elements, each pair's twice, with none so low as to drown the others.

    A subset worth finding has a total of at least `least_total`, so it holds no pair at or below
    the floor, before or after. No distance falls, so a bound on the result holds for the data.
    """
    if distances.dtype.kind == "i" or distances.max(initial=0) * n >= -distances.min(initial=0):
        return distances
    blocks = row_blocks(len(distances), distances[:1].size)
    floor = 2 * least_total - sum(float(np.maximum(distances[rows], 0).sum()) for rows in blocks)
    return np.maximum(distances, floor) if distances.min() < floor < 0 else distances
