"""Both ways to a minimum cut give the largest best set, as enumeration finds it."""

import subprocess
import sys
from itertools import product

import numpy as np
import pytest

from mmdp.methods.network import flow, min_cut
from mmdp.methods.network.graph import Graph
from tests.methods.network.networks import network_of, search_on


@pytest.mark.parametrize("way", [min_cut.by_scipy, flow.source_side])
def test_the_largest_of_the_best_sets(way):
    rng, n = np.random.default_rng(0), 8
    sets = np.array(list(product([0, 1], repeat=n)))
    for _ in range(60):
        upper = np.triu(rng.integers(1, 4, (n, n)) * (rng.random((n, n)) < 0.3), 1)
        search, supply = search_on(network_of(upper + upper.T + 0.0)), rng.integers(-8, 9, n) + 0.0
        worth = sets @ supply - 2 * ((sets @ (upper + upper.T)) * (1 - sets)).sum(axis=1)
        largest = sets[worth == worth.max()].any(axis=0)
        assert min_cut.suits_scipy(Graph.of(search), 2.0, supply)
        assert way(search, Graph.of(search), 2.0, supply).tolist() == largest.tolist()


@pytest.mark.parametrize(("factor", "supply"), [(2.0**31, 1), (1, 2.0**31), (1, 0.5), (1, np.inf)])
def test_scipy_gets_nothing_that_it_would_round(factor, supply):
    graph = Graph.of(search_on(network_of(1 - np.eye(3))))
    assert not min_cut.suits_scipy(graph, factor, np.array([supply, 0.0, -1.0]))


def test_an_unsigned_network_is_proven_without_numba():
    script = """
import sys, mmdp, networkx
result = mmdp.solve(networkx.gnm_random_graph(300, 1500, seed=1))
assert result.optimal and "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)
