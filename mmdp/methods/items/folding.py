"""A run on the full matrix of a few items, in which the other members are folded away."""

import math

import numpy as np

from mmdp.core.feasible import FeasibleSet, Mask, Quotas, mask_of
from mmdp.core.instance import unnamed
from mmdp.core.matrix import Matrix
from mmdp.methods.items.shares import Shares
from mmdp.search.part import Part
from mmdp.search.search import Best, Bound


class Folded(Part):
    """The items of `region`. The best subset's other members stay in, and other outsiders out.

    At a fixed size each member has as many partners as any other, so an item's sum to the folded
    members can be spread over its distances. Every total here is then the parent's less a constant.
    `distances` and `gains` are those two parts of the matrix.
    """

    def __init__(self, shares: Shares, feasible: FeasibleSet, region: Mask) -> None:
        """`shares` stand at the best subset, and `feasible` holds every optimal one."""
        search, selected = shares.search, shares.x > 0
        self.holds_the_optimum = not (~region & ~feasible.locked).any()
        super().__init__(search)
        region = region | mask_of(np.flatnonzero(selected)[:2], search.n)  # a subset needs two
        self._shares, self._folded = shares, selected & ~region
        self.elements = np.flatnonzero(region)
        inside = selected[region]
        self._size, self.distances = int(inside.sum()), shares.items.block(self.elements)
        self.gains = shares.sums[region] - self.distances[inside].sum(axis=0)
        self.gains -= self.gains.mean()
        block = self.distances + np.add.outer(self.gains, self.gains) / (self._size - 1)
        np.fill_diagonal(block, 0)
        self.instance = Matrix(matrix=block, scale=1, **unnamed(len(block)))
        own_total = float(block[np.ix_(inside, inside)].sum()) / 2
        self._constant = shares.total - own_total
        self.best, self.bound = Best(own_total / self._size, inside, search.best.seconds), math.inf
        quotas = feasible.quotas
        if quotas:
            taken = quotas.counts(self._folded)
            quotas = Quotas(quotas.group[region], quotas.least - taken, quotas.most - taken)
        sides = feasible.included[region], feasible.excluded[region]
        self.feasible = FeasibleSet.of(self._size, self._size, *sides, quotas)

    def stop_if_proven(self) -> None:
        self.parent.stop_if_proven()

    def _keep(self, best: Best) -> None:
        self.best, selected = best, self._folded.copy()
        selected[self.elements] = best.selected
        self._shares.offer(selected, self._constant + best.value * self._size)

    def _lower_bound_to(self, bound: Bound) -> None:
        self.bound = min(self.bound, bound)
        if self.holds_the_optimum and bound < math.inf:
            self._shares.bound_by(self._constant + float(bound) * self._size)
