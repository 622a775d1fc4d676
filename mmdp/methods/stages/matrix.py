"""The stages for the mean on a full matrix, or on what is left of another kind of instance."""

import math
from importlib import import_module

import numpy as np

from mmdp.core.errors import InputError
from mmdp.core.stopping import StopReason
from mmdp.methods.exact import reach
from mmdp.methods.exact.bounds import row_bound, spectral_bound
from mmdp.methods.exact.enumeration import is_tiny, solve_by_enumeration
from mmdp.methods.stages.work import Effort, Work
from mmdp.search.method import NoParams
from mmdp.search.part import Part
from mmdp.search.runner import exercise_once, warm_up
from mmdp.search.search import Search

DENSE_SIZE = 2000  # up to here the matrix is small, and the default rule takes a few seconds
_CUBES_PER_SECOND = 1e9  # n³ for which the eigenvalues take about a tenth of a second


def enumerate_subsets(work: Work) -> StopReason | None:
    """Try every subset, if they are few and a proof is wanted or a network was shrunk to them."""
    search = work.search
    if not can_enumerate(search) or (work.effort is Effort.NONE and not work.left):
        return None
    part = Part(search, ~search.feasible.excluded, rest=-math.inf)
    if work.whole.instance.kind == "network":
        search.report_left(part.n)
    solve_by_enumeration(part.as_matrix())
    return StopReason.ROUNDING


def search_and_prove_quickly(work: Work) -> StopReason | None:
    """The default's proof, wherever that is likely to take under a second or half the limit."""
    search = work.search
    if work.effort is Effort.QUICK and reach.is_within_reach(search.feasible, reach.QUICK_SIZE):
        search_by_the_default_rule(work, Part(search))
        return prove(search, max(reach.QUICK_SECONDS, (search.limits.time_limit or 0) / 2))
    return None


def search_and_prove(work: Work) -> StopReason | None:
    """The method `exact`: take the heuristic's answer, and prove it optimal or improve it."""
    search, time_limit = work.search, work.search.limits.time_limit
    if work.effort is not Effort.FULL:
        return None
    if not (time_limit or reach.is_within_reach(search.feasible, reach.UNLIMITED_SIZE)):
        if work.has_searched and search.n > DENSE_SIZE:  # too much work to throw away
            return StopReason.OUT_OF_REACH
        _refuse_unless_trivial(work)
    n = reach.allowed(search.feasible)
    search.bound_by(row_bound(search.matrix, search.feasible))
    if n <= DENSE_SIZE and n**3 <= _CUBES_PER_SECOND * (time_limit or math.inf):
        search.bound_by(spectral_bound(search.matrix, search.feasible))
    if n > reach.TREE_SIZE:
        work.has_searched = False
        return None
    part = Part(search)
    part.threads = 1  # its walks are too short here to be shared
    try:
        search_by_the_default_rule(work, part)
    finally:
        work.whole.count(-work.whole.iterations)  # this method counts nodes, not flips
    return prove(search)


def search_on(work: Work) -> StopReason:
    """Search until the time limit, or by the default rule if no stage has yet."""
    if work.has_searched and not work.search.limits.time_limit:
        return StopReason.STAGNATION
    return run_heuristic(work, work.search)


def can_enumerate(search: Search) -> bool:
    """Whether every subset can be tried at once, with nothing compiled."""
    return is_tiny(search.feasible) and reach.allowed(search.feasible) <= DENSE_SIZE


def search_by_the_default_rule(work: Work, part: Part) -> None:
    """Run the heuristic until it stagnates, even under a time limit."""
    run_heuristic(work, part.by_the_default_rule())
    work.has_searched = True


def run_heuristic(work: Work, search: Search) -> StopReason:
    """Compile or load the heuristic off the clock, and run it."""
    with search.off_the_clock():
        method = import_module(work.heuristic).METHOD
        warm_up(method, NoParams(), search.is_integer)
    return method.search(search, NoParams())


def prove(search: Search, seconds: float = math.inf) -> StopReason | None:
    """Run branch and bound within a budget, and end the run if it finishes."""
    with search.off_the_clock():
        from mmdp.methods.exact import dinkelbach

        exercise_once(dinkelbach.warm_up, None, True)
    if not dinkelbach.prove(search, seconds):
        return None
    search.stop_if_proven()
    _descend(search)
    return StopReason.ROUNDING


def _descend(search: Search) -> None:
    """Distances that drowned a proof in rounding errors have drowned the heuristic too."""
    objective, instance = search.objective, search.instance
    while move := objective.best_move(
        instance, np.flatnonzero(selected := search.best.selected.copy()), search.feasible
    ):
        selected[[i for i in (move.removed, move.inserted) if i is not None]] ^= True
        search.offer(selected, move.objective * search.scale, is_better=True)


def _refuse_unless_trivial(work: Work) -> None:
    search = work.search
    with search.off_the_clock():
        from mmdp.methods.tabu.construction import best_pair_is_optimal
    if not best_pair_is_optimal(search.matrix, search.feasible):
        raise InputError(
            f"{'after shrinking, ' if work.left else ''}a proof is likely out of reach for "
            f"{reach.allowed(search.feasible):,} elements, so exact needs a time limit above "
            f"{reach.UNLIMITED_SIZE}. With one, it tries and returns its best subset and an upper "
            "bound; or use the method memetic"
        )
