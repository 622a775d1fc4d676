"""Grows a subset greedily from each of many seeds, which finds small tight groups.

Peeling and annealing both miss a few elements that hang together among many that do not.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import FeasibleSet, Mask
from mmdp.methods.network.graph import Graph, Rows
from mmdp.methods.network.reduction import Reduction
from mmdp.search.jit import inner, kernel
from mmdp.search.randomness import Stream, below

_LONGEST = 256  # elements added; each step scans the frontier, so larger groups are left to others
_PATIENCE = 3  # steps that gain less than λ and no more than any before
_COVERING = 16  # the members of a group this large are no longer tried as seeds
_WORK_PER_EDGE, _LEAST_WORK, _MOST_WORK, _WORK_PER_SLICE = 100, 2**24, 2**26, 2**21
_UNSEEN, _FRONTIER, _MEMBER = 0, 1, 2


class Growth(NamedTuple):
    """Between seeds, `potential` is `base`, the sums to the included elements, and all others are
    _UNSEEN. `best` starts with the `best_count[0]` elements added to the best group found.
    """

    base: NDArray[np.float64]
    base_total: float
    base_size: int
    least: int
    most: int
    potential: NDArray[np.float64]
    status: NDArray[np.int8]
    covered: Mask
    seen: NDArray[np.int64]
    added: NDArray[np.int64]
    best: NDArray[np.int64]
    best_count: NDArray[np.int64]
    best_value: NDArray[np.float64]


def grow_groups(left: Reduction, graph: Graph, rng: Stream) -> None:
    """Offer the best group grown. Seeds with heavy edges go first, as long as the work allows."""
    search, feasible, n = left.search, left.search.feasible, len(graph)
    included, base = feasible.included, graph.sums_to(feasible.included)
    size = int(included.sum())
    least, most = max(feasible.min_size - size, 1), min(feasible.max_size - size, _LONGEST)
    if least > most:
        return
    seen, added, best = np.zeros(n, np.int64), np.zeros(most, np.int64), np.zeros(most, np.int64)
    state = Growth(
        *(base, float(base[included].sum()) / 2, size, least, most, base.copy()),
        *(np.int8(_MEMBER) * included, included.copy(), seen, added, best),
        *(np.zeros(1, np.int64), np.array([float(left.value)])),
    )
    seeds = np.lexsort((-graph.positive.degrees, -graph.heaviest - base))
    with search.off_the_clock():
        _grow_from_each(graph.rows, state, seeds, rng, 0)
    work = min(_LEAST_WORK + _WORK_PER_EDGE * len(graph.weights), _MOST_WORK)
    while len(seeds) and work > 0:
        seeds = seeds[_grow_from_each(graph.rows, state, seeds, rng, _WORK_PER_SLICE) :]
        work -= _WORK_PER_SLICE
        if state.best_count[0]:
            selected = included.copy()
            selected[best[: state.best_count[0]]] = True
            state.best_count[0] = 0
            left.offer(_mended(feasible, graph, selected))
        search.check()


def _mended(feasible: FeasibleSet, graph: Graph, selected: Mask) -> Mask:
    """Growth pays no heed to quotas. Keep what they allow, and add the closest that they need."""
    if feasible.allows(selected) or not (quotas := feasible.quotas):
        return selected
    size = np.clip(quotas.counts(selected), quotas.least, quotas.most).sum()
    ranking = np.lexsort((-graph.sums_to(selected), ~selected))
    return feasible.first_of(ranking, int(size.clip(feasible.min_size, feasible.max_size)))


@inner
def _see(state: Growth, element: int, count: int) -> int:
    """Put the element on the frontier if it is new. Returns the number of those seen."""
    if state.status[element] != _UNSEEN:
        return count
    state.status[element], state.seen[count] = _FRONTIER, element
    return count + 1


@inner
def _strongest(state: Growth, count: int, rng: Stream) -> int:
    """The element of the frontier with the largest potential, or −1. Ties fall at random."""
    strongest, place = -1, below(rng, count)
    for _ in range(count):
        place = place + 1 if place + 1 < count else 0
        element = state.seen[place]
        is_stronger = strongest < 0 or state.potential[element] > state.potential[strongest]
        if is_stronger and state.status[element] == _FRONTIER:
            strongest = element
    return strongest


@inner
def _grow(rows: Rows, state: Growth, seed: int, rng: Stream) -> int:
    """Grow one group, and keep its best stage if that is the best so far. Returns the work."""
    total, steps, idle, work, top_gain = state.base_total, 0, 0, 0, 0.0
    element, count = seed, _see(state, seed, 0)
    while element >= 0:
        gain = state.potential[element]
        idle = 0 if gain > top_gain or gain > state.best_value[0] else idle + (steps > 0)
        top_gain, total = gain if gain > top_gain else top_gain, total + gain
        state.status[element], state.added[steps] = _MEMBER, element
        steps += 1
        if steps >= state.least and total / (state.base_size + steps) > state.best_value[0]:
            state.best_value[0], state.best_count[0] = total / (state.base_size + steps), steps
            for k in range(steps):
                state.best[k] = state.added[k]
        if steps == state.most or (idle >= _PATIENCE and steps >= state.least):
            break
        for edge in range(rows.starts[element], rows.starts[element + 1]):
            state.potential[rows.neighbours[edge]] += rows.weights[edge]
            count = _see(state, rows.neighbours[edge], count)
        count = _see(state, below(rng, len(state.base)), count)  # where all neighbours are enemies
        work += count
        element = _strongest(state, count, rng)
    for k in range(count):
        element = state.seen[k]
        state.covered[element] |= steps >= _COVERING and state.status[element] == _MEMBER
        state.potential[element], state.status[element] = state.base[element], _UNSEEN
    return work + count


@kernel
def _grow_from_each(rows: Rows, state: Growth, seeds: NDArray, rng: Stream, work: int) -> int:
    """Grow from the seeds in turn until `work` is spent. Returns how many were used."""
    used = 0
    while used < len(seeds) and work > 0:
        if not state.covered[seeds[used]]:
            work -= _grow(rows, state, seeds[used], rng)
        used += 1
    return used
