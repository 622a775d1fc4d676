"""Runs tabu walks in slices, so that a run sees its clock and Ctrl-C."""

import threading
from typing import NamedTuple

import numpy as np

from mmdp.core.feasible import FeasibleSet
from mmdp.methods.tabu.tally import Tally
from mmdp.methods.tabu.walk import NO_PENALTY, SizePenalty, Walk, advance
from mmdp.search.randomness import Stream, below, new_stream
from mmdp.search.search import Search
from mmdp.search.subset import Subset, move_towards

_ENTRIES_PER_SLICE = 2**25  # a few milliseconds of flips
_ELEMENTS_PER_TENURE = 24  # at its peak, the tenure then covers a third of the smaller side


class LocalOptimum(NamedTuple):
    """Where a search ended, and the flips it took."""

    x: Subset
    flips: int


class Walker(threading.local):
    """Walks on the matrix of `like`. Each thread that uses it gets a `Walk` of its own.

    A walk's tenure is drawn from the upper half of the range up to `tenure`. Subsets are offered to
    the search, unless the matrix is a one-byte copy.
    """

    def __init__(
        self, search: Search, like: Subset, feasible: FeasibleSet, offset: float, tenure: int
    ) -> None:
        self._search, self._longest_tenure = search, tenure
        self._is_exact = like.matrix.itemsize > 1
        self._walk = Walk.allocate(like, feasible, offset)
        self._tally = feasible.quotas and Tally.allocate(feasible.quotas)
        self._included = int(np.count_nonzero(feasible.included))
        self._allowed = int(np.count_nonzero(~feasible.excluded))
        self._slice = min(_ENTRIES_PER_SLICE // search.n, 2**16)

    def improve(self, x: Subset, rng: Stream, depth: int, penalty: SizePenalty = NO_PENALTY) -> int:
        """Walk until `depth` flips in a row gain nothing, and move `x` to the best subset met.

        Returns the number of flips.
        """
        walk, flips, is_finished = self._walk, 0, False
        walk.reset(self._tenure(x.size.item(), rng), penalty)
        while not is_finished:
            is_finished = advance(walk, x, rng, self._slice, depth, self._tally)
            before, flips = flips, walk.flips
            self._search.count(flips - before)
            if self._is_exact and (value := walk.best_value) is not None:
                self._search.offer(walk.best, value)
            self._search.check()
        move_towards(x, walk.best, 1.0, rng)
        return flips

    @property
    def has_met_a_feasible_subset(self) -> bool:
        """On this thread's last walk. It has, unless an int16 sum has wrapped."""
        return self._walk.best_value is not None

    def warm_up(self, like: Subset) -> None:
        """Compile or load the walk that these constraints need, and make no flip."""
        with self._search.off_the_clock():
            advance(self._walk, like, new_stream(0), 0, 0, self._tally)

    def _tenure(self, size: int, rng: Stream) -> int:
        """Short where few elements are inside or outside, or most moves would be tabu."""
        smaller_side = min(size - self._included, self._allowed - size)
        longest = min(smaller_side // _ELEMENTS_PER_TENURE + 1, self._longest_tenure)
        return longest - below(rng, (longest + 1) // 2)
