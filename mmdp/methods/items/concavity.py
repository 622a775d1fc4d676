"""Bounds the total by concavity, and decides the items that are far from the threshold.

For distances of negative type, f(x) = ½ xᵀDx is concave where Σx is fixed. So with g = Dx at any
such x, no subset y has a total above g·y − f(x), and the best y for that is the items with the
highest g. Steps on x lower this bound. An item is decided if changing its side costs more of g·y
than the bound is above the best total.
"""

import math

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import FeasibleSet, Mask, mask_of
from mmdp.methods.items.shares import Shares
from mmdp.methods.items.steps import best_partners, raised
from mmdp.search.part import Part
from mmdp.search.search import Search

_SETTLED = 0.01  # of the gap to the best total; no more can be gained by further steps
_LEAST_ROUNDS, _MEMBERS_PER_ROUND = 40, 100
_WORTH_DROPPING = 0.7  # a smaller table is made once this share of the items is left


class Concavity:
    """`feasible` holds every optimal subset, and the best so far, among the items of `search`.

    `margins` says for each item how much lower the bound is for subsets with it on the other side.
    """

    def __init__(self, search: Search) -> None:
        self._whole, self.feasible = search, search.feasible
        self.shares = Shares.of_the_best(Part(search))
        self.margins = np.zeros(search.n)

    @property
    def search(self) -> Search:
        """The run on the items that are not dropped yet."""
        return self.shares.search

    def tighten(self) -> None:
        """Take steps until the bound is about as low as it gets. Each round offers a subset."""
        for _ in range(_LEAST_ROUNDS + self.shares.size // _MEMBERS_PER_ROUND):
            bound, shares = self.decide(), self.shares
            if bound - shares.total <= max(_SETTLED * (bound - shares.best_total), shares.error):
                return
            self.shares = shares.moved_to(raised(shares))
            self._offer_rounded()
        self.decide()

    def decide(self) -> float:
        """Bound the run, decide the items that can be, and return the bound on the total."""
        shares, feasible = self.shares, self.feasible
        top = feasible.first_of(np.argsort(-shares.sums, kind="stable"), shares.size)
        bound = float(shares.sums[top].sum()) - shares.total
        shares.bound_by(bound)
        self.margins = _margins(shares.sums, top, feasible)
        is_decided = self.margins > bound - shares.best_total + 2 * shares.error
        sides = feasible.included | (is_decided & top), feasible.excluded | (is_decided & ~top)
        self.feasible = FeasibleSet.of(shares.size, shares.size, *sides, feasible.quotas)
        self.search.report_left(int(np.count_nonzero(~self.feasible.excluded)))
        self.search.report_proof(None)
        self._drop(self.feasible.excluded & (shares.x == 0))
        return bound

    def _drop(self, useless: Mask) -> None:
        old = self.search
        assert isinstance(old, Part)
        kept = ~useless | old.best.selected
        if kept.mean() < _WORTH_DROPPING:
            part = Part(self._whole, mask_of(old.elements[kept], self._whole.n), -math.inf)
            self.shares, self.margins = self.shares.within(part, kept), self.margins[kept]
            self.feasible = self.feasible.within(np.flatnonzero(kept))

    def _offer_rounded(self) -> None:
        """The items with the largest shares. Their total follows from the few that differ."""
        shares = self.shares
        holders = np.flatnonzero(shares.x > 0)
        ranking = holders[np.argsort(-shares.x[holders], kind="stable")]
        selected = self.search.feasible.first_of(ranking, shares.size)
        changed = np.flatnonzero(selected != shares.x)
        change = selected[changed] - shares.x[changed]
        own = shares.items.within(changed).sums_to(
            np.arange(len(changed)), change, 1, self.search.check
        )
        shares.offer(
            selected, shares.total + float((change * (shares.sums[changed] + own / 2)).sum())
        )


def _margins(sums: NDArray, top: Mask, feasible: FeasibleSet) -> NDArray[np.float64]:
    """The best subset with one item on the other side is one exchange away from `top`."""
    group = feasible.quotas.group if feasible.quotas else None
    members, outsiders = top & ~feasible.locked, ~(top | feasible.locked)
    may_leave, may_enter = feasible.may_leave(top), feasible.may_enter(top)
    weakest = -best_partners(-sums, members, may_leave, may_enter, group)
    strongest = best_partners(sums, outsiders, may_enter, may_leave, group)
    return np.where(feasible.locked, np.inf, np.where(top, sums - strongest, weakest - sums))
