"""The open nodes of a search for a subset whose profit is above 0.

Every sum here is an exact integer.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import Mask, Quotas
from mmdp.methods.exact.subproblems import Subproblem
from mmdp.search.jit import inner

FREE, IN, OUT = 0, 1, 2
_BY_NODE = ("side", "profit", "wanted", "share", "gain", "rise", "fall")
_NO_QUOTAS = Quotas(np.zeros(0, np.int32), np.zeros(0, np.int64), np.zeros(0, np.int64))


class Tree(NamedTuple):
    """A stack of nodes, of which `top[0]` is explored next; it is −1 when none is left.

    Invariant, for each node: `profit[node]` is that of the elements that are IN, and
    `gain[node, j]` is what j would add to it. If the size is fixed, `wanted[node]` more elements
    must go in. If not, that is never positive, and `rise[node, j]` and `fall[node, j]` are the sums
    of j's positive and negative weights to the FREE elements. `share[node]` is a guess at the
    node's part of all the work.
    """

    weights: NDArray[np.int64]
    partners: NDArray[np.int32]  # of each element, by falling weight
    has_fixed_size: bool
    quotas: Quotas  # with no groups if there are none
    top: NDArray[np.int64]
    side: NDArray[np.int8]
    profit: NDArray[np.int64]
    wanted: NDArray[np.int64]
    share: NDArray[np.float64]
    gain: NDArray[np.int64]
    rise: NDArray[np.int64]
    fall: NDArray[np.int64]

    @classmethod
    def root(cls, subproblem: Subproblem) -> "Tree":
        """One node, in which every element is free."""
        weights, n = subproblem.weights, len(subproblem.weights)
        gain, rise, fall = np.zeros((3, n + 1, n), np.int64)
        gain[0] = subproblem.gains
        rise[0] = np.maximum(weights, 0).sum(axis=1)
        fall[0] = np.minimum(weights, 0).sum(axis=1)
        return cls(
            weights=weights,
            partners=np.argsort(-weights, axis=1, kind="stable").astype(np.int32),
            has_fixed_size=subproblem.size is not None,
            quotas=subproblem.quotas or _NO_QUOTAS,
            top=np.zeros(1, np.int64),
            side=np.full((n + 1, n), FREE, np.int8),
            profit=np.full(n + 1, subproblem.profit, np.int64),
            wanted=np.full(n + 1, subproblem.size or 0, np.int64),
            share=np.ones(n + 1),
            gain=gain,
            rise=rise,
            fall=fall,
        )

    @property
    def open_nodes(self) -> int:
        """When there are none, it is proven that no subset in this tree makes a profit."""
        return int(self.top[0]) + 1

    def profitable_subset(self) -> Mask | None:
        """The subset that the search has stopped at, if it has found one."""
        node = self.top[0]
        is_found = node >= 0 and self.wanted[node] <= 0 and self.profit[node] > 0
        return self.side[node] == IN if is_found else None

    def split_off(self) -> "Tree":
        """Move the lowest node, which has the most work under it, to a tree of its own."""
        copies = {name: getattr(self, name).copy() for name in _BY_NODE}
        for name, copy in copies.items():
            getattr(self, name)[:-1] = copy[1:]
        self.top[0] -= 1
        return self._replace(top=np.zeros(1, np.int64), **copies)


@inner
def decide(tree: Tree, node: int, element: int, side: int) -> None:
    """Put a free element IN or OUT."""
    row, gain, rise, fall = tree.weights[element], tree.gain[node], tree.rise[node], tree.fall[node]
    tree.side[node, element] = side
    if side == IN:
        tree.profit[node] += gain[element]
        tree.wanted[node] -= 1
    for j in range(len(row)):
        gain[j] += row[j] if side == IN else 0
        rise[j] -= max(row[j], 0)
        fall[j] -= min(row[j], 0)


@inner
def branch(tree: Tree, element: int, first_side: int, first_share: float) -> None:
    """Replace the top node by its two children, with the one for `first_side` on top."""
    node = tree.top[0]
    tree.top[0] += 1
    tree.profit[node + 1] = tree.profit[node]
    tree.wanted[node + 1] = tree.wanted[node]
    tree.share[node + 1] = first_share * tree.share[node]
    tree.share[node] -= tree.share[node + 1]
    for j in range(len(tree.weights)):
        tree.side[node + 1, j] = tree.side[node, j]
        tree.gain[node + 1, j] = tree.gain[node, j]
        tree.rise[node + 1, j] = tree.rise[node, j]
        tree.fall[node + 1, j] = tree.fall[node, j]
    decide(tree, node + 1, element, first_side)
    decide(tree, node, element, IN + OUT - first_side)
