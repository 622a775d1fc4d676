"""The kernel of the proof: a search for a clique that meets the quotas, in a graph that grows.

The `cleared` vertices hold no clique of the size that is sought. Each `pending` vertex in turn is
either cleared too, or makes a clique with those. Sets of vertices are rows of 64-bit words.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from mmdp.search.jit import inner, kernel
from mmdp.search.simd import first_bit

PAUSED, FOUND, NONE_LEFT = range(3)
_MOST_COMPARED = 8192  # vertices; comparing all pairs of more would hold up the clock
STATE = np.dtype(
    [
        ("words", np.int64),  # that are in use
        ("pending", np.int64),  # how many vertices are
        ("depth", np.int64),  # how many are chosen
        ("spare", np.int64),  # members still to choose that no quota calls for
        ("work", np.int64),  # words that were read
    ]
)


class Graph(NamedTuple):
    """At each depth, `options` are the vertices that may follow, and `branches` those to try."""

    state: NDArray
    adjacent: NDArray[np.int64]
    cleared: NDArray[np.int64]
    pending: NDArray[np.int64]
    chosen: NDArray[np.int64]
    options: NDArray[np.int64]
    branches: NDArray[np.int64]
    scratch: NDArray[np.int64]
    group: NDArray[np.int32]  # by vertex
    room: NDArray[np.int64]  # by group: how many more it may have
    lacking: NDArray[np.int64]  # and must have
    has_quotas: bool


@intrinsic
def _bits_set(_: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, _, args: builder.ctpop(args[0])


@kernel
def add_vertices(g: Graph, vertices: NDArray[np.int64], is_adjacent: NDArray[np.bool_]) -> None:
    """Give these vertices their edges, to the first few of all, and make them pending."""
    now = g.state[0]
    for row in range(len(vertices)):
        v = vertices[row]
        for u in range(is_adjacent.shape[1]):
            edge = np.int64(is_adjacent[row, u] and u != v)
            g.adjacent[v, u >> 6] = g.adjacent[v, u >> 6] & ~(1 << (u & 63)) | edge << (u & 63)
            g.adjacent[u, v >> 6] = g.adjacent[u, v >> 6] & ~(1 << (v & 63)) | edge << (v & 63)
        g.cleared[v >> 6] &= ~(1 << (v & 63))
        g.pending[now.pending] = v
        now.pending += 1


@kernel
def find_clique(g: Graph, until: int) -> int:
    """Go on until the work is `until`. A clique is left in `chosen`; its first is not cleared."""
    now, size = g.state[0], len(g.chosen)
    while now.work < until:
        if now.depth:
            v, options = _pop(g.branches[now.depth], now.words), g.options[now.depth]
        elif now.pending:
            now.pending -= 1
            v, options = g.pending[now.pending], g.cleared
        else:
            return NONE_LEFT
        if v < 0:
            _step_back(g)
            if not now.depth:
                g.cleared[g.chosen[0] >> 6] |= 1 << (g.chosen[0] & 63)
        elif _may_take(g, v):
            options[v >> 6] &= ~(1 << (v & 63))
            for word in range(now.words):
                g.options[now.depth + 1, word] = options[word] & g.adjacent[v, word]
            _take(g, v)
            if now.depth == size:
                while now.depth:
                    _step_back(g)
                return FOUND
            _choose_branches(g, g.options[now.depth], g.branches[now.depth], size - now.depth)
    return PAUSED


@inner
def _may_take(g: Graph, v: int) -> bool:
    return g.room[g.group[v]] > 0 and (g.lacking[g.group[v]] > 0 or g.state[0].spare > 0)


@inner
def _take(g: Graph, v: int) -> None:
    now, group = g.state[0], g.group[v]
    g.chosen[now.depth] = v
    now.depth += 1
    now.spare -= g.lacking[group] <= 0
    g.room[group] -= 1
    g.lacking[group] -= 1


@inner
def _step_back(g: Graph) -> None:
    now = g.state[0]
    now.depth -= 1
    group = g.group[g.chosen[now.depth]]
    g.room[group] += 1
    g.lacking[group] += 1
    now.spare += g.lacking[group] <= 0


@inner
def _pop(vertices: NDArray[np.int64], words: int) -> int:
    """Take out the first vertex, or return −1."""
    for word in range(words):
        bits = vertices[word]
        if bits:
            vertices[word] = bits & (bits - 1)
            return 64 * word + first_bit(bits)
    return -1


@inner
def _choose_branches(g: Graph, options: NDArray, branches: NDArray, need: int) -> None:
    """Find few vertices such that, if the options hold a clique, one holds some of these."""
    now = g.state[0]
    for word in range(now.words):
        bits = options[word] if g.has_quotas else 0
        while bits:
            if not _may_take(g, 64 * word + first_bit(bits)):
                options[word] ^= bits & -bits
            bits &= bits - 1
        branches[word] = options[word]
    for _ in range(need - 1):  # a clique has at most one vertex of each colour
        _remove_a_colour(g, branches)
    count = 0
    for word in range(now.words):
        count += _bits_set(branches[word])
    now.work += 20 + need * now.words
    if count > 1 and need > 2:
        if not g.has_quotas:
            _try_a_pivot(g, options, branches, count)
        if now.words <= _MOST_COMPARED // 64 or count <= _MOST_COMPARED // 8:
            _drop_dominated(g, options, branches)


@inner
def _remove_a_colour(g: Graph, vertices: NDArray) -> None:
    now, fitting = g.state[0], g.scratch
    for word in range(now.words):
        fitting[word] = vertices[word]
    for word in range(now.words):
        while fitting[word]:
            bits = fitting[word]
            vertices[word] ^= bits & -bits
            fitting[word] = bits & (bits - 1)
            row = g.adjacent[64 * word + first_bit(bits)]
            for later in range(word, now.words):
                fitting[later] &= ~row[later]
            now.work += 12 + now.words - word


@inner
def _try_a_pivot(g: Graph, options: NDArray, branches: NDArray, count: int) -> None:
    """A clique of a vertex's neighbours could swap it in, so only the others need be tried."""
    now, pivot = g.state[0], -1
    for word in range(now.words):
        bits = options[word]
        while bits:
            v, others = 64 * word + first_bit(bits), 0
            bits &= bits - 1
            for each in range(now.words):
                others += _bits_set(options[each] & ~g.adjacent[v, each])
            if others < count:
                pivot, count = v, others
            now.work += 8 + now.words
    for word in range(now.words if pivot >= 0 else 0):
        branches[word] = options[word] & ~g.adjacent[pivot, word]


@inner
def _drop_dominated(g: Graph, options: NDArray, branches: NDArray) -> None:
    """A branch is needless if another of its group has all its neighbours among the options."""
    now = g.state[0]
    for word in range(now.words):
        bits = branches[word]
        while bits:
            if _is_dominated(g, 64 * word + first_bit(bits), options, branches):
                branches[word] ^= bits & -bits
                options[word] ^= bits & -bits
            bits &= bits - 1


@inner
def _is_dominated(g: Graph, v: int, options: NDArray, branches: NDArray) -> bool:
    now = g.state[0]
    for word in range(now.words):
        bits = branches[word] & ~g.adjacent[v, word]
        while bits:
            u, each = 64 * word + first_bit(bits), 0
            bits &= bits - 1
            while (
                each < now.words and not options[each] & g.adjacent[v, each] & ~g.adjacent[u, each]
            ):
                each += 1
            now.work += 8 + 2 * each
            if each == now.words and u != v and g.group[u] == g.group[v]:
                return True
    return False
