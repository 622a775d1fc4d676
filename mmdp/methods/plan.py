"""What runs, for each objective and kind of instance, under the methods memetic, tabu and exact.

The stages run in order until one ends the run. Each is imported only when its turn comes, so a
tiny instance does without Numba, and a matrix of mixed signs without SciPy.
"""

from dataclasses import replace
from importlib import import_module
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from mmdp.core.capacity import available_memory
from mmdp.core.decimals import row_blocks
from mmdp.core.errors import InputError, spelt
from mmdp.core.feasible import Kinds
from mmdp.core.items import Items
from mmdp.core.stopping import StopReason
from mmdp.methods.exact.reach import allowed
from mmdp.methods.stages.matrix import DENSE_SIZE
from mmdp.methods.stages.sparsity import FEWEST_ELEMENTS, most_sparse_entries
from mmdp.methods.stages.work import Effort, Work
from mmdp.search.part import Part
from mmdp.search.search import Search

_FEW_NEGATIVE = 0.05  # of a full matrix's entries; with more, it is not treated as a network
_BYTES_PER_ENTRY = 48  # for a full matrix's graph, a part of that, and the flows


class Stage(NamedTuple):
    """A function in `stages/`. It is skipped under any constraint that it is not sound under."""

    function: str
    sound_under: Kinds


SIZES, FORCED, QUOTAS = Kinds.SIZES, Kinds.FORCED, Kinds.QUOTAS

ENUMERATE = Stage("matrix.enumerate_subsets", SIZES | FORCED | QUOTAS)
PROVE_QUICKLY = Stage("matrix.search_and_prove_quickly", SIZES | FORCED | QUOTAS)
PROVE = Stage("matrix.search_and_prove", SIZES | FORCED | QUOTAS)
SEARCH = Stage("matrix.search_on", SIZES | FORCED | QUOTAS)
SHRINK = Stage("network.shrink", SIZES | FORCED | QUOTAS)
CUT = Stage("network.cut", SIZES | FORCED | QUOTAS)
SEARCH_ROWS = Stage("network.search_sparse_rows", SIZES | FORCED | QUOTAS)
SETTLE = Stage("network.search_and_settle", SIZES | FORCED | QUOTAS)
GROW = Stage("items.grow", SIZES | FORCED | QUOTAS)
NARROW = Stage("items.narrow", SIZES | FORCED | QUOTAS)
POLISH = Stage("items.polish", SIZES | FORCED | QUOTAS)
DECODE = Stage("items.prove", SIZES | FORCED | QUOTAS)
SPREAD = (
    Stage("spread.start", SIZES | FORCED | QUOTAS),
    Stage("spread.enumerate_subsets", SIZES | FORCED | QUOTAS),
    Stage("spread.search_and_prove", SIZES | FORCED | QUOTAS),
)

PLAN = {
    ("mean", "matrix"): (ENUMERATE, PROVE_QUICKLY, PROVE, SEARCH),
    ("mean", "network"): (ENUMERATE, SHRINK, CUT, SEARCH_ROWS, ENUMERATE, SETTLE, PROVE, SEARCH),
    ("mean", "items"): (ENUMERATE, GROW, NARROW, POLISH, DECODE, PROVE, SEARCH),
    ("min", "matrix"): SPREAD,
    ("min", "network"): SPREAD,
    ("min", "items"): SPREAD,
}


def follow(heuristic: str, effort: Effort, search: Search, _: object) -> StopReason:
    """Run the stages. `heuristic` is the module of the search on full matrices."""
    if isinstance(search.instance, Items) and search.objective.name == "mean":
        search = _as_rows_or_matrix(search, search.instance)
    work = Work(search, heuristic, effort)
    for stage in PLAN[search.objective.name, kind_of(search)]:
        if search.feasible.kinds in stage.sound_under:
            module, _, function = stage.function.partition(".")
            with search.off_the_clock():
                run = getattr(import_module(f"mmdp.methods.stages.{module}"), function)
            if reason := run(work):
                return reason
    return StopReason.STAGNATION


def _as_rows_or_matrix(search: Search, items: Items) -> Search:
    """Items do without their matrix at one size, unless it is small and they have no bound."""
    part, feasible = Part(search), search.feasible
    if items.is_negative_type and not items.shift and feasible.max_size < allowed(feasible):
        # Under such a metric, no item that joins a subset lowers its mean.
        part.feasible = feasible = replace(feasible, min_size=feasible.max_size)
        part.best = replace(part.best, selected=feasible.first())
    if feasible.has_fixed_size and (items.is_negative_type or search.n > DENSE_SIZE):
        return part
    try:
        with search.off_the_clock():
            return part.as_matrix()
    except InputError as error:
        raise error.with_remarks([f"with {spelt('size')}, items need no matrix"]) from None


def kind_of(search: Search) -> str:
    """For the mean, a full matrix counts as a network if it is sparse, or cuts may settle it."""
    kind, n = search.instance.kind, search.n
    if kind != "matrix" or search.objective.name != "mean":
        return kind
    matrix, may_be_cut = search.matrix, not search.feasible.has_fixed_size
    is_sparse = n > FEWEST_ELEMENTS and _has_few(np.not_equal, matrix, most_sparse_entries(n))
    if not (is_sparse or (may_be_cut and _has_few(np.less, matrix, _FEW_NEGATIVE * n**2))):
        return kind
    return "network" if _BYTES_PER_ENTRY * np.count_nonzero(matrix) <= available_memory() else kind


def _has_few(compare: np.ufunc, matrix: np.ndarray, most: float) -> bool:
    """Whether at most so many entries compare thus with 0. If not, the first few rows tell."""
    counts = (np.count_nonzero(compare(matrix[rows], 0)) for rows in row_blocks(len(matrix)))
    return all(count <= most for count in accumulate(counts))
