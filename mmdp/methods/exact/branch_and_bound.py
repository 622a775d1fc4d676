"""Depth-first branch and bound on a `Tree`: cheap rules first, then the semidefinite bound."""

import numpy as np
from numpy.typing import NDArray

from mmdp.methods.exact.pruning import (
    may_profit_within_quotas,
    prune_any_size,
    prune_by_quotas,
    prune_fixed_size,
)
from mmdp.methods.exact.relaxation import Relaxation, closes
from mmdp.methods.exact.tree import IN, OUT, Tree, branch
from mmdp.search.jit import inner, kernel

_FEW_WANTED = 7  # with no more places to fill, cheap nodes win though there are more of them
_UNLIKELY_SHARE = 0.05  # of a node's work, on average
# Work is counted, not timed, so that a run repeats. The unit is a second of a recent processor.
_SECONDS_PER_SCORE = 4e-9
_SECONDS_PER_PAIR = 12e-9
_SECONDS_PER_TRIPLE = 2e-11


@kernel
def explore(
    tree: Tree, relaxation: Relaxation, scratch: NDArray[np.int64], budget: float
) -> tuple[int, float]:
    """Go on until the tree is closed, a subset makes a profit or the budget of work is spent.

    Returns the nodes visited and the work done. `scratch` has three rows of n + 1.
    """
    scores, leaders, counts = scratch[0], scratch[1], scratch[2]
    has_quotas = len(tree.quotas.group) > 0
    nodes, work = 0, 0.0
    while tree.top[0] >= 0 and work < budget:
        node, wanted = tree.top[0], max(tree.wanted[tree.top[0]], 0)
        nodes += 1
        work += _SECONDS_PER_SCORE * len(scores) * (wanted + 2)
        if has_quotas:
            prune_by_quotas(tree, node, counts)
        if tree.has_fixed_size:
            free = prune_fixed_size(tree, node, scores, leaders)
        else:
            free = prune_any_size(tree, node)
        if wanted == 0 and tree.profit[node] > 0:
            break
        if free == 0 or (has_quotas and not may_profit_within_quotas(tree, node, scores, counts)):
            tree.top[0] -= 1
            continue
        if tree.has_fixed_size and (wanted <= _FEW_WANTED or wanted == free):
            element, side, share = leaders[0], IN, wanted / free
        else:
            work += (_SECONDS_PER_PAIR + _SECONDS_PER_TRIPLE * free) * (free + 10) * (free + 10)
            if closes(relaxation, tree, node, free):
                tree.top[0] -= 1
                continue
            element, side = _least_likely(relaxation, free)
            share = _UNLIKELY_SHARE
        branch(tree, element, side, share)
    return nodes, work


@inner
def _least_likely(r: Relaxation, free: int) -> tuple[int, int]:
    """The element that the relaxation is surest of, and its other side, which closes soonest.

    That side goes first, so the multipliers are still good when the search comes back.
    """
    surest = 1
    for i in range(2, free + 1):
        if r.signs.dual[i] > r.signs.dual[surest]:
            surest = i
    return r.order[surest], OUT if r.mccormick.leanings[surest] > 0 else IN
