"""One epoch of memetic search on sparse rows: fresh starts, crossover, and reheating the best."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from mmdp.methods.memetic.population import Population
from mmdp.methods.network.annealing import Annealing, Candidate
from mmdp.methods.network.graph import Graph
from mmdp.methods.network.replicas import REPLICAS
from mmdp.search.randomness import Stream, below, uniform
from mmdp.search.search import Search
from mmdp.search.threads import run_in_order


class Recipe(NamedTuple):
    """The first temperature, a share of the epoch's sweeps, and how far a surcharge may move."""

    hot: float
    share: float
    change: float


_START = Recipe(0.22, 1.0, 0.15)
_CROSSOVER = Recipe(0.11, 0.3, 0.2)
_REHEAT = Recipe(0.09, 0.3, 0.3)
_SURCHARGES = (0.1, 1.4)  # the range that starts try
_BATCHES_PER_START = 3  # of crossings, and of reheats
_MOST_STARTS, _ELEMENTS_PER_SWEEP = 8, 12  # a start gets n / 12 sweeps for each batch of them
_ELEMENTS_PER_SWEEP_TO_CROSS = 50  # after fewer sweeps, starts are too poor to be worth crossing
_LEAST_SWEEPS, _SWEEPS_PER_REHEAT = 10, 60
_SWEEPS_PER_RESULT = 5  # scoring and splicing one cost about two sweeps


class Plan(NamedTuple):
    """An epoch's batches of each kind, and the sweeps of a start."""

    starts: int
    crossings: int
    reheats: int
    sweeps: int

    @classmethod
    def within(cls, cost: float, n: int, *, starts_afresh: bool = True) -> "Plan":
        """A large network needs long annealing before it gains from a population."""
        sweeps = max(cost, 0) / (1 + _BATCHES_PER_START * (_CROSSOVER.share + _REHEAT.share))
        starts = min(max(round(math.sqrt(sweeps * _ELEMENTS_PER_SWEEP / n)), 1), _MOST_STARTS)
        if not starts_afresh:
            plan = cls(0, 0, 1, 0)
        elif sweeps * _ELEMENTS_PER_SWEEP_TO_CROSS < n:
            plan = cls(1, 0, min(int(sweeps / _SWEEPS_PER_REHEAT), _BATCHES_PER_START), 0)
        else:
            plan = cls(starts, _BATCHES_PER_START * starts, _BATCHES_PER_START * starts, 0)
        return plan._replace(sweeps=max(round(cost / plan._replace(sweeps=1).cost), _LEAST_SWEEPS))

    @property
    def cost(self) -> float:
        """In sweeps."""
        shares = self.starts + self.crossings * _CROSSOVER.share + self.reheats * _REHEAT.share
        return shares * self.sweeps


class Breeding:
    """Every subset that it makes is spliced with the best one, which is offered when it gains.

    `graph` is that of the elements of `search`.
    """

    def __init__(self, search: Search, graph: Graph, plan: Plan, streams: Iterator[Stream]) -> None:
        self._search, self._graph, self._plan = search, graph, plan
        self._streams, self._rng = streams, next(streams)
        self._annealing = Annealing(search, graph.clipped())
        self._best = self._annealing.best

    def run(self, last: Candidate | None) -> Candidate:
        """Start from all the elements, cross the results, and reheat the best few.

        `last` is what the epoch before returned: its best subset, whose prices are a guide.
        """
        plan, threads = self._plan, self._search.threads
        surcharges = np.linspace(*_SURCHARGES, REPLICAS).tolist()
        everything = self._best._replace(selected=np.ones(self._search.n, bool), value=0.0)
        if last:
            surcharges[1::2] = [last.surcharge] * (REPLICAS // 2)
            if len(last.tolls) == len(self._best.tolls):
                self._best = self._best._replace(surcharge=last.surcharge, tolls=last.tolls)
        starts, members = [everything._replace(surcharge=x) for x in surcharges], list[Candidate]()
        self._perform(_START, [starts] * plan.starts * threads, lambda _, x: members.append(x))
        if members and not last:
            leader = max(members, key=lambda x: x.value)
            self._best = self._best._replace(surcharge=leader.surcharge, tolls=leader.tolls)
        if plan.crossings and len(members) > 1:
            members = self._breed(members, plan.crossings * threads)
            self._reheat(members[: (plan.reheats - 1) * threads])
        for _ in range(1 if plan.crossings else plan.reheats):
            self._perform(_REHEAT, [[self._best] * REPLICAS] * threads, lambda *_: None)
        return self._best

    def _breed(self, members: list[Candidate], batches: int) -> list[Candidate]:
        population = Population(members, batches * REPLICAS)
        children = (
            [self._crossed(*population.parents(self._rng)) for _ in range(REPLICAS)]
            for _ in range(batches)
        )
        self._perform(_CROSSOVER, children, lambda _, x: population.admit(x))
        return population.ranked()

    def _reheat(self, members: list[Candidate]) -> None:
        """Splice each with its own close relatives, to reach the bottom of its basin."""
        bottoms = list(members)

        def splice(batch: int, x: Candidate) -> None:
            bottoms[batch] = self._annealing.spliced(bottoms[batch], x)

        self._perform(_REHEAT, ([x] * REPLICAS for x in members), splice)
        self._keep_best_of(bottoms)

    def _crossed(self, first: Candidate, second: Candidate) -> Candidate:
        coins = np.random.PCG64(below(self._rng, 2**31)).random_raw(len(first.selected) // 8 + 1)
        heads = coins.astype("<u8").view(np.int8)[: len(first.selected)] < 0
        return first._replace(selected=first.selected ^ heads & (first.selected ^ second.selected))

    def _perform(
        self,
        recipe: Recipe,
        batches: Iterable[list[Candidate]],
        keep: Callable[[int, Candidate], None],
    ) -> None:
        """Anneal each batch, and give `keep` the feasible results with their batch's number."""
        sweeps = round(recipe.share * self._plan.sweeps)
        wanted = REPLICAS if self._plan.crossings else sweeps // _SWEEPS_PER_RESULT + 1

        def task(number: int, starts: list[Candidate], rng: Stream) -> tuple[int, list[Candidate]]:
            changes = (uniform(rng, -recipe.change, recipe.change) for _ in starts)
            pairs = zip(starts, changes, strict=True)
            starts = [x._replace(surcharge=max(x.surcharge + change, 0)) for x, change in pairs]
            return number, self._annealing.anneal(starts, recipe.hot, sweeps, wanted, rng)

        def take(result: tuple[int, list[Candidate]]) -> None:
            self._keep_best_of(result[1])
            for x in result[1]:
                keep(result[0], x)

        tasks = (partial(task, *batch, next(self._streams)) for batch in enumerate(batches))
        run_in_order(self._search, tasks, take)

    def _keep_best_of(self, found: list[Candidate]) -> None:
        """The best one is offered at once, in case the time runs out."""
        ranked = sorted(found, key=lambda x: -x.value)
        for part in (ranked[:1], ranked[1:]):
            before = self._best
            for x in part:
                self._best = self._annealing.spliced(self._best, x)
                self._search.check()
            if self._best.value > before.value:
                self._search.offer(
                    self._best.selected, float(self._graph.value(self._best.selected))
                )
