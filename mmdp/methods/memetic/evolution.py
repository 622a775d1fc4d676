"""Memetic search: fresh starts, crossover and local search, in one population after another.

Good subsets lie in many separate basins, and the widest is often not the deepest. So an epoch
first *diversifies*, with a fresh population whose members are kept far apart. It then searches the
*regions* around its very best members, where narrow basins hide beside wide ones, and
*intensifies* the search in each good basin. At a fixed size, once epochs find the same basins
again, *scouts* look for others.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count, takewhile
from typing import NamedTuple

from mmdp.core.stopping import StopReason
from mmdp.methods.memetic.annealing_operators import AnnealingOperators, choose_operators
from mmdp.methods.memetic.operators import Goal, Task
from mmdp.methods.memetic.population import Population
from mmdp.methods.memetic.scouting import Scouts
from mmdp.methods.tabu import restarts
from mmdp.methods.tabu.coverage import Coverage
from mmdp.methods.tabu.stopping import StagnationRule
from mmdp.methods.tabu.tabu_search import TabuSearch
from mmdp.methods.tabu.walker import LocalOptimum
from mmdp.search.method import Method, NoParams
from mmdp.search.randomness import below, new_stream
from mmdp.search.search import Search
from mmdp.search.subset import Subset
from mmdp.search.threads import run_in_order

_FIRST_MEMBERS, _GROWTH, _MOST_MEMBERS = 10, 1.6, 112
_EFFORT_EXPONENT = 0.22
_CHILDREN_PER_MEMBER = 3.5
_MEMBERS_PER_REGION, _MEMBERS_PER_BASIN = 12, 12  # an epoch searches one for so many members
_REGION_FAMILY, _BASIN_FAMILY = 12, 4  # mutants
_MODELS = 8  # starts take their size from one of this many best basins
_FIRST_LOOK_DEPTH = 200
_MEMBERS_PER_LEADER = 8  # an epoch is judged by its best basins, one for so many members
_LEAST_LEADERS = 3
_SCOUTING = 25  # times an epoch's flips, if all of its leaders were known already


class Epoch(NamedTuple):
    """The size of a population, and the effort that goes into each of its subsets."""

    members: int
    effort: float


def _epochs() -> Iterator[Epoch]:
    """Small epochs answer easy instances soon, and large ones find rare basins."""
    members: float = _FIRST_MEMBERS
    while True:
        yield Epoch(round(members), (members / _FIRST_MEMBERS) ** _EFFORT_EXPONENT)
        members = min(members * _GROWTH, _MOST_MEMBERS)


def memetic(search: Search, _: NoParams) -> StopReason:
    """Search until the time limit, or by the default rule. An iteration is one flip."""
    stopping = StagnationRule(search.n, endless=search.limits.time_limit is not None)
    evolution = _Evolution(TabuSearch(search), stopping)
    for epoch in takewhile(lambda _: stopping.goes_on, _epochs()):
        evolution.run(epoch)
    return StopReason.STAGNATION


class _Evolution:
    """Its subsets are in the operators' form. `stopping` gets them as subsets of the real data."""

    def __init__(self, tabu: TabuSearch, stopping: StagnationRule) -> None:
        self.search, self.stopping = tabu.search, stopping
        self.streams = (new_stream(self.search.seed, task) for task in count())
        self.rng = next(self.streams)
        # A first look, from both ends, tells the operators what sizes and sums to expect.
        self.coverage = Coverage(tabu, stopping)
        self.coverage.grow()
        stopping.note(*tabu.restart(self.rng, self.search.n // 2, _FIRST_LOOK_DEPTH))
        self.operators = choose_operators(tabu, stopping.best, self.rng)
        self.best = self.operators.adopt(stopping.best, self.rng)
        self.effort = 1.0
        self.models = [self.best]
        self.intensified: set[float] = set()
        self.scouts: Scouts | None = None

    def run(self, epoch: Epoch) -> None:
        """Diversify, search the best regions, intensify, and scout as far as little was new."""
        self.effort, flips_before = epoch.effort, self.stopping.flips
        starts = self.make_starts(epoch.members)
        basins = self.breed(starts)
        leaders = basins[: epoch.members // _MEMBERS_PER_LEADER]
        known = sum(x.value in self.intensified for x in leaders)
        for x in basins[: round(epoch.members / _MEMBERS_PER_REGION)]:
            basins += self.search_region(x)[:2]
        self.intensify_best(basins, round(epoch.members / _MEMBERS_PER_BASIN))
        if known and len(leaders) >= _LEAST_LEADERS:
            flips = self.stopping.flips - flips_before
            self.scout(starts, basins, _SCOUTING * flips * known / len(leaders))

    def make_starts(self, members: int) -> list[Subset]:
        """The best grown subsets, and so many fresh ones."""
        self.coverage.grow()
        starts = [self.operators.adopt(x, self.rng) for x in self.coverage.take_best()]
        models = (self.models[below(self.rng, len(self.models))] for _ in range(members))
        self.perform((partial(self.operators.start, x) for x in models), starts.append)
        return starts

    def search_region(self, x: Subset) -> list[Subset]:
        """Breed distant relatives of `x`, but not `x`, whose children would crowd out the rest."""
        family: list[Subset] = []
        self.perform([partial(self.operators.mutation, x, True)] * _REGION_FAMILY, family.append)
        return self.breed(family)

    def scout(self, starts: list[Subset], basins: list[Subset], flips: float) -> None:
        """Spend so many flips away from all the basins found, if subsets have one large size.

        With a free size, fresh starts of other sizes find new basins sooner than scouts do.
        """
        feasible = self.search.feasible
        if not (feasible.has_fixed_size and isinstance(self.operators, AnnealingOperators)):
            return
        scouts = self.scouts = self.scouts or Scouts(self.operators, starts)
        for x in [*self.models, *basins]:
            scouts.keep(x)
        end = self.stopping.flips + flips
        tasks = (scouts.task(self.rng) for _ in count())
        self.perform(takewhile(lambda _: self.stopping.flips < end, tasks), scouts.keep)
        self.intensify_best([elite.x for elite in scouts.archive.elites[:_MODELS]], _MODELS)

    def intensify_best(self, basins: list[Subset], most: int) -> None:
        """Intensify the search in the best basins that have not had it yet."""
        fresh = {x.value: x for x in basins if x.value not in self.intensified}
        for value in sorted(fresh, reverse=True)[:most]:
            self.intensify(fresh[value])
        self.intensify(self.best)  # the first time can end a few flips short of the bottom

    def intensify(self, x: Subset) -> None:
        """Breed close relatives of `x`, to reach the bottom of its basin."""
        family = [x]
        self.perform([partial(self.operators.mutation, x, False)] * _BASIN_FAMILY, family.append)
        bottom = self.breed(family)[0]
        self.intensified |= {x.value, bottom.value}
        distinct = {model.value: model for model in [*self.models, bottom]}
        self.models = [distinct[value] for value in sorted(distinct, reverse=True)[:_MODELS]]

    def breed(self, members: list[Subset]) -> list[Subset]:
        """Cross members and admit the children. Returns the final members, best first."""
        if len(members) < 2:
            return members
        children = round(_CHILDREN_PER_MEMBER * len(members))
        population = Population(members, children)
        parents = (population.parents(self.rng) for _ in range(children))
        crossings = (partial(self.operators.crossover, *pair) for pair in parents)
        self.perform(crossings, population.admit)
        return population.ranked()

    def perform(self, tasks: Iterable[Task], keep: Callable[[Subset], None]) -> None:
        """Run tasks until the stopping rule is met, each with random numbers of its own."""

        def take(found: LocalOptimum) -> None:
            confirmed = self.operators.confirm(found.x, self.best.value, self.rng)
            if self.stopping.note(confirmed, found.flips):
                self.best = self.operators.adopt(self.stopping.best, self.rng)
            keep(found.x)

        def made_ready(task: Task) -> Callable[[], LocalOptimum]:
            return partial(task, Goal(self.best.value, self.effort), next(self.streams))

        wanted = takewhile(lambda _: self.stopping.goes_on, tasks)
        run_in_order(self.search, map(made_ready, wanted), take)


METHOD = Method(
    "memetic",
    memetic,
    version="2",
    threaded=True,
    takes_constraints=True,
    warm_up=restarts.METHOD.warm_up,
)
