"""Cheap rules, in exact integers, that decide elements and close nodes.

The first two return how many elements they leave free, or 0 if nothing below makes a profit.
"""

import numpy as np
from numpy.typing import NDArray

from mmdp.methods.exact.tree import FREE, IN, OUT, Tree, decide
from mmdp.search.jit import inner

_TAKEN = -(2**63) + 1


@inner
def prune_any_size(tree: Tree, node: int) -> int:
    """Decide each element that has a best side whatever the others do, and bound the rest.

    The bound takes negative weights among free elements as 0, and shares the positive ones.
    """
    gain, rise, fall = tree.gain[node], tree.rise[node], tree.fall[node]
    free, doubled_bound, changed = 0, 0, True
    while changed:
        free, doubled_bound, changed = 0, 0, False
        for j in range(len(gain)):
            if tree.side[node, j] != FREE:
                continue
            never_gains = gain[j] + rise[j] <= 0
            if never_gains or gain[j] + fall[j] >= 0:
                decide(tree, node, j, OUT if never_gains else IN)
                changed = True
            else:
                free += 1
                doubled_bound += max(0, 2 * gain[j] + rise[j])
    return free if tree.profit[node] + doubled_bound // 2 > 0 else 0


@inner
def prune_fixed_size(tree: Tree, node: int, scores: NDArray[np.int64], leaders: NDArray) -> int:
    """Bound the node by its highest scores, and rule out elements whose score is too low.

    An element's score is twice the most that it can add, if each pair's weight is shared.
    `leaders` is left holding as many elements as are wanted, by falling score.
    """
    wanted, side, free = tree.wanted[node], tree.side[node], 0
    if wanted == 0:
        return 0
    for j in range(len(side)):
        if side[j] == FREE:
            scores[j] = 2 * tree.gain[node, j] + _best_weights(tree, side, j, wanted - 1)
            place = min(free, wanted)
            while place > 0 and scores[leaders[place - 1]] < scores[j]:
                leaders[place] = leaders[place - 1]
                place -= 1
            leaders[place] = j
            free += 1
    if free < wanted:
        return 0
    spare = 2 * (tree.profit[node] - 1)
    for place in range(wanted):
        spare += scores[leaders[place]]
    if spare < 0:
        return 0
    for j in range(len(side)):
        if side[j] == FREE and scores[leaders[wanted - 1]] - scores[j] > spare:
            tree.side[node, j] = OUT  # `rise` and `fall` play no part at a fixed size
            free -= 1
    return free


@inner
def prune_by_quotas(tree: Tree, node: int, counts: NDArray[np.int64]) -> None:
    """Rule out the elements that the quotas leave no place for.

    Any element that stays free can go in, so a node that wants no more meets them.
    `counts` is left holding the number of elements of each group that are in.
    """
    side, group = tree.side[node], tree.quotas.group
    for g in range(len(tree.quotas.least)):
        counts[g] = 0
    for j in range(len(group)):
        counts[group[j]] += side[j] == IN
    spare = _spare_places(tree, node, counts)
    for j in range(len(group)):
        if side[j] == FREE and not _has_place(tree, group[j], counts, spare):
            side[j] = OUT


@inner
def may_profit_within_quotas(tree: Tree, node: int, scores: NDArray, counts: NDArray) -> bool:
    """Bound the node by the highest scores that meet the quotas. Spoils `scores` and `counts`."""
    side, group = tree.side[node], tree.quotas.group
    total, spare = 2 * (tree.profit[node] - 1), _spare_places(tree, node, counts)
    for _ in range(tree.wanted[node]):
        best = -1
        for j in range(len(group)):
            is_higher = side[j] == FREE and scores[j] > (_TAKEN if best < 0 else scores[best])
            if is_higher and _has_place(tree, group[j], counts, spare):
                best = j
        if best < 0:
            return False
        total, scores[best] = total + scores[best], _TAKEN
        spare -= counts[group[best]] >= tree.quotas.least[group[best]]
        counts[group[best]] += 1
    return total >= 0


@inner
def _spare_places(tree: Tree, node: int, counts: NDArray[np.int64]) -> int:
    """The places to fill that no group is owed."""
    spare = tree.wanted[node]
    for g in range(len(tree.quotas.least)):
        spare -= max(tree.quotas.least[g] - counts[g], 0)
    return spare


@inner
def _has_place(tree: Tree, g: int, counts: NDArray[np.int64], spare: int) -> bool:
    return counts[g] < (tree.quotas.most[g] if spare > 0 else tree.quotas.least[g])


@inner
def _best_weights(tree: Tree, side: NDArray[np.int8], element: int, count: int) -> int:
    """The sum of the element's `count` highest weights to free elements."""
    total = 0
    for j in tree.partners[element]:
        if count == 0:
            break
        is_free = np.int64(side[j] == FREE) & np.int64(j != element)
        total += is_free * tree.weights[element, j]
        count -= is_free  # type: ignore[assignment]
    return total
