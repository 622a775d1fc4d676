"""Search on sparse rows, for when too many elements are left for a full matrix."""

from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from mmdp.methods.network.annealing import Candidate, work_of_a_sweep
from mmdp.methods.network.breeding import Breeding, Plan
from mmdp.methods.network.cuts import best_part
from mmdp.methods.network.graph import Graph
from mmdp.methods.network.growth import grow_groups
from mmdp.methods.network.peeling import core, peel
from mmdp.methods.network.reduction import Reduction
from mmdp.methods.network.regions import strong_core
from mmdp.search.part import Part
from mmdp.search.randomness import new_stream
from mmdp.search.search import Search

_FIRST_WORK, _FIRST_SWEEPS = 2 * 10**8, 300  # the first epoch ends at either
# From one epoch to the next, the work grows so much, or more where it only makes annealing longer.
_GROWTH, _LENGTHENING = 2.25, 8
_DEFAULT_WORK, _DEFAULT_SWEEPS = 3 * 10**9, 22_000  # the default rule ends at either
_PATIENCE, _PATIENCE_PER_SWEEP = 2500, 10  # or sooner, by the sweeps that the best subset took
_SHARE_OF_TIME_LEFT = 0.85
_WIDENING = 0.9  # of the threshold for the core that is searched, from one epoch to the next
_MOST_COMMUNITIES, _COMMUNITY_ENTRIES = 64, 10**7
_MOST_POOR, _POOR_SHARE = 2, 0.75  # peeling again ends after so many groups below this share of λ


class SparseSearch:
    """Peeled and grown groups, and then epochs of breeding with ever more work."""

    def __init__(self, left: Reduction) -> None:
        self._left = left
        self._streams = (new_stream(left.search.seed, task) for task in count())
        self._sweeps = self._sweeps_at_best = self._work = self._seconds = 0.0  # of one thread
        self._longest = 0.0  # the sweeps of any epoch
        self._last: Candidate | None = None

    def rounds(self, is_endless: Callable[[], bool]) -> Iterator[None]:
        """Yield after each step, so that the caller can shrink.

        The rounds end by the default rule, which counts work, unless `is_endless` says otherwise.
        """
        left = self._left
        self._peel_communities()
        grow_groups(left, left.graph.clipped(), next(self._streams))
        yield
        for epoch in count(1):
            kept = strong_core(left, _WIDENING**epoch)
            graph = left.graph.induced(kept)
            if not (plan := self._next_plan(graph, is_endless())):
                return
            self._breed(Part(left.search, kept), graph, plan)
            yield

    @property
    def _search(self) -> Search:
        return self._left.search

    def _next_plan(self, graph: Graph, is_endless: bool) -> Plan | None:
        """An epoch that can end in time, and is longer than any before or else only reheats."""
        n, per_sweep = len(graph), work_of_a_sweep(graph)
        if not self._longest:
            return Plan.within(min(_FIRST_SWEEPS, _FIRST_WORK / per_sweep), n)
        if is_endless:
            work = _SHARE_OF_TIME_LEFT * self._search.seconds_left / self._seconds * self._work
            affordable = work / per_sweep
        else:
            patience = min(_PATIENCE + _PATIENCE_PER_SWEEP * self._sweeps_at_best, _DEFAULT_SWEEPS)
            affordable = min((_DEFAULT_WORK - self._work) / per_sweep, patience - self._sweeps)
        if affordable < self._longest:
            reheat = Plan.within(
                min(affordable, self._longest / _LENGTHENING), n, starts_afresh=False
            )
            return reheat if is_endless else None
        if Plan.within(sweeps := _LENGTHENING * self._longest, n).crossings:
            return Plan.within(min(_GROWTH * self._longest, affordable), n)
        return Plan.within(sweeps if affordable > _LENGTHENING * sweeps else affordable, n)

    def _breed(self, part: Part, graph: Graph, plan: Plan) -> None:
        left, search = self._left, self._search
        began, before = search.wall_seconds, left.value
        self._last = Breeding(part, graph, plan, self._streams).run(self._last)
        self._seconds += search.wall_seconds - began
        self._sweeps += plan.cost
        self._work += plan.cost * work_of_a_sweep(graph)
        self._longest = max(self._longest, plan.cost)
        left.offer(best_part(search, left.graph, search.best.selected))
        if left.value > before:
            self._sweeps_at_best = self._sweeps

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
