"""Networks of which too much is left for a full matrix."""

import numpy as np
import pytest
from hypothesis import given

import mmdp
from mmdp.methods.network import sparse_search
from mmdp.methods.network.annealing import Annealing
from mmdp.methods.network.graph import Graph
from mmdp.methods.network.peeling import peel
from mmdp.methods.network.replicas import REPLICAS
from mmdp.search.randomness import new_stream
from tests.methods.network.networks import (
    clique,
    network_from,
    network_of,
    random_edges,
    random_network,
    search_on,
    small_cases,
)

N = 6000


@pytest.fixture(autouse=True)
def short_default_rule(monkeypatch):
    monkeypatch.setattr(sparse_search, "_DEFAULT_SWEEPS", 500)


@pytest.fixture(scope="module")
def noise():
    return random_network(N, 5 * N, negative=0.5)


def test_beats_peeling_and_repeats(noise):
    search = search_on(noise)
    peeled = noise.objective(np.flatnonzero(peel(search, Graph.of(search), search.feasible).best))
    first, second = (mmdp.solve(noise, threads=2) for _ in range(2))
    assert first.objective > 1.05 * peeled
    assert (first.positions, first.iterations) == (second.positions, second.iterations)
    assert 2000 < first.elements_left < N


@pytest.mark.parametrize("seed", range(3))
def test_finds_a_small_group_with_many_enemies(seed):
    rng = np.random.default_rng(seed)
    group = rng.choice(N, 6, replace=False)
    enemies = random_edges(rng, group, N, 200, negative=1)
    network = network_from(N, clique(group), enemies, random_edges(rng, N, N, 6 * N, 0.5))
    assert mmdp.solve(network, seed=seed).objective >= 15 / 6


@pytest.mark.parametrize("seed", range(3))
def test_finds_a_large_group_with_no_conflict_where_all_edges_are_conflicts(seed):
    rng, n, size = np.random.default_rng(seed), 700, 200
    conflicts = np.triu(rng.uniform(-10, 0, (n, n)) * (rng.random((n, n)) < 0.02), 1)
    group = rng.choice(n, size, replace=False)
    conflicts[np.ix_(group, group)] = 0
    assert mmdp.solve(conflicts + conflicts.T, size=size, seed=seed).total == 0


@pytest.mark.parametrize("seed", range(3))
def test_finds_the_best_of_many_hostile_communities(seed):
    rng = np.random.default_rng(seed)
    groups = np.split(rng.permutation(N), [150, 3000, 4000, 5000, 5500])
    inside = [random_edges(rng, x, x, (12 if len(x) == 150 else 10) * len(x), 0.2) for x in groups]
    network = network_from(N, *inside, random_edges(rng, N, N, 10 * N, 0.8))
    alone = (network_of(network.block(x).astype(float)) for x in groups if len(x) < 2000)
    best_alone = max(mmdp.solve(group, "gvns", k_max=3).objective for group in alone)
    assert mmdp.solve(network, seed=seed).objective >= best_alone


@pytest.mark.parametrize(
    "constraints",
    [
        {"size": 12, "include": [1, 2]},
        {"size": 700},
        {"min_size": 4000, "exclude": [5]},
        {"max_size": 600, "include": [7]},
    ],
)
def test_honours_constraints_and_beats_peeling(noise, constraints):
    search = search_on(noise, **{k: v for k, v in constraints.items() if k != "exclude"})
    peeled = noise.objective(np.flatnonzero(peel(search, Graph.of(search), search.feasible).best))
    result = mmdp.solve(noise, **constraints)
    chosen = np.isin(np.arange(N), result.positions)
    assert search_on(noise, **constraints).feasible.allows(chosen)
    assert result.objective > peeled


@given(small_cases())
def test_annealing_returns_only_feasible_subsets(case):
    d, constraints = case
    constraints.pop("exclude", None)
    search = search_on(network_of(d), **constraints)
    annealing = Annealing(search, Graph.of(search).clipped())
    starts = [annealing.best._replace(selected=np.ones(len(d), bool))] * REPLICAS
    found = annealing.anneal(starts, 0.2, 5, REPLICAS, new_stream(0))
    assert all(search.feasible.allows(x.selected) for x in found)


@pytest.mark.parametrize("constraints", [{}, {"size": 12}])
def test_splicing_takes_each_piece_from_the_subset_that_has_it_right(constraints):
    blocks = np.arange(24).reshape(4, 6)  # the first three of each are a clique
    network = network_from(24, *(clique(block[:3]) for block in blocks), clique(blocks[0, 4:]))
    search = search_on(network, **constraints)
    annealing = Annealing(search, Graph.of(search))

    def with_cliques(*right):
        members = [block[:3] if k in right else block[3:] for k, block in enumerate(blocks)]
        return annealing.candidate(np.isin(np.arange(24), members), 0.0, annealing.best.tolls)

    spliced = annealing.spliced(with_cliques(0, 1), with_cliques(2, 3))
    assert spliced.value == 1 and search.feasible.allows(spliced.selected)


def test_a_sparse_matrix_is_searched_as_a_network():
    rng, n = np.random.default_rng(0), 400
    upper = np.triu(rng.integers(-1000, 1001, (n, n)) * (rng.random((n, n)) < 0.02), 1)
    result = mmdp.solve(upper + upper.T)
    assert (
        result.elements_left and result.objective >= mmdp.solve(upper + upper.T, "gvns").objective
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_clique_of_twenty_in_enron(outside_data, seed):
    assert mmdp.solve(outside_data / "networks/email-Enron.txt", size=20, seed=seed).total == 190


@pytest.mark.parametrize("threads", [1, 2])
def test_stops_at_a_target_and_at_a_time_limit(noise, threads):
    reached = mmdp.solve(noise, target=1.9, threads=threads)
    assert (reached.stop_reason, reached.objective >= 1.9) == ("target", True)
    for seconds in (1e-9, 0.3):
        assert mmdp.solve(noise, time_limit=seconds, threads=threads).stop_reason == "time_limit"


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("value", [0, 1, 1.9])
def test_ctrl_c_keeps_the_best_so_far(noise, threads, value):
    seen = []

    def interrupt(objective, size):
        seen.append(objective)
        if objective > value:
            raise KeyboardInterrupt

    with pytest.raises(mmdp.Interrupted) as caught:
        mmdp.solve(noise, threads=threads, on_improvement=interrupt)
    assert caught.value.result.objective == pytest.approx(seen[-1])
