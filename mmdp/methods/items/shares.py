"""A subset in which items may be members in part, with every item's sum of distances to it."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import Mask
from mmdp.core.items import Items
from mmdp.search.search import Search

_EPSILON = float(np.finfo(np.float64).eps)


@dataclass(eq=False)
class Shares:
    """Invariant: `sums` is D·`x`, for the distances D of `items`, and Σx is the run's size.

    The run's own distances are D − `shift`, which at a fixed size changes no ranking.
    """

    search: Search
    items: Items
    shift: float
    x: NDArray[np.float64]
    sums: NDArray[np.float64]
    rows_added: int = 0
    peak: float = 0.0  # no sum has been larger

    @classmethod
    def of_the_best(cls, search: Search) -> "Shares":
        """At the run's best subset."""
        items = items_of(search)
        plain, shift = (items.unadjusted(), items.shift) if items.is_negative_type else (items, 0.0)
        empty = cls(search, plain, shift, np.zeros(search.n), np.zeros(search.n))
        return empty.moved_to(search.best.selected)

    @property
    def size(self) -> int:
        """The size of every subset."""
        return self.search.feasible.max_size

    @property
    def total(self) -> float:
        """½ xᵀDx, which for a whole subset is the sum over its pairs."""
        return float((self.x * self.sums).sum()) / 2

    @property
    def best_total(self) -> float:
        """That of the run's best subset, in D."""
        return self.search.best.value * self.size + self._shift_of_a_total

    @property
    def error(self) -> float:
        """More than rounding can change a total, or the bound that is made of these sums."""
        relative = self.items.metric.rounding_error + _EPSILON * (self.rows_added + 64)
        return 4 * self.size * relative * (self.peak + self.size * abs(self.shift))

    def moved_to(self, x: NDArray) -> "Shares":
        """Other shares, at the cost of one row for each that differs."""
        search, changed = self.search, np.flatnonzero(x != self.x)
        changes = x[changed] - self.x[changed]
        sums = self.sums.copy()
        for sign in (1, -1):  # apart, so that `peak` sees the largest that they get
            rows = changes * sign > 0
            sums += self.items.sums_to(changed[rows], changes[rows], search.threads, search.check)
            self.peak = max(self.peak, float(np.abs(sums).max()))
        search.count(len(changed))
        return replace(
            self, x=x.astype(float), sums=sums, rows_added=self.rows_added + len(changed)
        )

    def within(self, search: Search, kept: Mask) -> "Shares":
        """For a run on these items, among which are all that have a share."""
        items = items_of(search)
        plain = items.unadjusted() if items.is_negative_type else items
        return replace(self, search=search, items=plain, x=self.x[kept], sums=self.sums[kept])

    def offer(self, selected: Mask, total: float) -> None:
        """Hand the run a subset with this total in D."""
        self.search.offer(selected, (total - self._shift_of_a_total) / self.size)

    def bound_by(self, total: float) -> None:
        """Hand the run a bound on the totals in D, with the rounding error of these sums added."""
        self.search.bound_by(Fraction(total + self.error - self._shift_of_a_total) / self.size)

    @property
    def _shift_of_a_total(self) -> float:
        return self.shift * self.size * (self.size - 1) / 2


def items_of(search: Search) -> Items:
    """The run's instance, which the plan has found to be items."""
    assert isinstance(search.instance, Items)
    return search.instance
