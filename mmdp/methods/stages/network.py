"""The stages for the mean on a network: shrink, cut, search, and prove where that is cheap."""

from contextlib import suppress

from mmdp.core.capacity import available_memory
from mmdp.core.network import Network
from mmdp.methods.exact import reach
from mmdp.methods.network.cuts import cuts_may_settle, has_few_negative, settle_by_cuts
from mmdp.methods.network.reduction import Reduction
from mmdp.methods.stages import matrix
from mmdp.methods.stages.work import Effort, Work
from mmdp.search.part import Part
from mmdp.search.search import Proven, Search

_DENSE_SHARE = 1 / 32  # of a row; with more neighbours, a vector pass over all of it is as quick
_PROOF_SIZE = 250  # what is left of a network is much easier to prove than a random matrix
_LEAST_REGION, _REGION_PER_MEMBER, _LARGEST_REGION = 200, 5, 1000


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
    """Until the rounds end, or few elements are left. A small subset is polished after a gain."""
    left, dense_size, polished = _left(work), _dense_size(work.whole), None
    if left.search.n <= dense_size:
        return
    with left.search.off_the_clock():
        from mmdp.methods.network.sparse_search import SparseSearch
    sparse = SparseSearch(left)
    for _ in sparse.rounds():
        size = int(left.search.best.selected.sum())
        if left.search.n > dense_size and polished != left.value and 2 * size <= _LARGEST_REGION:
            region = min(_LEAST_REGION + _REGION_PER_MEMBER * size, _LARGEST_REGION)
            with suppress(Proven):  # of the region only
                part = Part(left.search, sparse.neighbourhood(region))
                matrix.run_heuristic(work, part.by_the_default_rule())
            polished = left.value
        _tighten(left)
        if left.search.n <= dense_size:
            return
    work.has_searched = True


def search_and_settle(work: Work) -> None:
    """Search what is left as a full matrix, shrink again, and try a quick proof."""
    left = _left(work)
    # Under a time limit, a short search first pays only if a proof may follow it.
    may_prove = left.search.n <= _PROOF_SIZE or cuts_may_settle(left)
    if work.has_searched or (left.search.limits.time_limit and not may_prove):
        return
    matrix.search_by_the_default_rule(work, Part(left.search))
    _tighten(left)
    if left.search.n <= _PROOF_SIZE and (
        left.search.feasible.is_free or work.effort is Effort.QUICK
    ):
        matrix.prove(left.search, reach.QUICK_SECONDS)


def _left(work: Work) -> Reduction:
    assert work.left
    return work.left


def _tighten(left: Reduction) -> None:
    left.shrink()
    if has_few_negative(left.graph):
        settle_by_cuts(left)


def _dense_size(search: Search) -> int:
    """Up to how many elements are searched as a full matrix: all, if that is as quick and fits."""
    if isinstance(network := search.instance, Network):
        entries, weights = search.n**2, network.rows.weights
        is_dense = len(weights) >= _DENSE_SHARE * entries
        if not (is_dense and 2 * entries * weights.itemsize <= available_memory()):
            return matrix.DENSE_SIZE
    return search.n
