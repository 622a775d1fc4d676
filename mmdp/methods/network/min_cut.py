"""A minimum cut, by SciPy where that is done before Numba would have loaded."""

import sys

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import block_array, csr_array

from mmdp.core.feasible import Mask
from mmdp.methods.network.graph import Graph
from mmdp.search.search import Search

_MOST_ENTRIES = 200_000  # SciPy cannot be interrupted
_MOST_FLOW = 2**30  # and it has 32-bit capacities


def source_side(search: Search, graph: Graph, factor: float, supply: NDArray[np.float64]) -> Mask:
    """The largest set that maximises its supply less `factor` times the weights that leave it."""
    if "numba" not in sys.modules and suits_scipy(graph, factor, supply):
        return by_scipy(search, graph, factor, supply)
    with search.off_the_clock():
        from mmdp.methods.network import flow
    return flow.source_side(search, graph, factor, supply)


def suits_scipy(graph: Graph, factor: float, supply: NDArray[np.float64]) -> bool:
    """Whether the graph is small, and its capacities are small whole numbers."""
    if len(graph.weights) > _MOST_ENTRIES or graph.weights.dtype.kind != "i":
        return False
    largest = np.abs(supply).sum() + factor * float(graph.weights.max(initial=0))
    return bool(largest < _MOST_FLOW and not (supply % 1).any())


def by_scipy(search: Search, graph: Graph, factor: float, supply: NDArray[np.float64]) -> Mask:
    """The elements from which the flow leaves no way to the sink."""
    with search.off_the_clock():
        from scipy.sparse.csgraph import breadth_first_order, maximum_flow
    n, inner = len(graph), graph.matrix.astype(np.float64) * factor
    from_source = csr_array([np.maximum(supply, 0), np.zeros(n)])
    to_sink = csr_array([np.zeros(n), np.maximum(-supply, 0)]).T
    capacities = block_array([[inner, to_sink], [from_source, None]], format="csr").astype(np.int32)
    room = capacities - maximum_flow(capacities, n, n + 1).flow
    is_cut_off = np.ones(n + 2, bool)
    is_cut_off[breadth_first_order((room > 0).T, n + 1, return_predecessors=False)] = False
    search.check()
    return is_cut_off[:n]
