"""Starts that reach every group of a clustered matrix.

Random starts meet a basin in proportion to its width, and so miss a small tight group or one of
many. Growing a subset from one element and its best partner finds that element's own group.
"""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from mmdp.methods.tabu.stopping import StagnationRule
from mmdp.methods.tabu.tabu_search import TabuSearch
from mmdp.search.randomness import new_stream
from mmdp.search.subset import Subset

_DEPTH = 10
_KEPT = 3
# What the growing may cost, in flips. Where there are groups, it pays for itself by the elements
# that it covers. Where there are none, it soon runs into debt, and goes on at a trickle.
_ALLOWANCE, _PER_COVERED_ELEMENT, _SHARE_OF_RUN = 3000, 4, 0.015


class Coverage:
    """Grows a local optimum from each element once, as far as that pays.

    It takes in turn an element that no local optimum so far contains, and any element. Those with
    the largest distance to a partner go first.
    """

    def __init__(self, tabu: TabuSearch, stopping: StagnationRule) -> None:
        self._tabu, self._stopping = tabu, stopping
        self._covered = np.zeros(tabu.search.n, bool)
        self._seeds = self._seed_order()
        self._rng = new_stream(tabu.search.seed, -1)
        self._spent = 0
        self._best: dict[float, Subset] = {}

    def grow(self, allowance: int = _ALLOWANCE, depth: int = _DEPTH) -> None:
        """Grow what the run can now afford. The stopping rule is told of a new best subset."""
        tabu, budget = self._tabu, allowance + _SHARE_OF_RUN * self._stopping.flips
        while self._spent < budget + _PER_COVERED_ELEMENT * np.count_nonzero(self._covered):
            if (seed := next(self._seeds, None)) is None:
                return
            start = tabu.feasible.included.copy()
            start[[seed, tabu.partners[seed]]] = True
            x, flips = tabu.improve(tabu.empty, start, self._rng, depth)
            self._covered |= x.selected
            self._spent += flips
            self._stopping.note_if_best(x, flips)
            self._best[x.value] = x
            if len(self._best) > _KEPT:
                del self._best[min(self._best)]

    def take_best(self) -> list[Subset]:
        """The best few local optima that have been grown since the last call, best first."""
        best, self._best = self._best, {}
        return [best[value] for value in sorted(best, reverse=True)]

    def _seed_order(self) -> Iterator[int]:
        ranking, used = self._tabu.ranking.tolist(), set()
        uncovered = (seed for seed in ranking if seed not in used and not self._covered[seed])
        unused = (seed for seed in ranking if seed not in used)
        for queue in cycle((unused, uncovered)):
            if (seed := next(queue, None)) is not None:
                used.add(seed)
                yield seed
            elif queue is unused:
                return
