"""Trades negative edges for bonuses, so that a minimum cut can bound a signed network.

For any three elements, x·z + y·z − x·y ≤ z, where each letter is 1 for an element in the subset and
0 otherwise. So a negative edge x–y, and as much weight of the positive edges x–z and y–z, can give
way to a bonus for z. No subset loses by that, and most keep their value.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import Mask
from mmdp.methods.network.flow import place_of
from mmdp.methods.network.graph import Graph, Rows
from mmdp.search.jit import inner, kernel
from mmdp.search.search import Search

_EDGES_PER_SLICE = 2**22
_MOST_SLICES = 200  # a few seconds


class Trade(NamedTuple):
    """`surplus` is by how much an element's sum to `selected`, with its bonus, is above λ."""

    selected: Mask
    surplus: NDArray[np.float64]
    bonus: NDArray[np.float64]


def majorant(search: Search, graph: Graph, selected: Mask) -> tuple[Graph, NDArray[np.float64]]:
    """A graph with no negative edge, and bonuses, under which no subset is worth less.

    `selected` is worth the same, if enough triangles are found for its negative edges.
    """
    rows = graph.rows._replace(weights=graph.rounded_up())
    surplus = graph.sums_to(selected) - float(graph.value(selected))
    trade, element = Trade(selected, surplus, np.zeros(len(graph))), 0
    with search.off_the_clock():
        _trade(rows, trade, 0, 0)
    for _ in range(_MOST_SLICES):
        element = _trade(rows, trade, element, _EDGES_PER_SLICE)
        search.check()
    return graph.reweighted(np.maximum(rows.weights, 0)), trade.bonus


@inner
def _best_apex(rows: Rows, trade: Trade, x: int, y: int) -> tuple[int, int]:
    """The positive edges from x and y to the common neighbour that can best spare them, or −1.

    It is selected if either of them is, so that the inequality is tight for `selected`.
    """
    from_x, from_y = np.int64(rows.starts[x]), np.int64(rows.starts[y])
    side, best_x, best_y = trade.selected[x] or trade.selected[y], -1, -1
    most = 0.0
    while from_x < rows.starts[x + 1] and from_y < rows.starts[y + 1]:
        z, other = rows.neighbours[from_x], rows.neighbours[from_y]
        is_triangle = z == other and rows.weights[from_x] > 0 and rows.weights[from_y] > 0
        if is_triangle and trade.selected[z] == side and (best_x < 0 or trade.surplus[z] > most):
            most, best_x, best_y = trade.surplus[z], from_x, from_y  # type: ignore[assignment]
        from_x += z <= other
        from_y += other <= z
    return best_x, best_y


@kernel
def _trade(rows: Rows, trade: Trade, x: int, work: int) -> int:
    """Trade the negative edges from x on, until `work` edges are seen. Returns the next x."""
    starts, neighbours, weights = rows
    while x < len(starts) - 1 and work > 0:
        for edge in range(starts[x], starts[x + 1]):
            y = neighbours[edge]
            while x < y and weights[edge] < 0:
                work -= starts[x + 1] - starts[x] + starts[y + 1] - starts[y]
                from_x, from_y = _best_apex(rows, trade, x, y)
                if from_x < 0:
                    break
                z, amount = neighbours[from_x], min(weights[from_x], weights[from_y])
                if amount > -weights[edge]:
                    amount = -weights[edge]
                weights[edge] += amount
                weights[from_x] -= amount
                weights[from_y] -= amount
                weights[place_of(rows, z, x)] = weights[from_x]
                weights[place_of(rows, z, y)] = weights[from_y]
                trade.bonus[z] += amount
                trade.surplus[z] -= amount
        x += 1
    return x
