"""The search: climbs from fresh starts, and ever longer ones from the best sample, in turn.

A step of a climb surveys all elements, gathers the promising ones in a pool, and walks on that.
So the cost of a move does not grow with the number of elements.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from mmdp.core.instance import Positions
from mmdp.methods.spread.farthest_first import farthest_first
from mmdp.methods.spread.pool import Pool, promising, shares
from mmdp.methods.spread.sample import SECOND, Sample
from mmdp.methods.spread.survey import Survey
from mmdp.methods.spread.walk import REACH
from mmdp.search.randomness import below, new_stream

_SHARE_OF_BEST = 0.3  # work on climbs from the best, for each unit on the others
_START_CANDIDATES = 100  # a member
_NARROWEST, _WIDEST = 768, 16_384  # elements of a pool
_WIDTH = 20  # a member
_VETERANS = 512
_SHARE_OF_VETERANS = 0.4  # in a fresh climb; with all, it would only fall back into the same basin
_MOVES, _MOST_MOVES = 700, 50_000  # a member and in all, that a walk makes with no improvement


class Searcher:
    """It goes on where it left off, each time that it is run."""

    def __init__(self, sample: Sample) -> None:
        self.sample, self._rng = sample, new_stream(sample.search.seed)
        self.improved_at = sample.work
        self._unit = self._unit_at(sample.members, sample.value)
        self._survey: Survey | None = None
        self._veterans = np.zeros(0, np.intp)  # the members that climbs ended with; they join pools
        self._steps = self._climb_for_ever()
        self._is_over: Callable[[], bool] = lambda: True

    def run(self, is_over: Callable[[], bool]) -> None:
        """Search until `is_over` says so."""
        self._is_over = is_over
        while not is_over():
            next(self._steps)

    def settle(self, members: Positions, nearby: Positions | None = None) -> Positions:
        """Push the members apart among `nearby`, make them cover all elements, and offer them."""
        sample = self.sample
        if nearby is None:
            nearby = self._survey_of(members).roomiest()
        near = Survey(sample, members, 0.0, _joined(members, nearby))
        near.push_apart()
        survey = self._survey_of(near.members)
        if not sample.feasible.quotas:
            survey.cover()
        members = survey.members.copy()
        if (spread := sample.spread_of(members))[0] > sample.spread[0]:
            self.improved_at = sample.work
        sample.offer(members, spread)
        return members

    def _climb_for_ever(self) -> Iterator[None]:
        sample, failures, credit = self.sample, 0, 0.0
        while True:
            before, best = sample.work, sample.spread[0]
            if credit >= 0:
                yield from self._climb(sample.members, 1.5 ** min(failures, 8))
                failures, credit = failures + 1, credit - (sample.work - before)
            else:
                offset = below(self._rng, 2**30)
                candidates = sample.some_candidates(_START_CANDIDATES * sample.size, offset)
                yield from self._climb(farthest_first(sample, candidates, offset % len(candidates)))
                credit += _SHARE_OF_BEST * (sample.work - before)
            if sample.spread[0] > best:
                failures = 1

    def _climb(self, members: Positions, effort: float = 1) -> Iterator[None]:
        """Improve a subset until a pool brings nothing. `effort` widens pools and walks."""
        sample = self.sample
        self._unit = self._unit_at(members, sample.spread_of(members)[0][0])
        width = max(_NARROWEST, _WIDTH * sample.free, sample.survey_work**0.5 / 7) * effort**0.5
        width = int(min(width, max(_WIDEST, 4 * sample.free)))
        moves = effort * min(_MOVES * sample.free, _MOST_MOVES)
        share = 1 if members is sample.members else _SHARE_OF_VETERANS
        veterans, is_stuck = self._veterans[shares(self._rng, len(self._veterans)) < share], False
        while not is_stuck:
            pool = _joined(promising(self._survey_of(members), width, self._rng), veterans)
            found = self._walk(pool, sample.survey_work + moves * (200 + len(pool) / 4))
            if found is None:
                is_stuck = not self._is_over()
            else:
                is_best = sample.spread_of(found)[0] >= sample.spread[0]
                members = self.settle(found, pool) if is_best else found
            yield
        self._veterans = _joined(members[len(sample.forced) :], self._veterans)[:_VETERANS]

    def _walk(self, elements: Positions, patience: float) -> Positions | None:
        """A better subset than the one that these elements start with, if a walk finds one."""
        sample, best = self.sample, None
        to_settle = (sample.survey_work + 20 * sample.size * len(elements)) / SECOND

        def is_over() -> bool:  # what it has found must be handed in before the time is up
            return self._is_over() or sample.search.seconds_left < to_settle < time_at_start

        time_at_start = sample.search.seconds_left
        while True:
            pool = Pool(sample, elements, self._unit)
            if (found := pool.improve(self._rng, patience, is_over)) is None:
                return best
            if not pool.is_outgrown:
                return found
            best, elements = found, _joined(found, elements)

    def _survey_of(self, members: Positions) -> Survey:
        if self._survey is None or not np.array_equal(self._survey.members, members):
            reach = self.sample.spread_of(members)[0][0] + REACH * self._unit
            self._survey = Survey(self.sample, members, reach)
        return self._survey

    def _unit_at(self, members: Positions, value: float) -> float:
        """How far from `value` the distances below it typically are, or else those above."""
        candidates, some_members = self.sample.candidates, members[-64:]
        others = candidates[(shares(self._rng, 512) * len(candidates)).astype(np.intp)]
        gaps = self.sample.between(some_members, others)[some_members[:, None] != others] - value
        nearer, farther = -gaps[gaps < 0], gaps[gaps > 0]
        return float(np.median(nearer if len(nearer) else farther if len(farther) else [1.0]))


def _joined(first: Positions, second: Positions) -> NDArray[np.intp]:
    return np.r_[first, second[~np.isin(second, first)]]
