"""Turns "is any subset better than this?" into subproblems about integers that fit in int64."""

import math
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import FeasibleSet, Mask, Quotas
from mmdp.core.rounding import units_above
from mmdp.search.optimality import TOLERANCE
from mmdp.search.penalties import softened

_SUM_BITS = 60  # the tree adds up to seven sums of this size
_DEEPEST_AT_ANY_SIZE = 4  # times the largest weight
_DEEPEST_AT_FIXED_SIZE = 12  # times the largest weight's lead over the mean that must be beaten


class Subproblem(NamedTuple):
    """Is `profit` + Σ gains + Σ weights above 0 for some subset of the undecided elements?

    The subset has `size` elements, or any number if that is None. Only one of a given size has
    `quotas`. The relaxation raises weights to `relaxed_floor`, since lower ones would swamp it.
    """

    weights: NDArray[np.int64]
    gains: NDArray[np.int64]
    profit: int
    size: int | None
    relaxed_floor: int
    quotas: Quotas | None = None

    def trimmed(self, chosen: Mask) -> Mask:
        """An answer less the elements that add nothing to it, so with no clipped pair."""
        chosen = chosen.copy()
        while self.size is None and chosen.any():
            members = np.flatnonzero(chosen)
            gains = self.gains[members] + self.weights[np.ix_(members, members)].sum(axis=1)
            if gains.min() > 0:
                break
            chosen[members[gains.argmin()]] = False
        return chosen


class Subproblems:
    """The subproblems that ask for a subset better than `value`. If all say no, `bound` holds.

    They are exact on integers whose sums fit. Otherwise they round in favour of "yes", and ask for
    a little more than `value`, so that a subset that only ties is no answer. That little stays
    within the tolerance, unless `allows_for_rounding`.
    """

    def __init__(
        self, matrix: NDArray, feasible: FeasibleSet, value: Fraction, allows_for_rounding: bool
    ) -> None:
        allowed = np.flatnonzero(~feasible.excluded)
        self._feasible = feasible = feasible.within(allowed)
        self._included, self._allows_for_rounding = feasible.included, allows_for_rounding
        self.value = self.bound = value
        block = matrix[np.ix_(allowed, allowed)].astype(float)
        # A distance that no feasible subset holds must not take up the digits.
        np.minimum(block, 0, out=block, where=_never_together(feasible))
        self._is_whole = bool((block == np.rint(block)).all())
        self._matrix = softened(block, len(block), min(float(value), 0) * feasible.max_size)

    def of_any_size(self) -> Subproblem:
        """Is Σ d − value · size above 0 for any size at all? `value` must be positive."""
        included = int(self._included.sum())
        # Here a member can leave, and it would if one pair outweighed all its positive distances.
        positive = np.where(self._included, np.inf, _positive_sums(self._matrix))
        floor = -2 * np.minimum.outer(positive, positive)
        weights, value = self._in_integers(np.maximum(self._matrix, floor), max(included, 1))
        weights, gains, total = self._folded(weights * value.denominator)
        gains -= value.numerator
        headroom = np.maximum(gains + _positive_sums(weights), 0)
        weights = np.maximum(weights, -np.minimum.outer(headroom, headroom))
        profit = total - value.numerator * included
        deepest = -_DEEPEST_AT_ANY_SIZE * int(weights.max(initial=0))
        return Subproblem(weights, gains, profit, None, deepest)

    def of_size(self, size: int) -> Subproblem:
        """Is Σ d above value · size for a subset of this size, the included elements counted?"""
        all_weights, value = self._at_fixed_size
        weights, gains, total = self._folded(all_weights)
        mean = value * 2 / (size - 1)
        largest = int(all_weights[np.triu_indices_from(all_weights, 1)].max())
        deepest = math.floor(mean - _DEEPEST_AT_FIXED_SIZE * abs(largest - mean))
        wanted = size - int(self._included.sum())
        profit = total - math.floor(value * size)
        return Subproblem(weights, gains, profit, wanted, deepest, self._quotas_left())

    def possible_sizes(self, sizes: range) -> list[int]:
        """Those at which the value is beaten if each member could have its own best partners."""
        weights, value = self._at_fixed_size
        others = weights[~np.eye(len(weights), dtype=bool)].reshape(len(weights), -1)
        best_sums = np.sort(others)[:, ::-1].cumsum(axis=1)
        return [k for k in sizes if int(np.sort(best_sums[:, k - 2])[-k:].sum()) > 2 * k * value]

    @cached_property
    def _at_fixed_size(self) -> tuple[NDArray[np.int64], Fraction]:
        return self._in_integers(self._matrix, terms=self._feasible.max_size)

    def _in_integers(self, capped: NDArray, terms: int) -> tuple[NDArray[np.int64], Fraction]:
        """The weights and the value in one unit, with room for `terms` of the largest row sum."""
        n, row_sum = len(capped), float(np.abs(capped).sum(axis=1).max())
        largest_sum = max(float(_positive_sums(capped).sum()) / 2, terms * row_sum)
        if self._is_whole and self.value.denominator <= n and largest_sum * n < 2**_SUM_BITS:
            return capped.astype(np.int64), self.value
        exponent = _SUM_BITS - math.frexp(max(largest_sum, abs(float(self.value))))[1]
        unit = Fraction(2) ** -exponent
        # Rounding up adds less than this to any value, so then a "yes" is really better.
        slack = Fraction(self._feasible.max_size, 2)
        if not self._allows_for_rounding:
            slack = min(slack, abs(self.value / unit) * Fraction(TOLERANCE / 2))
        value = Fraction(math.ceil(self.value / unit + slack))
        self.bound = max(self.bound, value * unit)
        return units_above(capped, exponent).astype(np.int64), value

    def _quotas_left(self) -> Quotas | None:
        """Those of the undecided elements, on groups that are numbered afresh."""
        if (quotas := self._feasible.quotas) is None:
            return None
        present, group = np.unique(quotas.group[~self._included], return_inverse=True)
        taken = quotas.counts(self._included)
        least, most = (quotas.least - taken)[present], (quotas.most - taken)[present]
        return Quotas(group.astype(np.int32), least, most)

    def _folded(self, weights: NDArray[np.int64]) -> tuple[NDArray, NDArray, int]:
        """The weights among the undecided, their sums to the included, and the included's total."""
        included, free = self._included, ~self._included
        total = sum(weights[np.ix_(included, included)].sum(axis=1).tolist()) // 2
        return weights[np.ix_(free, free)], weights[np.ix_(free, included)].sum(axis=1), total


def _never_together(feasible: FeasibleSet) -> NDArray[np.bool_]:
    """The pairs that no feasible subset has room for, by its size or by a quota."""
    free, room = ~feasible.included, feasible.max_size - int(feasible.included.sum())
    barred = np.outer(free, free) & (room < 2)
    if quotas := feasible.quotas:
        rooms = (quotas.most - quotas.counts(feasible.included))[quotas.group]
        is_same_group = quotas.group[:, None] == quotas.group
        barred |= np.outer(free, free) & is_same_group & (rooms < 2)
        barred |= np.logical_or.outer(free & (rooms < 1), free & (rooms < 1))
    return barred


def _positive_sums(matrix: NDArray) -> NDArray:
    return np.maximum(matrix, 0).sum(axis=1)
