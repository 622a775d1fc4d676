"""The stages for the mean on a network: shrink, cut, search, and prove where that is cheap."""

from contextlib import suppress

import numpy as np

from mmdp.core.capacity import available_memory
from mmdp.core.network import Network
from mmdp.core.stopping import StopReason
from mmdp.methods.exact import reach
from mmdp.methods.network.cuts import cuts_may_settle, has_few_negative, settle_by_cuts
from mmdp.methods.network.reduction import Reduction
from mmdp.methods.network.regions import neighbourhood
from mmdp.methods.stages import matrix
from mmdp.methods.stages.sparsity import FEWEST_ELEMENTS, most_sparse_entries
from mmdp.methods.stages.work import Effort, Work
from mmdp.search.part import Part
from mmdp.search.search import Proven, Search

_PROOF_SIZE = 250  # what is left of a network is much easier to prove than a random matrix
_SMALL_SUBSET = 100
_LEAST_REGION, _REGION_PER_MEMBER = 200, 5
_TIGHT_SHARE = 0.25  # of the pairs within a subset


def shrink(work: Work) -> None:
    """Find a first subset by peeling, and drop the elements that cannot be in a better one."""
    work.left = Reduction(work.whole)
    work.left.start()


def cut(work: Work) -> None:
    """Bound the optimum by minimum cuts, where they have a chance of settling it."""
    left = _left(work)
    is_worth_it = work.effort is Effort.FULL or cuts_may_settle(left)
    if is_worth_it and not matrix.can_enumerate(left.search):
        settle_by_cuts(left)


def search_sparse_rows(work: Work) -> None:
    """Until the rounds end, or a full matrix suits what is left. Small subsets are polished."""
    left, polished = _left(work), None
    dense_size = _dense_size(work.whole)

    def suits_rows() -> bool:
        n, entries = left.search.n, len(left.graph.weights)
        return n > dense_size or (n > FEWEST_ELEMENTS and entries <= most_sparse_entries(n))

    def is_the_last_search() -> bool:
        is_enough = work.effort is not Effort.FULL and not _is_tight(left)
        return left.search.n > dense_size or is_enough

    if suits_rows() or work.whole.instance.kind == "network":
        _search_from_each_element(left)
    if not suits_rows():
        return
    with left.search.off_the_clock():
        from mmdp.methods.network.sparse_search import SparseSearch
    for _ in SparseSearch(left).rounds(
        is_endless=lambda: bool(left.search.limits.time_limit) and is_the_last_search()
    ):
        if polished == left.value:
            continue
        size = int(left.search.best.selected.sum())
        if left.search.n > dense_size and size <= _SMALL_SUBSET:
            region = neighbourhood(left, _LEAST_REGION + _REGION_PER_MEMBER * size, 1 / 3)
            with suppress(Proven):  # of the region only
                matrix.run_heuristic(work, Part(left.search, region).by_the_default_rule())
        _tighten(left)
        polished = left.value
        if not suits_rows():
            return
    work.has_searched = is_the_last_search()


def search_and_settle(work: Work) -> StopReason | None:
    """Search what is left as a full matrix, shrink again, and try a quick proof."""
    left = _left(work)
    # Under a time limit, a short search first pays only if a proof may follow it.
    may_prove = left.search.n <= _PROOF_SIZE or cuts_may_settle(left)
    if work.has_searched or (left.search.limits.time_limit and not may_prove):
        return None
    matrix.search_by_the_default_rule(work, Part(left.search))
    _tighten(left)
    if left.search.n <= _PROOF_SIZE and (
        left.search.feasible.is_free or work.effort is Effort.QUICK
    ):
        return matrix.prove(left.search, reach.QUICK_SECONDS)
    return None


def _left(work: Work) -> Reduction:
    assert work.left
    return work.left


def _tighten(left: Reduction) -> None:
    left.shrink()
    if has_few_negative(left.graph):
        settle_by_cuts(left)


def _search_from_each_element(left: Reduction) -> None:
    """Where a limit keeps the subset small, walk from each element of the network's core.

    There are then many groups of nearly the same value, and the best may be far from the densest.
    """
    search, size = left.search, int(left.search.best.selected.sum())
    feasible = search.feasible
    is_held_back = feasible.max_size <= _SMALL_SUBSET or size == feasible.min_size > 2
    is_held_back |= feasible.quotas is not None
    if not is_held_back or size > _SMALL_SUBSET or search.n <= FEWEST_ELEMENTS:
        return
    with search.off_the_clock():
        from mmdp.methods.tabu.restarts import search_from_each_element
    with suppress(Proven):  # of the region only
        search_from_each_element(Part(search, neighbourhood(left, matrix.DENSE_SIZE, 0.8)))
    left.shrink()


def _is_tight(left: Reduction) -> bool:
    """Whether the best subset is a close group, of the kind that tabu search finds best."""
    inside = left.graph.induced(left.search.best.selected)
    return len(inside.weights) > _TIGHT_SHARE * len(inside) ** 2


def _dense_size(search: Search) -> int:
    """Up to how many elements a full matrix is searched: all, if that is as quick and fits."""
    n, instance = search.n, search.instance
    if isinstance(instance, Network):
        fits = 2 * n**2 * instance.dtype.itemsize <= available_memory()
        entries = len(instance.rows.weights)
    else:
        fits, entries = True, int(np.count_nonzero(instance.matrix))
    return n if fits and entries > most_sparse_entries(n) else matrix.DENSE_SIZE
