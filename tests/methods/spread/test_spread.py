import subprocess
import sys

import numpy as np
import pytest

import mmdp
from mmdp.core.objectives.smallest import OBJECTIVE
from mmdp.methods.spread import clusters
from mmdp.methods.spread.bounds import quick_bound
from mmdp.methods.spread.clusters import Trial
from mmdp.methods.spread.searching import Searcher
from mmdp.methods.stages import spread as stages
from mmdp.search.clock import Stopped
from mmdp.search.optimality import is_optimal
from tests.methods.spread import cases
from tests.methods.spread.cases import KINDS

pytestmark = pytest.mark.filterwarnings("ignore:the features are")


def case(kind, seed, sizes, most_free):
    rng = np.random.default_rng([seed, list(KINDS).index(kind)])
    n = int(rng.integers(*sizes))
    return KINDS[kind](rng, n), cases.constraints(rng, n, most_free)


def members_of(search):
    assert search.feasible.allows(search.best.selected)
    return np.flatnonzero(search.best.selected)


@pytest.mark.parametrize("kind", KINDS)
def test_the_default_agrees_with_enumeration_in_every_distance(kind):
    for seed in range(8):
        instance, feasible = case(kind, seed, (27, 31), 5) if seed else case(kind, 0, (8, 9), 4)
        search, best = cases.searched(instance, feasible), cases.best_distances(instance, feasible)
        assert cases.sorted_distances(instance, members_of(search)) == best
        assert search.upper_bound == pytest.approx(best[0] / instance.scale, rel=1e-15)


@pytest.mark.parametrize("kind", KINDS)
def test_exact_proves_the_optimum_beyond_enumeration(kind):
    for seed in range(3):
        instance, feasible = case(kind, seed, (72, 80), 3)
        search = cases.searched(instance, feasible, "exact")
        value = OBJECTIVE.value(instance, members_of(search))
        assert value == cases.best_distances(instance, feasible)[0] / instance.scale
        assert is_optimal(value, search.bound) and search.upper_bound >= value
        assert OBJECTIVE.best_move(instance, members_of(search), feasible) is None


def free_optimum(sample):
    """By plain recursion: the most that the pairs with a free member can all be apart."""
    distances, best = sample.instance.matrix.astype(float), -np.inf

    def extend(members, options, smallest):
        nonlocal best
        if len(members) == sample.size:
            if sample.feasible.allows(np.isin(np.arange(len(distances)), members)):
                best = smallest
            return
        room = np.minimum(distances[np.ix_(members, options)].min(axis=0, initial=np.inf), smallest)
        for k, i in enumerate(options):
            if room[k] > best:
                extend([*members, i], options[k + 1 :][room[k + 1 :] > best], room[k])

    extend(sample.forced.tolist(), sample.candidates, np.inf)
    return best


@pytest.mark.parametrize("kind", KINDS)
def test_a_trial_refutes_the_optimum_and_nothing_below_it(kind, monkeypatch):
    monkeypatch.setattr(clusters, "_SMALLEST_CLUSTER", 2)
    for seed in range(12):
        sample = cases.started(*case(kind, seed, (27, 45), 5))
        if not sample.free:
            continue
        best = free_optimum(sample)
        assert quick_bound(sample) >= best
        at, under = Trial(sample, best), Trial(sample, np.nextafter(best, -np.inf))
        at.advance(np.inf)
        under.advance(np.inf)
        assert at.is_refuted and not under.is_refuted
        assert sample.spread_of(under.subset)[0][0] == best
        assert sample.feasible.allows(np.isin(np.arange(sample.search.n), under.subset))


@pytest.mark.parametrize("kind", KINDS)
def test_the_search_alone_reaches_the_optimum(kind):
    for seed in range(4):
        sample = cases.started(*case(kind, seed, (27, 45), 5))
        if sample.free:
            best = free_optimum(sample)
            Searcher(sample).run(lambda s=sample, best=best: s.value >= best or s.work > 1e9)
            assert sample.value == best
            assert (np.sort(sample.members) == members_of(sample.search)).all()


@pytest.mark.parametrize("kind", KINDS)
def test_no_item_is_farther_from_the_sample_than_its_closest_pair(kind, monkeypatch):
    monkeypatch.setattr(stages, "_LONGEST_SEARCH", 2e7)
    monkeypatch.setattr(stages, "_FIRST_SUBSET", 1)  # so the first subset does not cover
    rng = np.random.default_rng(list(KINDS).index(kind))
    instance, size = KINDS[kind](rng, 900), int(rng.integers(2, 40))
    members = members_of(cases.searched(instance, cases.of_size(900, size), "memetic"))
    to_sample = np.delete(instance.matrix[members], members, axis=1).min(axis=0)
    assert to_sample.max() <= cases.sorted_distances(instance, members)[0]


def test_the_others_are_spread_when_two_forced_members_are_the_closest_pair():
    x = np.r_[0, 1e-3, np.arange(1, 101)][:, None]
    result = mmdp.solve(x, features="euclidean", objective="min", size=6, include=[0, 1])
    assert result.optimal and result.objective == 1e-3
    assert x[result.positions].ravel().tolist() == [0, 1e-3, 25, 50, 75, 100]


def test_a_planted_clique_is_found_and_proven_in_a_large_network():
    rng, n = np.random.default_rng(0), 5000
    weights = (rng.random((n, n), np.float32) < 0.004).astype(np.int8)
    clique = rng.permutation(n)[:9]
    weights[np.ix_(clique, clique)] = 1
    search = cases.searched(cases.network(weights), cases.of_size(n, 9))
    assert set(members_of(search)) == set(clique) and search.upper_bound == 1


def test_a_seed_repeats_on_any_number_of_threads(monkeypatch):
    monkeypatch.setattr(stages, "_LONGEST_SEARCH", 1e8)
    x = np.random.default_rng(0).normal(size=(20_000, 6))
    options = {"features": "euclidean", "objective": "min", "size": 90, "method": "memetic"}
    one, two = (mmdp.solve(x, seed=3, threads=threads, **options) for threads in (1, 2))
    assert one.positions == two.positions and one.iterations == two.iterations > 0
    assert not one.optimal and one.objective < one.upper_bound < 2.5 * one.objective


def test_exact_leaves_an_honest_bound_when_it_runs_out_of_work(monkeypatch):
    monkeypatch.setattr(stages, "_LONGEST_SEARCH", 0)
    monkeypatch.setattr(stages, "_LONGEST_PROOF", 0)
    monkeypatch.setattr(stages, "SECOND", 1e7)
    grid = np.indices((41, 41)).reshape(2, -1).T  # 25 of them can be 10 apart
    result = mmdp.solve(grid, features="euclidean", objective="min", size=25, method="exact")
    assert result.stop_reason == "out_of_reach" and not result.optimal
    assert result.upper_bound > 10 >= result.objective


def test_a_run_that_is_stopped_at_once_has_a_feasible_subset_and_its_value():
    instance, feasible = case("plane", 3, (500, 501), 30)
    search = cases.new_search(instance, feasible, time_limit=1e-9)
    with pytest.raises(Stopped):
        mmdp.methods.registry.DEFAULT.search(search, None)
    assert search.best.value == OBJECTIVE.value(instance, members_of(search))


def test_a_small_table_does_without_numba():
    script = """
import sys, mmdp
result = mmdp.solve("instances/features.csv", features="euclidean", size=5, objective="min")
assert result.optimal and "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)
