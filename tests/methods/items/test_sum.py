"""The highest sum among items, against enumeration and against the methods for full matrices."""

import csv
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

import mmdp
from mmdp.core.feasible import FeasibleSet
from mmdp.core.items import Items
from mmdp.core.stopping import Limits
from mmdp.methods.items.concavity import Concavity
from mmdp.methods.items.decoding import decode
from mmdp.methods.items.folding import Folded
from mmdp.methods.items.shares import Shares
from mmdp.methods.stages import items as stages
from mmdp.search.optimality import TOLERANCE
from mmdp.search.search import Search
from tests.methods.exact.oracle import SEEDS, exact_value, optimum, random_quotas

METRICS = ["euclidean", "manhattan", "cosine", "correlation", "gower", "tanimoto"]


def items_of(x, metric="euclidean", **options):
    return Items.of(
        np.array(x, float), np.zeros((len(x), 0)), metric, "a", range(len(x)), **options
    )


def random_items(rng, n, metric):
    """With many duplicates and ties, or none, and far from the origin or not."""
    shape = (n, int(rng.choice([3, 4, 12])))
    if metric == "tanimoto":
        return items_of(rng.random(shape) < 0.4, metric)
    x = (
        rng.integers(1, 4, shape) + np.arange(shape[1]) * 3
        if rng.random() < 0.4
        else rng.normal(size=shape)
    )
    items = items_of(x * rng.choice([1, 1e-9, 1e9]) + rng.choice([0, 100]), metric)
    return items.adjusted(False, rng.choice([0, 0, 0.7]) * items.row(0).max())


def at_a_fixed_size(rng, n):
    while True:
        size, draws = int(rng.integers(2, 6)), rng.random(n)
        quotas = random_quotas(n, rng) if rng.random() < 0.6 else None
        if not (
            feasible := FeasibleSet.of(size, size, draws < 0.04, draws > 0.95, quotas)
        ).is_empty:
            return feasible


def from_a_poor_start(seed, metric):
    rng = np.random.default_rng(seed)
    items, feasible = random_items(rng, 24, metric), at_a_fixed_size(rng, 24)
    search = Search(items, 0, Limits(), feasible=feasible)
    start = feasible.first_of(rng.permutation(24), feasible.max_size)
    search.offer(start, items.objective(start))
    return search, items.matrix, optimum(items.matrix, feasible)


@settings(max_examples=120)
@given(SEEDS, st.sampled_from(METRICS))
def test_concavity_bounds_the_optimum_and_never_decides_against_it(seed, metric):
    search, matrix, best = from_a_poor_start(seed, metric)
    (concavity := Concavity(search)).tighten()
    assert search.bound >= best
    assert optimum(concavity.search.matrix, concavity.feasible) == best
    assert search.best.value == pytest.approx(float(exact_value(matrix, search.best.selected)))


@settings(max_examples=120)
@given(SEEDS, st.sampled_from(METRICS))
def test_decoding_finds_and_bounds_the_optimum_from_any_start(seed, metric):
    search, matrix, best = from_a_poor_start(seed, metric)
    decode(Folded(Shares.of_the_best(search), search.feasible, ~search.feasible.locked))
    assert best - exact_value(matrix, search.best.selected) <= TOLERANCE * abs(best)
    assert best <= search.bound <= best + TOLERANCE * max(abs(best), abs(matrix).max())


@pytest.mark.parametrize("method", [None, "tabu", "exact"])
@settings(max_examples=25)
@given(SEEDS, st.sampled_from(METRICS), st.sampled_from(["size", "max_size"]))
def test_the_plan_agrees_with_enumeration_under_quotas(method, seed, metric, key):
    rng = np.random.default_rng(seed)
    items, groups = random_items(rng, 23, metric), np.arange(23) % 3
    options = {key: 5, "group_by": groups, "quota": {0: (2, None), None: (0, 2)}, "include": [1]}
    result = mmdp.solve(items, method, **options)
    feasible = mmdp.core.constraints.Constraints(**options).feasible_set(items)
    assert result.objective == pytest.approx(float(optimum(items.matrix, feasible)), rel=TOLERANCE)
    if method != "tabu":  # only a shift that all but cancels the total may leave a gap
        assert result.optimal or abs(result.objective) < items.shift / 100


def test_a_proof_out_of_budget_claims_nothing():
    items = items_of(np.random.default_rng(0).random((100, 200)) < 0.2, "tanimoto")
    feasible = FeasibleSet.of(10, 10, np.zeros(100, bool), np.zeros(100, bool))
    search = Search(items, 0, Limits(), feasible=feasible)
    search.offer(start := feasible.first(), items.objective(start))
    decode(Folded(Shares.of_the_best(search), feasible, np.ones(100, bool)), 0.001)
    assert search.bound >= mmdp.solve(items.distances(), "memetic", size=10).objective


@pytest.mark.parametrize(
    "options", [{}, {"negate": True}, {"metric": "cosine"}], ids=["farthest", "closest", "cosine"]
)
def test_a_large_table_needs_no_matrix_and_matches_the_search_on_one(monkeypatch, options):
    rng = np.random.default_rng(1)
    x = rng.normal(0, 3, (8, 6))[rng.integers(8, size=2100)] + rng.normal(size=(2100, 6))
    items = items_of(x, **options)
    on_the_matrix = mmdp.solve(items.distances(), "tabu", size=12, time_limit=0.5)
    monkeypatch.setattr(Items, "matrix", property(lambda _: pytest.fail("built the matrix")))
    result = mmdp.solve(items, size=12)
    assert result.objective >= on_the_matrix.objective - 1e-4 * abs(result.objective)
    assert mmdp.verify(items, result).better_move is None
    assert "negate" in options or result.upper_bound >= on_the_matrix.objective - 1e-12


def test_exact_keeps_its_answer_where_a_proof_is_out_of_reach(monkeypatch):
    monkeypatch.setattr(stages, "_LONG_SECONDS", 0.01)
    result = mmdp.solve(
        items_of(np.random.default_rng(0).normal(size=(600, 9)), "cosine"), "exact", size=30
    )
    assert result.stop_reason == "out_of_reach"
    assert result.objective < result.upper_bound < 1.01 * result.objective


def test_threads_give_the_same_subset():
    items = items_of(np.random.default_rng(0).normal(size=(9000, 3)))
    assert mmdp.solve(items, size=40, threads=2).positions == mmdp.solve(items, size=40).positions


def test_what_needs_the_matrix_is_refused_with_the_way_out():
    with pytest.raises(mmdp.InputError, match=r"(?s)200,000 elements .* with size, items need no"):
        mmdp.solve(items_of(np.arange(200_000)[:, None]))


def test_a_table_that_is_proven_at_once_compiles_nothing():
    script = """
import sys, numpy, mmdp
x = numpy.random.default_rng(0).random((500, 4))
assert mmdp.solve(x, features="euclidean", size=20).optimal
assert "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-W", "ignore", "-c", script], check=True)


@pytest.mark.parametrize("name", ["pr1002", "rl1889", "pcb3038"])
def test_published_totals_are_proven(outside_data, name):
    items = mmdp.read(outside_data / "points" / f"{name}.tsp")
    with (outside_data / "max-sum-points-published.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["instance"] == name]
    assert len(rows) == 3
    for row in rows:
        result = mmdp.solve(items, size=int(row["size"]))
        assert result.optimal
        assert result.total == pytest.approx(float(row["total"]), rel=1e-9)
        assert result.total == pytest.approx(pdist(items.metric.features.T[result.positions]).sum())


def test_a_largest_size_is_filled_from_rare_groups_that_a_sample_lacks():
    groups = np.isin(np.arange(9000), [101, 201, 301, 401])
    items = items_of(np.random.default_rng(0).normal(size=(9000, 2)))
    result = mmdp.solve(items, max_size=6, group_by=groups, quota={False: (0, 2)})
    assert (result.groups, result.optimal) == ({"False": 2, "True": 4}, True)
