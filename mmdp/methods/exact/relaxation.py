"""The semidefinite relaxation of a node.

Each free element gets a sign sᵢ, and is in if that agrees with s₀. The profit is then a quadratic
form in the signs, and a fixed size is a linear equation.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.methods.exact.algebra import lane_sum
from mmdp.methods.exact.mccormick import McCormick, exchange, write_tightened_cost
from mmdp.methods.exact.semidefinite import RANK, SignProblem, is_below
from mmdp.methods.exact.subproblems import Subproblem
from mmdp.methods.exact.tree import FREE, Tree
from mmdp.search.jit import inner
from mmdp.search.simd import aligned_zeros, load_as, maximum, splat

_UNIT = 2.0**-30  # the squares of 61-bit integers, times this, are well within float32
_FLOAT32_ROUNDING = 2.0**-24
_STEPS_PER_NODE = 4  # on McCormick's multipliers
_STEP = 0.2  # times a typical weight


class Relaxation(NamedTuple):
    """What bounds one node after another, each starting from where the last one ended.

    Row i ≥ 1 of every array is about the element `order[i]`, and a node's free elements come
    first. Invariant: a pair's weight in the tree is at most its entry in `weights` plus both
    elements' `offsets`.
    """

    signs: SignProblem
    mccormick: McCormick
    order: NDArray[np.int64]
    weights: NDArray[np.float32]
    offsets: NDArray[np.int64]  # by element
    fields: NDArray[np.float64]  # the weights between s₀ and the other signs
    is_free: NDArray[np.float32]

    @classmethod
    def of(cls, subproblem: Subproblem) -> "Relaxation":
        """With no multipliers yet."""
        n = len(subproblem.weights)
        signs = SignProblem.of_size(n + 1)
        floor = max(subproblem.relaxed_floor, np.iinfo(np.int64).min)
        raised = np.maximum(subproblem.weights, floor) * ~np.eye(n, dtype=bool)
        offsets = np.zeros(n, np.int64)
        if subproblem.size is not None and n > 2:  # centre the rows, which changes no ranking
            sums = raised.sum(axis=1, dtype=float)
            offsets[:] = (sums - sums.sum() / (2 * n - 2)) / (n - 2)
        weights = aligned_zeros(signs.cost.shape, np.float32)
        weights[1:, 1 : n + 1] = _UNIT * (raised - np.add.outer(offsets, offsets))
        np.fill_diagonal(weights, 0)
        order, fields, is_free = np.arange(-1, n), np.zeros(n + 1), signs.normal.copy()
        return cls(signs, McCormick.beside(signs), order, weights, offsets, fields, is_free)

    def continue_from(self, other: "Relaxation") -> None:
        """Take over what another relaxation of the same subproblem has learnt."""
        self.order[:], self.weights[:] = other.order, other.weights
        self.mccormick.multipliers[:] = other.mccormick.multipliers
        self.signs.vectors[:] = other.signs.vectors
        self.signs.multiplier[:] = other.signs.multiplier


@inner
def closes(r: Relaxation, tree: Tree, node: int, free: int) -> bool:
    """Whether it can be shown that nothing below the node makes a profit."""
    _put_free_first(r, tree.side[node], free)
    ceiling, scale = _write_in_signs(r, tree, node, free)
    step = np.float32(_STEP * scale)
    for _ in range(_STEPS_PER_NODE):
        if is_below(r.signs, free + 1, _tightened(r, free, ceiling, step), scale):
            return True
    return False


@inner
def _tightened(r: Relaxation, free: int, ceiling: float, step: np.float32) -> float:
    """Write C after one more step on McCormick's multipliers, and return the ceiling for it."""
    added = write_tightened_cost(r.mccormick, r.signs, r.weights, r.fields, free + 1, step)
    return ceiling - added * (1 + _margin(free))


@inner
def _put_free_first(r: Relaxation, side: NDArray[np.int8], free: int) -> None:
    """Neighbouring nodes differ in few elements, so this takes few exchanges."""
    weights, vectors, j = r.weights, r.signs.vectors, free
    for i in range(1, free + 1):
        if side[r.order[i]] == FREE:
            continue
        j += 1
        while side[r.order[j]] != FREE:
            j += 1
        r.order[i], r.order[j] = r.order[j], r.order[i]
        for k in range(RANK):
            vectors[i, k], vectors[j, k] = vectors[j, k], vectors[i, k]
        for k in range(len(weights)):
            if k != i and k != j:
                weights[i, k], weights[j, k] = weights[j, k], weights[i, k]
                weights[k, i], weights[k, j] = weights[i, k], weights[j, k]
        exchange(r.mccormick, i, j)


@inner
def _write_in_signs(r: Relaxation, tree: Tree, node: int, free: int) -> tuple[float, float]:
    """Set the fields and the normal so that 8 · profit ≤ constant + sᵀCs.

    Returns the ceiling that sᵀCs must stay below for the profit to stay below 1, and the mean
    magnitude of a weight.
    """
    gain, wanted, normal = tree.gain[node], tree.wanted[node], r.signs.normal
    for i in range(len(normal)):
        r.is_free[i] = 0 < i <= free
        normal[i] = r.is_free[i] * tree.has_fixed_size
    mean_gain = 0  # at a fixed size, what all gains have in common is a constant
    if tree.has_fixed_size:
        normal[0] = free - 2 * wanted
        for i in range(1, free + 1):
            mean_gain += gain[r.order[i]] + (wanted - 1) * r.offsets[r.order[i]]
        mean_gain //= free
    ceiling = 8 * _UNIT * (1 - tree.profit[node] - wanted * mean_gain)
    other_magnitudes, magnitudes = abs(ceiling), 0.0
    for i in range(1, free + 1):
        element, row = r.order[i], r.weights[i]
        own = 2 * _UNIT * (gain[element] + (wanted - 1) * r.offsets[element] - mean_gain)
        zero = total = magnitude = splat(row, np.float32(0))
        for at in range(0, free + 1, RANK):
            weight = load_as(row, row, at) * load_as(row, r.is_free, at)
            total, magnitude = total + weight, magnitude + maximum(weight, zero - weight)
        r.fields[i] = own + lane_sum(total)
        ceiling -= own + r.fields[i]
        other_magnitudes += abs(own)
        magnitudes += lane_sum(magnitude)
    return ceiling - _margin(free) * (magnitudes + other_magnitudes), magnitudes / free**2


@inner
def _margin(free: int) -> float:
    """The share of the terms' magnitudes by which rounding can lower the bound.

    A term is rounded once for each free element and a few times more, and has a part in the bound
    four times at most. The factorisation, in float64, errs by far less.
    """
    return 4 * (free + 20) * _FLOAT32_ROUNDING
