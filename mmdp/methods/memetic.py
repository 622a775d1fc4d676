"""Memetic search: annealed starts, crossover and tabu search, in one population after another.

Good subsets lie in many separate valleys, and the widest is often not the deepest. So an epoch
first *surveys*, with a fresh population whose members are kept far apart, and then *dives* into
each of its best valleys with a small population of close relatives.
"""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import count, takewhile

from mmdp.core.stopping import StopReason
from mmdp.methods.kernels.randomness import Stream, below, new_stream
from mmdp.methods.kernels.subset import Subset
from mmdp.methods.method import Method, NoParams
from mmdp.methods.operators import Operators, depth_for
from mmdp.methods.patience import Patience
from mmdp.methods.population import Population
from mmdp.methods.search import Search
from mmdp.methods.sketch import Sketch
from mmdp.methods.team import work_through
from mmdp.methods.terrain import Found, Terrain

Task = Callable[[Stream], Found]

# (members, sweeps of each start, children a member) in successive surveys. The last repeats.
_SURVEYS = ((10, 60, 5), (24, 100, 8), (64, 120, 10))
_GROWN_EVERY = 12  # starts
_MEMBERS_PER_DIVE = 8
_DIVERS, _CHILDREN_PER_DIVER = 7, 4
_NICHE = 0.3  # of a population's diversity at its start
_MODELS = 8  # starts take their size from one of this many best valleys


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
        members, sweeps, children = _SURVEYS[min(epoch, len(_SURVEYS) - 1)]
        valleys = evolution.survey(members, sweeps, children)
        new_valleys = [x for x in valleys if x.value not in evolution.dived]
        for x in new_valleys[: members // _MEMBERS_PER_DIVE]:
            evolution.dive(x)
    return StopReason.STAGNATION


class _Evolution:
    def __init__(self, terrain: Terrain, patience: Patience) -> None:
        self.search, self.patience = terrain.search, patience
        self.streams = (new_stream(self.search.seed, task) for task in count())
        self.rng = next(self.streams)
        # A first look, from both ends, tells the sketch what sizes and sums to expect.
        for size in (2, self.search.n // 2):
            patience.note(*terrain.restart(self.rng, size, depth_for(self.search.n)))
        self.make = Operators(terrain, Sketch(self.search, patience.best, self.rng))
        self.models = [patience.best]
        self.dived: set[float] = set()

    def survey(self, members: int, sweeps: int, children: int) -> list[Subset]:
        """Breed from fresh starts, and return the valleys found, best first."""
        starts: list[Subset] = []
        self.perform((self.start(k, sweeps) for k in range(1, members + 1)), starts.append)
        return self.breed(starts, children * members, exactly=False)

    def start(self, number: int, sweeps: int) -> Task:
        """The task that makes a survey's start of this number."""
        if number % _GROWN_EVERY == 0:
            return self.make.grown
        return partial(self.make.melted, self.models[below(self.rng, len(self.models))], sweeps)

    def dive(self, x: Subset) -> None:
        """Breed relatives of `x`, and at last on the real data, where close values differ."""
        family = [x]
        self.perform([partial(self.make.softened, x)] * _DIVERS, family.append)
        family = self.breed(family, _CHILDREN_PER_DIVER * _DIVERS, exactly=False)
        bottom = self.breed(family[:4], _DIVERS, exactly=True)[0]
        self.dived |= {x.value, bottom.value}
        self.models = sorted([*self.models, bottom], key=lambda x: -x.value)[:_MODELS]

    def breed(self, members: list[Subset], children: int, exactly: bool) -> list[Subset]:
        """Cross members and admit the children. Returns the final members, best first."""
        if len(members) < 2:
            return members
        population = Population(members, _NICHE)
        parents = (population.parents(self.rng) for _ in range(children))
        crossings = (partial(self.make.crossed, *pair, exactly) for pair in parents)
        self.perform(crossings, population.admit)
        return population.ranked()

    def perform(self, tasks: Iterable[Task], keep: Callable[[Subset], None]) -> None:
        """Run tasks while patience lasts, each with random numbers of its own."""

        def take(found: Found) -> None:
            self.patience.note(*found)
            keep(found.x)

        wanted = takewhile(lambda _: self.patience.lasts, tasks)
        work_through(self.search, (partial(task, next(self.streams)) for task in wanted), take)


def _warm_up(search: Search, _: NoParams) -> None:
    _Evolution(Terrain(search), Patience(search.n, endless=True)).survey(2, 1, 1)


METHOD = Method("memetic", memetic, threaded=True, warm_up=_warm_up)
