"""The search: climbs from fresh starts, and ever longer ones from the best sample, in turn.

A step of a climb surveys all elements, gathers the promising ones in a pool, and walks on that.
So the cost of a move does not grow with the number of elements.
"""

from collections.abc import Callable

import numpy as np

from mmdp.core.instance import Positions
from mmdp.methods.spread.farthest_first import farthest_first
from mmdp.methods.spread.pool import Pool, promising, shares
from mmdp.methods.spread.sample import Sample
from mmdp.methods.spread.survey import Survey
from mmdp.methods.spread.walk import REACH
from mmdp.search.randomness import below, new_stream

_SHARE_OF_BEST = 0.3  # work on climbs from the best, for each unit on the others
_START_CANDIDATES = 100  # a member
_NARROWEST, _WIDEST = 768, 16_384  # elements of a pool
_VETERANS = 512
_MOVES, _MOST_MOVES = 700, 50_000  # a member and in all, that a walk makes with no improvement


class Searcher:
    """It goes on where it left off, each time that it is run."""

    def __init__(self, sample: Sample) -> None:
        self.sample, self._rng = sample, new_stream(sample.search.seed)
        self.improved_at = sample.work
        self._unit = self._unit_at(sample.members, sample.value)
        self._survey: Survey | None = None
        self._veterans = np.zeros(0, np.intp)  # the members that climbs ended with, the latest last
        self._work_on_best = self._work_on_starts = 0.0
        self._failures = 0  # of climbs from the best

    def run(self, is_over: Callable[[], bool]) -> None:
        """Search until `is_over` says so."""
        sample = self.sample
        while not is_over():
            before, best = sample.work, sample.spread[0]
            if self._work_on_best <= self._work_on_starts * _SHARE_OF_BEST:
                self._climb(sample.members, 1.5 ** min(self._failures, 8), is_over)
                self._work_on_best += sample.work - before
                self._failures += 1
            else:
                candidates = sample.some_candidates(
                    _START_CANDIDATES * sample.size, below(self._rng, 2**30)
                )
                start = farthest_first(sample, candidates, below(self._rng, len(candidates)))
                self._climb(start, 1, is_over)
                self._work_on_starts += sample.work - before
            if sample.spread[0] > best:
                self._failures = 1

    def settle(self, members: Positions, nearby: Positions | None = None) -> Survey:
        """Push the members apart, among `nearby` at first, until they cover. Then offer them."""
        sample = self.sample
        while True:
            if nearby is not None:
                near = Survey(
                    sample, members, 0.0, np.r_[members, nearby[~np.isin(nearby, members)]]
                )
                near.push_apart()
                members = near.members
            spread = sample.spread_of(members)
            survey = self._survey_of(members, spread[0][0])
            if nearby is not None and (survey.covers or sample.feasible.quotas):
                break
            nearby = survey.roomiest()
        if spread[0] > sample.spread[0]:
            self.improved_at = sample.work
        sample.offer(members, spread)
        return survey

    def _climb(self, members: Positions, effort: float, is_over: Callable[[], bool]) -> None:
        """Improve a subset until a pool brings nothing. `effort` widens pools and walks."""
        sample = self.sample
        level = sample.spread_of(members)[0]
        self._unit = self._unit_at(members, level[0])
        survey = self._survey_of(members, level[0])
        width = max(_NARROWEST, 10 * sample.free, sample.survey_work**0.5 / 7) * effort**0.5
        width = int(min(width, max(_WIDEST, 4 * sample.free)))
        while not is_over():
            elements = promising(survey, width, self._rng)
            elements = np.r_[elements, self._veterans[~np.isin(self._veterans, elements)]]
            moves = effort * min(_MOVES * sample.free, _MOST_MOVES)
            patience = sample.survey_work + moves * (200 + len(elements) / 4)
            found = Pool(sample, elements, level, self._unit).improve(self._rng, patience, is_over)
            if found is None:
                break
            level = sample.spread_of(found)[0]
            if level >= sample.spread[0]:
                survey = self.settle(found, elements)
                level = sample.spread_of(survey.members)[0]
            else:
                survey = self._survey_of(found, level[0])
        free = survey.members[len(sample.forced) :]
        self._veterans = np.r_[self._veterans[~np.isin(self._veterans, free)], free][-_VETERANS:]

    def _survey_of(self, members: Positions, value: float) -> Survey:
        if self._survey is None or not np.array_equal(self._survey.members, members):
            self._survey = Survey(self.sample, members, value + REACH * self._unit)
        return self._survey

    def _unit_at(self, members: Positions, value: float) -> float:
        """How far from `value` the distances below it typically are, or else those above."""
        candidates, some_members = self.sample.candidates, members[-64:]
        others = candidates[(shares(self._rng, 512) * len(candidates)).astype(np.intp)]
        gaps = self.sample.between(some_members, others)[some_members[:, None] != others] - value
        nearer, farther = -gaps[gaps < 0], gaps[gaps > 0]
        return float(np.median(nearer if len(nearer) else farther if len(farther) else [1.0]))
