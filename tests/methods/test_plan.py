import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings

import mmdp
from mmdp.core.network import Network
from mmdp.methods import plan
from mmdp.methods.stages import matrix as stages
from tests.methods.network.networks import (
    clique,
    network_from,
    network_of,
    optimum,
    random_edges,
    random_network,
    small_cases,
    value,
)

METHODS = [None, "tabu", "memetic", "exact"]
# The values were found outside this project, by a minimum cut or by HiGHS.
REAL_NETWORKS = {
    "highlandtribes.txt": (2.166667, 6),
    "cloister.txt": (2.4, 10),
    "congress.txt": (2.735294, 34),
    "bitcoin.txt": (14.874126, 143),
    "bitcoin_otc.csv": (67.9875, 80),
    "karate.txt": (2.625, 16),
    "ca-GrQc.txt": (22.391304, 46),
    "email-Enron.txt": (37.344144, 555),
    "reply_week1_feb18.txt": (268.666667, 3),
}


def mask(result):
    return np.isin(np.arange(result.n), result.positions)


@pytest.fixture
def no_full_matrix(monkeypatch):
    def small_only(network):
        assert network.n <= stages.DENSE_SIZE
        return network.block(np.arange(network.n))

    monkeypatch.setattr(Network, "matrix", property(small_only))


@pytest.mark.parametrize("method", ["memetic", "exact"])
@settings(max_examples=100)
@given(small_cases())
def test_agrees_with_enumeration_which_it_does_not_use(method, case):
    d, constraints = case
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stages, "is_tiny", lambda _: False)
        result = mmdp.solve(network_of(d), method, **constraints)
    assert value(d, mask(result)) == optimum(d, **constraints)
    assert result.optimal or method != "exact"


@pytest.mark.parametrize("name", REAL_NETWORKS)
def test_real_networks_are_proven(outside_data, name):
    options = {"symmetrize": "sum"} if name.endswith(".csv") else {}
    result = mmdp.solve(mmdp.read(outside_data / "networks" / name, **options))
    assert (round(result.objective, 6), result.size, result.optimal) == (*REAL_NETWORKS[name], True)
    assert result.size <= (result.elements_left or result.n) <= 600


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        ({}, 45 / 10),
        ({"exclude": [0]}, 36 / 9),
        ({"size": 6}, 15 / 6),
        ({"max_size": 4, "include": [3]}, 6 / 4),
        ({"include": [49_999]}, 45 / 11),
    ],
)
def test_a_large_network_is_proven_without_its_matrix(
    no_full_matrix, method, constraints, expected
):
    noise = random_edges(np.random.default_rng(0), np.arange(10, 49_999), 49_999, 60_000, 0.5)
    network = network_from(50_000, clique(np.arange(10)), noise)
    result = mmdp.solve(network, method, **constraints)
    assert (result.objective, result.optimal) == (expected, True)
    assert result.elements_left < 50_000


@pytest.mark.parametrize("n", [300, 4000])
def test_huge_penalties_do_not_drown_the_other_weights(n):
    rng = np.random.default_rng(0)
    first, second, signs = random_edges(rng, n, n, 8 * n, 0.5)
    weights = np.where(signs < 0, -1e18, rng.random(8 * n))
    result = mmdp.solve(network_from(n, clique(np.arange(6)), (first, second, weights)))
    assert result.objective >= 15 / 6


@pytest.mark.parametrize("edges", [0, 5000])
@pytest.mark.parametrize("constraints", [{}, {"size": 20}])
def test_with_no_positive_edge_strangers_are_best(no_full_matrix, edges, constraints):
    result = mmdp.solve(random_network(3000, edges, negative=1), **constraints)
    assert (result.objective, result.optimal) == (0, True)


def test_exact_judges_its_reach_by_what_is_left():
    network = random_network(700, 5000, negative=0.5)
    with pytest.raises(mmdp.InputError, match=r"after shrinking, .* out of reach"):
        mmdp.solve(network, "exact")


def test_exact_keeps_its_answer_on_a_network_too_large_for_a_matrix(no_full_matrix):
    result = mmdp.solve(random_network(2600, 20_000, negative=0.5), "exact")
    assert (result.stop_reason, result.optimal) == ("out_of_reach", False)
    assert 1 < result.objective < result.upper_bound


def test_a_stage_is_skipped_under_a_constraint_that_it_does_not_declare(monkeypatch):
    unsized = plan.ENUMERATE._replace(sound_under=plan.FORCED)
    monkeypatch.setitem(plan.PLAN, ("mean", "matrix"), (unsized, plan.SEARCH))
    assert mmdp.solve("instances/team.csv").optimal
    assert not mmdp.solve("instances/team.csv", size=4).optimal


@pytest.mark.parametrize("n", [700, 3000])
def test_exact_returns_a_bound_when_it_cannot_finish(n):
    result = mmdp.solve(random_network(n, 5 * n, negative=0.5), "exact", time_limit=0.5)
    assert result.stop_reason == "time_limit"
    assert result.objective < result.upper_bound


def test_a_method_that_needs_the_full_matrix_gets_it_or_refuses():
    assert mmdp.solve(random_network(60, 200, negative=0.5), "gvns").objective > 0
    with pytest.raises(mmdp.InputError, match="full matrix"):
        mmdp.solve(random_network(2_000_000, 10, negative=0.5), "gvns")


@pytest.mark.parametrize(
    ("n", "unwanted"), [(10, ("numba", "scipy")), (150, ("mmdp.methods.network", "scipy.sparse"))]
)
def test_a_matrix_of_mixed_signs_loads_only_what_it_uses(n, unwanted):
    script = f"""
import sys, numpy, mmdp
d = numpy.triu(numpy.random.default_rng(0).integers(-9, 10, ({n}, {n})), 1)
mmdp.solve(d + d.T)
assert not set({unwanted}) & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
