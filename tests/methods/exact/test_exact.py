from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mmdp
from benchmarks.provers import solve_with_highs
from mmdp.catalog.best_known import find_best_known
from mmdp.catalog.generator import generate
from mmdp.core.errors import InputError
from mmdp.core.feasible import FeasibleSet
from mmdp.core.instance import Instance
from mmdp.core.result import Interrupted
from mmdp.core.stopping import Limits, StopReason
from mmdp.methods.exact import bounds, exploration, reach
from mmdp.methods.exact import dinkelbach as exact
from mmdp.methods.exact.enumeration import solve_by_enumeration
from mmdp.methods.registry import find_method
from mmdp.search.method import NoParams
from mmdp.search.optimality import TOLERANCE, is_optimal
from mmdp.search.runner import run_method
from mmdp.search.search import Search
from tests.methods.exact.oracle import (
    REAL,
    SEEDS,
    SIZES,
    WHOLE,
    exact_value,
    optimum,
    random_constraints,
    ranked_subsets,
    symmetric,
)


def started_at(distances, selected, feasible=None, **options):
    instance = Instance.from_distances(distances.astype(float), "test")
    search = Search(instance, 0, Limits(), feasible=feasible, **options)
    search.offer(selected, instance.objective(np.flatnonzero(selected)) * instance.scale)
    return search


def started_at_random(distances, seed, feasible=None, **options):
    rng, feasible = np.random.default_rng(seed), feasible or FeasibleSet.free(len(distances))
    size = rng.integers(feasible.min_size, feasible.max_size + 1)
    selected = feasible.first_of(rng.permutation(len(distances)), size)
    return started_at(distances, selected, feasible, **options)


def of_sizes(n, smallest, largest):
    return FeasibleSet.of(smallest, largest, np.zeros(n, bool), np.zeros(n, bool))


def solve(instance, method="exact", **limits):
    return run_method(instance, find_method(method), NoParams(), seed=1, limits=Limits(**limits))


@pytest.mark.parametrize("family", WHOLE)
@settings(max_examples=40)
@given(n=SIZES, seed=SEEDS, is_free=st.booleans())
def test_integers_are_exact_from_any_start(family, n, seed, is_free):
    matrix = symmetric(WHOLE[family], n, seed)
    feasible = FeasibleSet.free(n) if is_free else random_constraints(n, seed)
    assert exact.prove(search := started_at_random(matrix, seed, feasible))
    best = optimum(matrix, feasible)
    tolerance = TOLERANCE * -best if best < -1e14 else 0  # a barred pair is forced in
    assert best - exact_value(matrix, search.best.selected) <= tolerance
    assert search.bound >= best


@pytest.mark.parametrize("family", REAL)
@settings(max_examples=40)
@given(n=SIZES, seed=SEEDS, unit=st.sampled_from([1, 1e-280, 1e-9, 1e12, 1e250]))
def test_floats_are_within_the_tolerance_from_any_start(family, n, seed, unit):
    matrix, feasible = symmetric(REAL[family], n, seed) * unit, random_constraints(n, seed)
    search = started_at_random(matrix, seed, feasible)
    assert exact.prove(search)
    best = optimum(matrix, feasible)
    value = exact_value(matrix, search.best.selected)
    assert search.bound >= best
    if is_optimal(float(value), search.bound):
        assert best - value <= TOLERANCE * abs(best)
    else:  # only a huge distance that the constraints keep out of the answer may leave a gap
        assert family == "wide" and not feasible.is_free


@pytest.mark.parametrize("family", ["mixed", "negative", "mostly negative", "close"])
@settings(max_examples=20)
@given(seed=SEEDS)
def test_the_runner_up_is_never_called_optimal(family, seed):
    matrix, feasible = symmetric(WHOLE[family], 14, seed), random_constraints(14, seed)
    best, runner_up = np.resize(ranked_subsets(matrix, feasible)[:2], (2, 14))
    assert exact.prove(search := started_at(matrix, runner_up, feasible))
    assert exact_value(matrix, search.best.selected) == exact_value(matrix, best)


@pytest.mark.parametrize("draw", [*WHOLE.values(), REAL["normal"]], ids=[*WHOLE, "normal"])
@settings(max_examples=6)
@given(seed=SEEDS, size=st.integers(9, 16), included=st.integers(0, 1))
def test_the_semidefinite_bound_holds_at_a_fixed_size(draw, seed, size, included):
    """With fewer places than these to fill, it is not used."""
    matrix = symmetric(draw, 20, seed)
    feasible = FeasibleSet.of(size, size, np.arange(20) < included, np.zeros(20, bool))
    solve_by_enumeration(enumerated := started_at_random(matrix, seed, feasible))
    assert exact.prove(search := started_at_random(matrix, seed, feasible))
    assert search.best.value == pytest.approx(enumerated.best.value, rel=TOLERANCE)


@pytest.mark.parametrize("family", WHOLE)
@settings(max_examples=10)
@given(n=SIZES, seed=SEEDS)
def test_the_row_bound_of_large_matrices_holds(family, n, seed):
    matrix, feasible = symmetric(WHOLE[family], n, seed), random_constraints(n, seed)
    with patch.object(bounds, "_LARGEST_RANKED", 0):
        assert bounds.row_bound(matrix, feasible) >= optimum(matrix, feasible)


def test_the_smallest_positive_float_is_found():
    matrix = np.zeros((4, 4))
    matrix[1, 3] = matrix[3, 1] = 5e-324
    assert exact.prove(search := started_at_random(matrix, 0))
    assert search.best.selected.tolist() == [False, True, False, True]


@pytest.mark.parametrize("family", ["mixed", "mostly negative", "ties"])
def test_a_size_past_enumeration_agrees_with_highs(family):
    search = started_at_random(matrix := symmetric(WHOLE[family], 22, 1), 1)
    assert exact.prove(search)
    assert search.best.value == pytest.approx(solve_with_highs(matrix, 60))


@pytest.mark.parametrize("family", ["mixed", "negative", "ties", "sparse", "barred"])
@pytest.mark.parametrize(("n", "smallest", "largest"), [(70, 2, 70), (40, 12, 12), (34, 22, 30)])
def test_a_proof_from_a_poor_start_reaches_what_the_heuristic_finds(family, n, smallest, largest):
    matrix = symmetric(WHOLE[family], n, 2)
    assert exact.prove(search := started_at_random(matrix, 2, of_sizes(n, smallest, largest)))
    found = mmdp.solve(matrix, "memetic", min_size=smallest, max_size=largest).objective
    assert search.best.value >= found - 1e-9 * abs(found)


@pytest.mark.parametrize("sizes", [(2, 60), (9, 9)])
def test_threads_share_a_proof_and_it_repeats(monkeypatch, sizes):
    monkeypatch.setattr(exploration, "_SLICE_SECONDS", 1e-4)
    matrix, feasible = generate("I", 60, 1).distances(), of_sizes(60, *sizes)
    alone, *shared = (started_at_random(matrix, 0, feasible, threads=k) for k in (1, 3, 3))
    assert all(map(exact.prove, [alone, *shared]))
    assert shared[0].best.value == shared[1].best.value == alone.best.value
    assert shared[0].iterations == shared[1].iterations != alone.iterations


@pytest.mark.parametrize("sizes", [(2, 80), (30, 80)])
def test_progress_rises_to_the_whole(monkeypatch, sizes):
    monkeypatch.setattr(exploration, "_SLICE_SECONDS", 1e-3)
    instance, reports = generate("I", 80, 1), []
    best = mmdp.solve(instance, "memetic", min_size=sizes[0])
    selected, feasible = np.isin(np.arange(80), best.positions), of_sizes(80, *sizes)
    exact.prove(
        started_at(instance.distances(), selected, feasible, on_proof_progress=reports.append)
    )
    shares = [report.share_done for report in reports]
    assert shares[0] < 0.5
    assert np.diff(shares).min() > -1e-12
    assert shares[-1] == pytest.approx(1)
    assert min(report.upper_bound for report in reports) >= best.objective


def test_the_small_originals_are_proven_at_their_listed_values(outside_data):
    paths = list((outside_data / "marti-sandoya").glob("*_[23][05].txt"))
    assert len(paths) == 6
    for path in paths:
        result = solve(instance := mmdp.read(path))
        assert result.optimal
        assert result.objective == pytest.approx(find_best_known(instance).value, abs=5e-7)


@pytest.mark.parametrize(("shift", "sizes"), [(0, (2, 60)), (-20, (20, 20)), (20, (2, 15))])
def test_bounds_proven_on_the_way_hold_and_tighten(monkeypatch, shift, sizes):
    matrix = generate("I", 60, 1).distances() + shift * (1 - np.eye(60))
    assert exact.prove(direct := started_at_random(matrix, 0, of_sizes(60, *sizes)))
    monkeypatch.setattr(exact, "QUICK_SIZE", 0)
    shown = []
    search = started_at_random(matrix, 0, of_sizes(60, *sizes), on_proof_progress=shown.append)
    search.limits = Limits(time_limit=600)
    assert exact.prove(search)
    assert search.best.value == pytest.approx(best := direct.best.value)
    assert best <= shown[-1].upper_bound < best + (shown[0].upper_bound - best) / 2


def test_a_proof_out_of_budget_claims_nothing_and_repeats():
    instance = generate("II", 100, 1)
    first, second = (started_at_random(instance.distances(), 0) for _ in range(2))
    assert not exact.prove(first, 0.03)
    assert not exact.prove(second, 0.03)
    assert first.iterations == second.iterations > 0
    assert first.upper_bound >= solve(instance, "memetic").objective


@pytest.mark.parametrize("n", [300, 700])
def test_a_time_limit_leaves_a_bound_above_a_good_subset(n):
    instance = generate("I", n, 1)
    result = solve(instance, time_limit=0.05)
    assert (result.optimal, result.stop_reason) == (False, StopReason.TIME_LIMIT)
    assert result.upper_bound > solve(instance, "memetic", time_limit=0.2).objective


def test_ctrl_c_in_the_proof_leaves_the_best_subset_and_a_bound(monkeypatch):
    instance = generate("I", 40, 1)
    best = solve(instance).objective

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(exploration, "explore", interrupt)
    with pytest.raises(Interrupted) as caught:
        solve(instance)
    result = caught.value.result
    assert not result.optimal
    assert result.objective == best < result.upper_bound


def test_a_target_stops_it_with_no_claim_of_optimality():
    result = solve(generate("I", 40, 1), target=1)
    assert (result.optimal, result.stop_reason) == (False, StopReason.TARGET)


def test_a_size_out_of_reach_needs_a_time_limit_unless_nothing_is_positive():
    instance = generate("II", 600, 1)
    with pytest.raises(InputError, match=r"out of reach.*time limit"):
        solve(instance)
    result = mmdp.solve(-abs(instance.distances()), "exact")
    assert (result.optimal, result.size, result.objective) == (True, 2, -2.5)


def test_positive_distances_of_excluded_elements_put_nothing_out_of_reach():
    distances = -abs(generate("II", 600, 1).distances())
    distances[0, 1:] = distances[1:, 0] = 7
    result = mmdp.solve(distances, "exact", exclude=[0])
    assert (result.optimal, result.size, result.objective) == (True, 2, -2.5)


@pytest.mark.parametrize("constraints", [{"max_size": 3}, {"exclude": list(range(30, 300))}])
def test_constraints_can_bring_a_large_instance_within_reach(constraints):
    instance = generate("I", 300, 1)
    result = mmdp.solve(instance, "exact", **constraints)
    assert result.optimal
    assert result.objective >= mmdp.solve(instance, "memetic", **constraints).objective


@pytest.mark.parametrize("limits", [{}, {"time_limit": 600}])
def test_a_quick_proof_ends_the_default_method(limits):
    instance = generate("I", 50, 1)
    result = solve(instance, None, **limits)
    assert (result.method, result.optimal) == ("memetic", True)
    assert result.objective == solve(instance).objective


def test_a_quick_proof_that_fails_keeps_the_methods_own_reason(monkeypatch):
    monkeypatch.setattr(reach, "QUICK_SECONDS", 1e-4)
    result = solve(generate("I", 90, 1), None)
    assert (result.optimal, result.stop_reason) == (False, StopReason.STAGNATION)


def test_no_quick_proof_is_tried_where_it_is_hopeless():
    assert solve(generate("I", 200, 1), None).upper_bound is None


def test_the_default_proves_under_constraints_too():
    assert mmdp.solve(generate("I", 40, 1), size=6, include=[3]).optimal
