"""The items that the benchmarks choose from: 20 Gaussian clusters of unequal size."""

import numpy as np
from numpy.typing import NDArray

CLUSTERS, SPREAD_OF_CENTRES = 20, 2


def clustered_items(n: int, features: int, seed: int) -> tuple[NDArray, NDArray]:
    """A row an item, and each one's cluster. Within a cluster the deviation is 1."""
    rng = np.random.default_rng([seed, n, features])
    centres = SPREAD_OF_CENTRES * rng.normal(size=(CLUSTERS, features))
    cluster = rng.choice(CLUSTERS, n, p=rng.dirichlet(np.full(CLUSTERS, 4.0)))
    return centres[cluster] + rng.normal(size=(n, features)), cluster


def farthest_first(x: NDArray, size: int) -> list[int]:
    """The usual greedy sample, from the first item."""
    chosen, nearest, squares = [0], np.full(len(x), np.inf), np.einsum("ij,ij->i", x, x)
    while len(chosen) < size:
        np.minimum(nearest, squares - 2 * x @ x[chosen[-1]] + squares[chosen[-1]], out=nearest)
        chosen.append(int(nearest.argmax()))
    return chosen
