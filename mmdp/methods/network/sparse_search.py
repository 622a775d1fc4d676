"""Search on sparse rows, for when too many elements are left for a full matrix."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from mmdp.core.feasible import Mask
from mmdp.methods.network.annealing import Annealing
from mmdp.methods.network.cuts import best_part
from mmdp.methods.network.growth import grow_groups
from mmdp.methods.network.peeling import core, peel, smallest
from mmdp.methods.network.reduction import Reduction
from mmdp.search.randomness import new_stream
from mmdp.search.search import Search
from mmdp.search.threads import run_in_order


class Trial(NamedTuple):
    """A way to anneal: from the best subset or from all the elements, and with what surcharge."""

    from_best: bool
    surcharge: float


_TRIALS = (*(Trial(False, surcharge) for surcharge in (0.0, 0.3, 0.6, 1.0, 1.5)), Trial(True, 0.3))
# A race has three rounds: how many trials take part in each, and their sweeps in the first race.
_RACE = ((6, 25), (2, 150), (1, 900))
_LENGTHENING = 8  # from one race to the next
_LEAST_SWEEPS = 10
# The default rule counts work: a sweep costs one unit for each element, and for each 16 entries.
_ENTRIES_PER_UNIT = 16
_DEFAULT_WORK, _DEFAULT_SWEEPS = 3 * 10**8, 50_000
_SHARE_OF_TIME_LEFT = 0.85  # for the last round, which is of little use unless it ends
_MOST_COMMUNITIES, _COMMUNITY_ENTRIES = 64, 10**7
_MOST_POOR, _POOR_SHARE = 2, 0.75  # peeling again ends after so many groups below this share of λ


class SparseSearch:
    """Races of annealing runs, in which the ways that do best get ever more sweeps."""

    def __init__(self, left: Reduction) -> None:
        self._left = left
        self._streams = (new_stream(left.search.seed, task) for task in count())
        self._work, self._seconds = 0, 0.0  # of one thread's annealing so far

    def rounds(self) -> Iterator[None]:
        """Yield after each round, so that the caller can shrink.

        With no time limit, the rounds end when a fixed amount of work is done.
        """
        left, is_endless = self._left, self._search.limits.time_limit is not None
        self._peel_communities()
        for race in count():
            grow_groups(left, left.graph.clipped(), next(self._streams))
            yield
            trials = list(_TRIALS)
            for entrants, first_sweeps in _RACE:
                sweeps = first_sweeps * _LENGTHENING**race
                affordable = self._affordable_sweeps() / entrants
                if affordable < _LEAST_SWEEPS and not is_endless:
                    return
                is_last = entrants == 1 and affordable < 2 * _LENGTHENING * sweeps
                if is_last or affordable < sweeps:
                    sweeps = max(int(affordable), _LEAST_SWEEPS)
                trials = self._round(trials[:entrants], sweeps)
                yield
            if is_last and not is_endless:
                return

    def neighbourhood(self, size: int) -> Mask:
        """About `size` elements: the best subset, its closest outsiders, and the graph's core."""
        search, positive = self._search, self._left.graph.positive
        region = search.best.selected.copy()
        late = peel(search, positive, search.feasible).removed_at
        share = (min(size, search.n) - int(region.sum())) // 3
        for by_closeness in (True, True, False) if share > 0 else ():
            outside = np.flatnonzero(~region)
            merit = positive.sums_to(region) if by_closeness else late
            region[outside[smallest(-merit[outside], share)]] = True
        return region

    @property
    def _search(self) -> Search:
        return self._left.search

    @property
    def _work_per_sweep(self) -> int:
        return self._search.n + len(self._left.graph.weights) // _ENTRIES_PER_UNIT

    def _affordable_sweeps(self) -> float:
        search, per_sweep = self._search, self._work_per_sweep
        if search.limits.time_limit is None:
            return (min(_DEFAULT_WORK, _DEFAULT_SWEEPS * per_sweep) - self._work) / per_sweep
        if not self._seconds:
            return math.inf
        return _SHARE_OF_TIME_LEFT * search.seconds_left / self._seconds * self._work / per_sweep

    def _round(self, trials: list[Trial], sweeps: int) -> list[Trial]:
        """Anneal in each way, once for each thread. Returns the trials, best first."""
        left, search = self._left, self._search
        annealing, found = Annealing(search, left.graph.clipped()), list[Mask]()
        starts = {True: search.best.selected, False: np.ones(search.n, bool)}
        tasks = (
            partial(annealing.anneal, starts[from_best], surcharge, sweeps, next(self._streams))
            for from_best, surcharge in trials * search.threads
        )
        began = search.wall_seconds
        run_in_order(search, tasks, found.append)
        self._seconds += search.wall_seconds - began
        self._work += len(trials) * sweeps * self._work_per_sweep
        ranking = sorted(range(len(found)), key=lambda k: -left.graph.value(found[k]))
        left.offer(found[ranking[0]])
        left.offer(best_part(search, left.graph, found[ranking[0]]))
        return list(dict.fromkeys(trials[k % len(trials)] for k in ranking))

    def _peel_communities(self) -> None:
        """Peel again without the groups found so far, which may have hidden their enemies."""
        left, search, feasible = self._left, self._search, self._search.feasible
        graph, rest, found = left.graph, np.ones(search.n, bool), search.best.selected
        poor, rounds = 0, _COMMUNITY_ENTRIES // max(len(graph.weights), 1) + 1
        for rounds_left in reversed(range(min(rounds, _MOST_COMMUNITIES))):
            left.offer(found := best_part(search, graph, found))
            poor += graph.value(found) < _POOR_SHARE * left.value
            if poor == _MOST_POOR or not rounds_left:
                return
            threshold = np.where(rest & ~found, float(left.value), np.inf)
            rest = core(search, graph.positive, threshold, feasible.included)
            if rest.sum() < feasible.min_size or (rest == feasible.included).all():
                return
            found = rest.copy()
            found[rest] = peel(search, graph.induced(rest), feasible.within(rest.nonzero()[0])).best
