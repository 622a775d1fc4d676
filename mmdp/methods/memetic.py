"""Memetic search: annealed starts, crossover and tabu search, in ever larger populations.

Good subsets lie in many separate valleys, and the widest is often not the deepest. So each epoch
starts afresh, keeps its members apart at first, and only later lets the best valleys take over.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, takewhile

import numpy as np
from numpy.typing import NDArray

from mmdp.core.stopping import StopReason
from mmdp.methods.annealer import Annealer, melting, softening
from mmdp.methods.kernels.randomness import Stream, below, new_stream, sample, uniform
from mmdp.methods.kernels.subset import Subset
from mmdp.methods.method import Method, NoParams
from mmdp.methods.patience import Patience
from mmdp.methods.population import Population
from mmdp.methods.search import Search
from mmdp.methods.team import work_through
from mmdp.methods.terrain import Found, Terrain

Task = Callable[[Stream], Found]

# (members, sweeps of each start) in successive epochs. The last repeats.
_EPOCHS = ((10, 60), (20, 100), (40, 160), (80, 240), (120, 300))
_CHILDREN_PER_MEMBER = 10
_GROWN_EVERY = 8  # such starts grow from a pair, which finds small optima that annealing misses
_START_RESIZE = (-0.11, 0.05)
_MUTATION_RESIZE = (-0.03, 0.02)
_MUTATION_SWEEPS = 80
_MUTATION_PERCENT = 25
_NICHE = 0.4  # of the starts' diversity
_VETERANS_JOIN = 0.75  # of the way through an epoch


def memetic(search: Search, _: NoParams) -> StopReason:
    """Search until the time limit, or by the default rule. An iteration is one flip."""
    return _run(search, Patience(search.n, endless=search.limits.time_limit is not None))


def search_until_stagnation(search: Search) -> None:
    """Search by the default rule, even under a time limit."""
    _run(search, Patience(search.n, endless=False))


def _run(search: Search, patience: Patience) -> StopReason:
    terrain = Terrain(search)
    if terrain.pair_is_optimal:
        return StopReason.OPTIMAL
    evolution = _Evolution(terrain, patience)
    for epoch in takewhile(lambda _: patience.lasts, count()):
        evolution.epoch(*_EPOCHS[min(epoch, len(_EPOCHS) - 1)])
    return StopReason.STAGNATION


class _Evolution:
    def __init__(self, terrain: Terrain, patience: Patience) -> None:
        self.terrain, self.patience, self.search = terrain, patience, terrain.search
        self.streams = (new_stream(self.search.seed, task) for task in count())
        self.rng = next(self.streams)
        self.depth = 500 + 2 * self.search.n // 5
        self.veterans: list[Subset] = []
        # A first look, from both ends, tells the annealer what sizes and sums to expect.
        for size in (2, self.search.n // 2):
            patience.note(*self.from_random(size, self.rng))
        self.annealer = Annealer(self.search, patience.best, self.rng)

    def epoch(self, size: int, sweeps: int) -> None:
        """Breed one population from fresh starts, and keep its best as veterans."""
        starts: list[Subset] = []
        self.perform((self.start(k, sweeps) for k in range(size)), starts.append)
        if not self.patience.lasts:
            return
        population = Population(starts)
        niche, children = _NICHE * population.diversity, _CHILDREN_PER_MEMBER * size
        radius = niche

        def offspring() -> Iterator[Task]:
            nonlocal radius
            for child in range(children):
                radius = niche * min(1, 2 * (1 - child / children))  # shrinks in the second half
                if child == int(_VETERANS_JOIN * children):
                    for veteran in self.veterans:
                        population.admit(veteran, radius)
                parents = population.parents(self.rng, contestants=1 if radius == niche else 3)
                if below(self.rng, 100) < _MUTATION_PERCENT:
                    yield partial(
                        self.annealed, parents[0], softening(_MUTATION_SWEEPS), _MUTATION_RESIZE
                    )
                else:
                    yield partial(self.crossed, *parents)

        self.perform(offspring(), lambda x: population.admit(x, radius))
        self.veterans = population.fittest(size // 10)

    def perform(self, tasks: Iterator[Task], keep: Callable[[Subset], None]) -> None:
        """Run tasks while patience lasts, each with random numbers of its own."""

        def take(found: Found) -> None:
            self.patience.note(*found)
            keep(found.x)

        wanted = takewhile(lambda _: self.patience.lasts, tasks)
        work_through(self.search, (partial(task, next(self.streams)) for task in wanted), take)

    def start(self, number: int, sweeps: int) -> Task:
        """Mostly an anneal near the size of the best subset."""
        if number % _GROWN_EVERY == _GROWN_EVERY - 1:
            return partial(self.from_random, 2)
        return partial(self.annealed, self.patience.best, melting(sweeps), _START_RESIZE)

    def from_random(self, size: int, rng: Stream) -> Found:
        """Tabu search from a random subset."""
        return self.terrain.tabu_search(self.terrain.random_subset(rng, size), rng, self.depth)

    def annealed(
        self, x: Subset, schedule: NDArray, resize: tuple[float, float], rng: Stream
    ) -> Found:
        """Tabu search from `x` annealed near a randomly changed size."""
        cooled = self.annealer.anneal(x, rng, schedule, uniform(rng, *resize))
        x, flips = self.terrain.tabu_search(cooled.x, rng, self.depth)
        return Found(x, cooled.flips + flips)

    def crossed(self, first: Subset, second: Subset, rng: Stream) -> Found:
        """Tabu search from a subset that takes a random half of the differences from each."""
        differing = np.flatnonzero(first.selected != second.selected)
        selected = first.selected.copy()
        selected[sample(rng, differing, len(differing) // 2)] ^= True
        child = first.moved_to(selected) if np.count_nonzero(selected) >= 2 else first
        return self.terrain.tabu_search(child, rng, self.depth)


def _warm_up(search: Search, _: NoParams) -> None:
    evolution = _Evolution(Terrain(search), Patience(search.n, endless=False))
    evolution.start(0, sweeps=1)(evolution.rng)


METHOD = Method("memetic", memetic, threaded=True, warm_up=_warm_up)
