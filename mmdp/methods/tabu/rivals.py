"""Exchanges between *rivals*: two elements that a very low distance keeps apart.

A walk flips only the elements at the margin. So it never drops a good member to let in a better
rival, and with many such pairs it would end several per cent short.
"""

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import FeasibleSet
from mmdp.search.jit import kernel
from mmdp.search.subset import Subset, flip

_REPULSION = 4  # times the largest distance
_MOST_PER_ELEMENT = 64  # with more, such distances are the rule and not the exception


def rival_pairs(matrix: NDArray, largest: float, feasible: FeasibleSet) -> NDArray[np.intp]:
    """A row for each element and each rival that may take its place. Most matrices have none."""
    none, limit = np.zeros((0, 2), np.intp), -_REPULSION * largest
    if not float(matrix.min()) < limit < 0:
        return none
    are_rivals = matrix < limit
    if np.count_nonzero(are_rivals) > _MOST_PER_ELEMENT * len(matrix):
        return none
    pairs = np.argwhere(are_rivals)
    may_swap = ~feasible.locked[pairs].any(axis=1)
    if quotas := feasible.quotas:
        may_swap &= quotas.group[pairs[:, 0]] == quotas.group[pairs[:, 1]]
    return pairs[may_swap]


@kernel
def exchange_rivals(x: Subset, pairs: NDArray[np.intp]) -> int:
    """Try each pair once, and make the exchanges that gain. Returns the number of flips."""
    flips = 0
    for k in range(len(pairs)):
        member, rival = pairs[k, 0], pairs[k, 1]
        if x.selected[member] and not x.selected[rival]:
            gain = x.potential[rival] - x.matrix[member, rival] - x.potential[member]
            if gain > x.tolerance:
                flip(x, member)
                flip(x, rival)
                flips += 2
    return flips
