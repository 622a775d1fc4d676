"""Raises ½ xᵀDx by moving shares between two items at a time, as Platt's SMO does."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import Mask, Quotas
from mmdp.methods.items.shares import Shares

_WORKING_SET = 600  # items, whose block of distances is held
_MOST_STEPS = 3000
_STEPS_BETWEEN_CHECKS = 100
_ENOUGH = 0.01  # of the first step's slope
_GRID = 2.0**-30  # shares are multiples of this, so that their sum stays exactly the size


def raised(shares: Shares) -> NDArray[np.float64]:
    """Better shares, which differ in the items that were farthest from balance."""
    feasible, x = shares.search.feasible, shares.x.copy()
    whole = Balance(x, shares.sums, ~feasible.locked, feasible.quotas)
    losers = _highest(whole.slopes_down(), _WORKING_SET // 2)
    working = np.union1d(losers, _highest(whole.slopes_up(), _WORKING_SET - len(losers)))
    if len(working):
        part = whole.within(working)
        part.settle(shares.items.block(working), _ENOUGH, shares.search.check)
        x[working] = part.x
    return x


class Balance:
    """Shares and their sums, which it changes in place. A slope is the difference of two sums."""

    def __init__(self, x: NDArray, sums: NDArray, is_free: Mask, quotas: Quotas | None) -> None:
        self.x, self._sums, self._is_free, self._quotas = x, sums, is_free, quotas
        self._group = quotas.group if quotas else None
        self._counts = np.bincount(quotas.group, x, len(quotas.least)) if quotas else np.zeros(0)

    def within(self, items: NDArray[np.intp]) -> "Balance":
        """A copy in which only these items move. The others still count towards the quotas."""
        quotas = self._quotas and self._quotas._replace(group=self._quotas.group[items])
        part = Balance(self.x[items], self._sums[items], self._is_free[items], quotas)
        part._counts = self._counts.copy()
        return part

    def settle(self, block: NDArray, enough: float, check: Callable[[], None]) -> None:
        """Take the steepest step, until the slope is `enough` times the first one."""
        least_slope = 0.0
        for step in range(_MOST_STEPS):
            slopes = self.slopes_up()
            j = int(slopes.argmax())
            least_slope = least_slope or enough * slopes[j]
            if slopes[j] <= max(least_slope, 0) or not self._move_to(j, block):
                return
            if step % _STEPS_BETWEEN_CHECKS == 0:
                check()

    def slopes_up(self) -> NDArray[np.float64]:
        """How steeply the total can rise as each item's share does."""
        rises, falls, enters, leaves = self._moves()
        lowest = -best_partners(-self._sums, falls, leaves, enters, self._group)
        return np.where(rises, self._sums - lowest, -np.inf)

    def slopes_down(self) -> NDArray[np.float64]:
        """How steeply the total can rise as each item's share falls."""
        rises, falls, enters, leaves = self._moves()
        highest = best_partners(self._sums, rises, enters, leaves, self._group)
        return np.where(falls, highest - self._sums, -np.inf)

    def _move_to(self, j: int, block: NDArray) -> bool:
        """Give item j the share that gains most, from any one other. False if that is none."""
        x, sums, room = self.x, self._sums, np.minimum(self.x * self._is_free, 1 - self.x[j])
        if quotas := self._quotas:
            group, counts = quotas.group, self._counts
            across = np.minimum((counts - quotas.least)[group], (quotas.most - counts)[group[j]])
            room = np.where(group == group[j], room, np.minimum(room, across))
        # Moving t from i to j gains t · slope − t² · distance.
        slopes = np.maximum(sums[j] - sums, 0)
        with np.errstate(all="ignore"):
            amounts = np.fmin(slopes / (2 * block[j]), room)
        i = int((amounts * (slopes - amounts * block[j])).argmax())
        if not (amount := amounts[i] // _GRID * _GRID) or not slopes[i]:
            return False
        x[i], x[j] = x[i] - amount, x[j] + amount
        sums += amount * (block[j] - block[i])
        if quotas:
            self._counts[quotas.group[i]] -= amount
            self._counts[quotas.group[j]] += amount
        return True

    def _moves(self) -> tuple[Mask, Mask, Mask, Mask]:
        """Whose share may rise and whose may fall: within a group, and then across groups."""
        rises, falls = self._is_free & (self.x < 1), self._is_free & (self.x > 0)
        if (quotas := self._quotas) is None:
            return rises, falls, rises, falls
        has_room, has_spare = self._counts < quotas.most, self._counts > quotas.least
        return rises, falls, rises & has_room[quotas.group], falls & has_spare[quotas.group]


def best_partners(
    values: NDArray, within: Mask, across: Mask, may_cross: Mask, group: NDArray | None
) -> NDArray[np.float64]:
    """For each item, the highest value among the partners that the quotas allow it.

    Those are `within` its own group, and if it `may_cross`, those of `across` in any group.
    """
    anywhere = values[across].max(initial=-np.inf)
    if group is None:
        return anywhere
    by_group = np.full(group.max(initial=0) + 1, -np.inf)
    np.maximum.at(by_group, group[within], values[within])
    return np.maximum(by_group[group], np.where(may_cross, anywhere, -np.inf))


def _highest(slopes: NDArray, count: int) -> NDArray[np.intp]:
    """Ties go to the first, on every processor."""
    movable = np.flatnonzero(slopes > -np.inf)
    return movable[np.argsort(-slopes[movable], kind="stable")[:count]]
