"""One-flip tabu search with restarts, after Lai and Hao (2016)."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, takewhile

from mmdp.core.stopping import StopReason
from mmdp.methods.tabu.coverage import Coverage
from mmdp.methods.tabu.stopping import StagnationRule
from mmdp.methods.tabu.tabu_search import TabuSearch
from mmdp.methods.tabu.walker import LocalOptimum
from mmdp.search.method import Method, NoParams
from mmdp.search.randomness import new_stream
from mmdp.search.runner import warm_up
from mmdp.search.search import Search
from mmdp.search.threads import run_in_order

_DEEPEST = 50_000  # flips with no gain before a restart: Lai and Hao's depth
_DEPTH_PER_ELEMENT = 20
_FLIPS_FROM_EACH, _DEPTH_PER_MEMBER = 300_000, 4  # the first is for all the elements together


def restarted_tabu_search(search: Search, _: NoParams) -> StopReason:
    """Restart from a random half and a grown or random pair in turn. An iteration is one flip."""
    tabu = TabuSearch(search)
    stopping = StagnationRule(search.n, endless=search.limits.time_limit is not None)
    coverage, depth = Coverage(tabu, stopping), min(_DEPTH_PER_ELEMENT * search.n, _DEEPEST)

    def restarts() -> Iterator[Callable[[], LocalOptimum]]:
        for number in takewhile(lambda _: stopping.goes_on, count()):
            rng = new_stream(search.seed, number)
            coverage.grow()
            if number % 2:
                yield partial(tabu.restart, rng, search.n // 2, depth)
            elif grown := coverage.take_best():
                yield partial(tabu.improve, grown[0], grown[0].selected, rng, depth)
            else:
                yield partial(tabu.restart, rng, 2, depth)

    run_in_order(search, restarts(), lambda found: stopping.note(*found))
    return StopReason.STAGNATION


def search_from_each_element(search: Search) -> None:
    """Grow a subset from each element in turn and walk from it, for a fixed number of flips."""
    with search.off_the_clock():
        warm_up(METHOD, NoParams(), search.is_integer)
    coverage = Coverage(TabuSearch(search), StagnationRule(search.n, endless=False))
    coverage.grow(_FLIPS_FROM_EACH, _DEPTH_PER_MEMBER * int(search.best.selected.sum()))


def _warm_up(search: Search, _: NoParams) -> None:
    TabuSearch(search).restart(new_stream(0), 2, 1)


METHOD = Method(
    "tabu",
    restarted_tabu_search,
    version="2",
    threaded=True,
    takes_constraints=True,
    warm_up=_warm_up,
)
