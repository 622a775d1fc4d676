"""One-flip tabu search with restarts, after Lai and Hao (2016)."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

from mmdp.core.stopping import StopReason
from mmdp.methods.kernels.randomness import new_stream
from mmdp.methods.method import Method, NoParams
from mmdp.methods.patience import Patience
from mmdp.methods.search import Search
from mmdp.methods.team import work_through
from mmdp.methods.terrain import Found, Terrain

_DEEPEST = 50_000  # flips with no gain before a restart: Lai and Hao's depth
_DEPTH_PER_ELEMENT = 20


def tabu(search: Search, _: NoParams) -> StopReason:
    """Restart from a random half and a random pair in turn. An iteration is one flip."""
    terrain = Terrain(search)
    if terrain.pair_is_optimal:
        return StopReason.OPTIMAL
    patience = Patience(search.n, endless=search.limits.time_limit is not None)

    def restarts() -> Iterator[Callable[[], Found]]:
        for number in count():
            if not patience.lasts:
                return
            yield partial(restart, terrain, number)

    work_through(search, restarts(), lambda found: patience.note(*found))
    return StopReason.STAGNATION


def restart(terrain: Terrain, number: int) -> Found:
    """One walk from a random start, with random numbers of its own."""
    n, rng = terrain.search.n, new_stream(terrain.search.seed, number)
    return terrain.restart(rng, 2 if number % 2 else n // 2, min(_DEPTH_PER_ELEMENT * n, _DEEPEST))


METHOD = Method("tabu", tabu, threaded=True, warm_up=lambda search, _: restart(Terrain(search), 0))
