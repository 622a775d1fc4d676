"""What tabu and memetic share: the matrix made ready, and tabu search on it."""

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import Mask
from mmdp.core.rounding import exact_sum
from mmdp.methods.tabu.construction import (
    best_pair_is_optimal,
    best_partners,
    greedy_subset,
    random_subset,
)
from mmdp.methods.tabu.rivals import exchange_rivals, rival_pairs
from mmdp.methods.tabu.tally import sorted_by_group
from mmdp.methods.tabu.walk import key_offset
from mmdp.methods.tabu.walker import LocalOptimum, Walker
from mmdp.search.penalties import softened
from mmdp.search.randomness import Stream
from mmdp.search.search import Proven, Search
from mmdp.search.subset import Subset, move_towards

_TENURE = 18  # Lai and Hao's 15 is within the range drawn
_SECOND_LOOK_DEPTH = 50


class TabuSearch:
    """One run's matrix, shared by its threads. Making it offers a greedy subset, and ends the run
    if no other can be better.

    `ranking` lists the elements that may be chosen, by the distance to their best partners.
    """

    def __init__(self, search: Search) -> None:
        self.search = search = sorted_by_group(search)
        self.feasible = feasible = search.feasible
        matrix = search.matrix
        self.partners = best_partners(matrix, feasible.excluded)
        allowed = np.flatnonzero(~feasible.excluded)
        distances = matrix[allowed, self.partners[allowed]].astype(float)
        self.ranking = allowed[np.argsort(-distances, kind="stable")]
        greedy, value = greedy_subset(matrix, feasible, self.ranking[0])
        search.offer(greedy, value)
        included = int(feasible.included.sum())
        has_no_choice = feasible.min_size == len(allowed) or feasible.max_size == included
        if has_no_choice or best_pair_is_optimal(matrix, feasible):
            search.bound_by(exact_sum(matrix[np.ix_(greedy, greedy)]) / (2 * feasible.min_size))
            raise Proven
        self.empty = Subset.empty(softened(matrix, search.n, min(value, 0) * feasible.max_size))
        self._walker = Walker(search, self.empty, feasible, key_offset(self.empty.matrix), _TENURE)
        if feasible.quotas:
            self._walker.warm_up(self.empty)
        self._rivals = rival_pairs(matrix, distances.max(), feasible)
        with search.off_the_clock():
            self._exchange_rivals(self.empty)

    def movable_sides(self, x: Subset) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The elements that may leave `x`, and those that may join it."""
        movable = ~self.feasible.locked
        return np.flatnonzero(x.selected & movable), np.flatnonzero(~x.selected & movable)

    def restart(self, rng: Stream, size: int, depth: int) -> LocalOptimum:
        """Tabu search from a random subset of about this size."""
        return self.improve(self.empty, random_subset(self.feasible, size, rng), rng, depth)

    def improve(self, near: Subset, selected: Mask, rng: Stream, depth: int) -> LocalOptimum:
        """Walk from `selected`, of any size, until `depth` flips in a row find nothing better.

        `near` is any subset. The fewer elements it differs in, the sooner the walk begins.
        """
        x = near.copy()
        move_towards(x, selected, 1.0, rng)
        flips = self._walker.improve(x, rng, depth)
        # An improving flip may have been tabu at the best subset: then look again from there.
        while len(self._rivals) or ((x.potential > x.value) != x.selected).any():
            previous = x.copy()
            flips += self._exchange_rivals(x)
            flips += self._walker.improve(x, rng, min(depth, _SECOND_LOOK_DEPTH))
            if not x.beats(previous):
                break
        return LocalOptimum(x, flips)

    def _exchange_rivals(self, x: Subset) -> int:
        flips = exchange_rivals(x, self._rivals) if len(self._rivals) else 0
        self.search.count(flips)
        return flips
