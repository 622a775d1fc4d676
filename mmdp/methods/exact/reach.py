"""Which proofs are worth trying. It loads nothing, so that it costs nothing to ask."""

import math

import numpy as np

from mmdp.core.feasible import FeasibleSet

QUICK_SIZE = 125  # up to here, a proof often fits in QUICK_SECONDS
QUICK_SECONDS = 0.6
UNLIMITED_SIZE = 170  # the time about triples with every ten elements, and is seconds at 150
TREE_SIZE = 500  # past this a single node takes too long, and the tree is not tried
_FEW_SUBSETS = 10**13  # so many are within reach at any size up to TREE_SIZE


def allowed(feasible: FeasibleSet) -> int:
    """The number of elements that are not excluded."""
    return int(np.count_nonzero(~feasible.excluded))


def is_within_reach(feasible: FeasibleSet, most_undecided: int) -> bool:
    """Whether the tree has at most so many elements to decide, or few places to fill."""
    undecided = int(np.count_nonzero(~feasible.locked))
    wanted = feasible.max_size - int(feasible.included.sum())
    return allowed(feasible) <= TREE_SIZE and (
        undecided <= most_undecided
        or math.comb(undecided, min(wanted, undecided // 2)) <= _FEW_SUBSETS
    )
