"""Removes weak elements: greedily, for a good subset, or up to a threshold, for a core."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import FeasibleSet, Mask
from mmdp.methods.network.graph import Graph
from mmdp.search.search import Search

_BATCH_SHARE = 32  # a step removes one in this many, so NumPy is quick and nothing is compiled
_MOST_ROUNDS = 1000  # a long chain loses two elements a round, and need not be followed to its end


class Peeling(NamedTuple):
    """The best feasible subset met, and the step at which each element was removed."""

    best: Mask
    removed_at: NDArray[np.float64]


def peel(search: Search, graph: Graph, feasible: FeasibleSet) -> Peeling:
    """Greedy peeling (Charikar, 2000): remove those with the smallest sums, and repeat.

    The graph holds no excluded element.
    """
    graph = graph.clipped()
    sums, removed_at = graph.degrees.copy(), np.full(len(graph), np.inf)
    included, free = np.flatnonzero(feasible.included), np.flatnonzero(~feasible.locked)
    best_value, best_step, step = -np.inf, 0, 0
    while True:
        search.check()
        size, free_sums = len(included) + len(free), sums[free]
        value = (free_sums.sum() + sums[included].sum()) / size
        if size <= feasible.max_size and value > best_value:
            best_value, best_step = value, step
        if size <= feasible.min_size:
            return Peeling(removed_at >= best_step, removed_at)
        next_limit = feasible.max_size if size > feasible.max_size else feasible.min_size
        weakest = smallest(free_sums, min(len(free) // _BATCH_SHARE + 1, size - next_limit))
        graph.subtract_rows(free[weakest], sums)
        removed_at[free[weakest]] = step
        free, step = np.delete(free, weakest), step + 1


def smallest(values: NDArray, count: int) -> NDArray[np.intp]:
    """The places of the `count` smallest values. Ties go to the first, on every processor."""
    last = np.partition(values, count - 1)[count - 1]
    return np.append(np.flatnonzero(values < last), np.flatnonzero(values == last))[:count]


def core(search: Search, graph: Graph, threshold: float | NDArray, staying: Mask) -> Mask:
    """What remains when elements whose sums are at most `threshold` go, one after another.

    No weight may be negative, and the sums must be exact, as those of `Graph.positive` are.
    """
    sums, floors = graph.degrees.copy(), np.where(staying, -np.inf, threshold)
    remains, weak = np.ones(len(graph), bool), np.flatnonzero(sums <= floors)
    for _ in range(_MOST_ROUNDS):
        if not len(weak):
            break
        search.check()
        remains[weak], floors[weak] = False, -np.inf
        touched = graph.subtract_rows(weak, sums)
        if len(touched) > len(graph):
            weak = np.flatnonzero(sums <= floors)
        else:
            weak = np.unique(touched[sums[touched] <= floors[touched]])
    return remains
