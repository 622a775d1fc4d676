"""Memetic search: annealed starts, crossover and tabu search, in one population after another.

Good subsets lie in many separate valleys, and the widest is often not the deepest. So an epoch
first *surveys*, with a fresh population whose members are kept far apart. It then *combs* the
regions around its very best members, where narrow valleys hide beside wide ones, and *dives* to
the bottom of each good valley.
"""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import count, takewhile
from typing import NamedTuple

from mmdp.core.stopping import StopReason
from mmdp.methods.kernels.randomness import Stream, below, new_stream
from mmdp.methods.kernels.subset import Subset
from mmdp.methods.method import Method, NoParams
from mmdp.methods.operators import Operators
from mmdp.methods.patience import Patience
from mmdp.methods.population import Population
from mmdp.methods.search import Search
from mmdp.methods.sketch import Sketch
from mmdp.methods.team import work_through
from mmdp.methods.terrain import Found, Terrain

Task = Callable[[Stream], Found]


class Epoch(NamedTuple):
    """How much work an epoch does."""

    members: int
    sweeps: int  # of each start
    children: int
    depth_per_element: float
    combs: int
    dives: int

    def depth(self, n: int) -> int:
        """How many flips with no gain end a walk."""
        return 500 + int(self.depth_per_element * n)


# Small epochs answer easy instances soon, and large ones find rare valleys. The last repeats.
_EPOCHS = (
    Epoch(members=10, sweeps=60, children=50, depth_per_element=0.6, combs=0, dives=1),
    Epoch(members=24, sweeps=100, children=190, depth_per_element=0.6, combs=1, dives=3),
    Epoch(members=112, sweeps=160, children=800, depth_per_element=1.6, combs=3, dives=8),
)
_GROWN_EVERY = 12  # starts
_COMBERS, _DIVERS, _CHILDREN_PER_RELATIVE = 16, 7, 4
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
    for number in takewhile(lambda _: patience.lasts, count()):
        evolution.run(_EPOCHS[min(number, len(_EPOCHS) - 1)])
    return StopReason.STAGNATION


class _Evolution:
    make: Operators  # of the epoch under way

    def __init__(self, terrain: Terrain, patience: Patience) -> None:
        self.terrain, self.search, self.patience = terrain, terrain.search, patience
        self.streams = (new_stream(self.search.seed, task) for task in count())
        self.rng = next(self.streams)
        # A first look, from both ends, tells the sketch what sizes and sums to expect.
        for size in (2, self.search.n // 2):
            patience.note(*terrain.restart(self.rng, size, _EPOCHS[0].depth(self.search.n)))
        self.sketch = Sketch(self.search, patience.best, self.rng)
        self.models = [patience.best]
        self.dived: set[float] = set()

    def run(self, epoch: Epoch) -> None:
        """Survey, comb and dive."""
        self.make = Operators(self.terrain, self.sketch, epoch.depth(self.search.n))
        valleys = self.survey(epoch)
        valleys += [best for x in valleys[: epoch.combs] for best in self.comb(x)[:2]]
        fresh = {x.value: x for x in valleys if x.value not in self.dived}
        for value in sorted(fresh, reverse=True)[: epoch.dives]:
            self.dive(fresh[value])
        if epoch.combs:  # a dive can end a few flips short of the bottom
            self.dive(self.patience.best)

    def survey(self, epoch: Epoch) -> list[Subset]:
        """Breed from fresh starts, and return the valleys found, best first."""
        starts: list[Subset] = []
        tasks = (self.start(number, epoch.sweeps) for number in range(1, epoch.members + 1))
        self.perform(tasks, starts.append)
        return self.breed(starts, epoch.children)

    def start(self, number: int, sweeps: int) -> Task:
        """The task that makes a survey's start of this number."""
        if number % _GROWN_EVERY == 0:
            return self.make.grown
        return partial(self.make.melted, self.models[below(self.rng, len(self.models))], sweeps)

    def comb(self, x: Subset) -> list[Subset]:
        """Breed distant relatives of `x`, but not `x`, whose children would crowd out the rest."""
        family: list[Subset] = []
        self.perform([partial(self.make.thawed, x)] * _COMBERS, family.append)
        return self.breed(family, _CHILDREN_PER_RELATIVE * _COMBERS)

    def dive(self, x: Subset) -> None:
        """Breed close relatives of `x`, and at last on the real data, where close values differ."""
        family = [x]
        self.perform([partial(self.make.softened, x)] * _DIVERS, family.append)
        family = self.breed(family, _CHILDREN_PER_RELATIVE * _DIVERS)
        bottom = self.breed(family[:4], _DIVERS, exactly=True)[0]
        self.dived |= {x.value, bottom.value}
        self.models = sorted([*self.models, bottom], key=lambda x: -x.value)[:_MODELS]

    def breed(self, members: list[Subset], children: int, exactly: bool = False) -> list[Subset]:
        """Cross members and admit the children. Returns the final members, best first."""
        if len(members) < 2:
            return members
        population = Population(members, children)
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
    evolution = _Evolution(Terrain(search), Patience(search.n, endless=True))
    evolution.run(Epoch(members=2, sweeps=1, children=1, depth_per_element=0, combs=0, dives=0))


METHOD = Method("memetic", memetic, threaded=True, warm_up=_warm_up)
