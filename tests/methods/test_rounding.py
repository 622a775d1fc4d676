"""Each guard against rounding, checked in exact arithmetic on data that needs it."""

import math
from fractions import Fraction
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given

import mmdp
from mmdp.core.feasible import FeasibleSet
from mmdp.core.rounding import exact_sum, float_above, units_above
from mmdp.core.stopping import Limits
from mmdp.methods.exact import bounds
from mmdp.methods.exact.enumeration import solve_by_enumeration
from mmdp.methods.exact.subproblems import Subproblems
from mmdp.methods.items import decoding
from mmdp.methods.items.concavity import Concavity
from mmdp.methods.items.folding import Folded
from mmdp.methods.items.shares import Shares
from mmdp.methods.network.cuts import CutProblem, settle_by_cuts
from mmdp.methods.network.graph import Graph
from mmdp.methods.network.reduction import Reduction, _sum_of_largest
from mmdp.search.search import Proven, Search
from tests.methods.exact.oracle import REAL, SEEDS, exact_value, optimum, symmetric
from tests.methods.items.test_sum import items_of
from tests.methods.network.networks import network_of, search_on

EPSILON = 2.0**-52


def exactly(values):
    return sum(map(Fraction, np.ravel(values).tolist()))


def of_size(n, size):
    return FeasibleSet.of(size, size, np.zeros(n, bool), np.zeros(n, bool))


@given(SEEDS)
def test_sums_are_exact_and_a_subsets_total_is_correctly_rounded(seed):
    d = symmetric(REAL["wide"], 9, seed)
    d[0, 1] = d[1, 0] = d[2, 3] = d[3, 2] = 1e40
    d[0, 2] = d[2, 0] = -2e40
    assert exact_sum(d) == exactly(d)
    assert mmdp.read(d).pair_sum(np.arange(9)) == float(exactly(d) / 2)


def test_rounding_up_never_rounds_down():
    assert float_above(Fraction(1, 3)) == math.nextafter(1 / 3, 1)
    assert units_above(np.array([1e-300, -1e-300, 1.5e200]), -1).tolist() == [1, 0, 7.5e199]
    assert units_above(np.array([1e-300]), -900).tolist() == [1]
    (search := search_on(mmdp.read(np.ones((2, 2)) - np.eye(2)))).bound_by(Fraction(1, 3))
    assert search.upper_bound >= Fraction(1, 3)


@given(SEEDS)
def test_the_cheap_bounds_hold_where_they_are_tight(seed):
    d = (1 - np.eye(12)) * np.random.default_rng(seed).random()
    free, best = FeasibleSet.free(12), exact_value(d, np.ones(12, bool))
    assert bounds.row_bound(d, free) >= best
    assert bounds.spectral_bound(d, free) >= best
    with patch.object(bounds, "_LARGEST_RANKED", 0):
        assert bounds.row_bound(d, free) >= best


@pytest.mark.parametrize("allows_for_rounding", [False, True])
@given(seed=SEEDS)
def test_a_subset_above_the_bound_makes_a_profit(allows_for_rounding, seed):
    d = symmetric(REAL["normal"], 8, seed)
    d[6, 7] = d[7, 6] = 1e15  # it makes the unit coarse, and is not in the subset
    chosen = np.arange(8) < 5
    value = exact_value(d, chosen)
    for goal in (value - Fraction(k, 1000) for k in range(40)):
        subproblems = Subproblems(d, of_size(8, 5), goal, allows_for_rounding)
        weights, _, profit, *_ = subproblems.of_size(5)
        profit += int(weights[np.ix_(chosen, chosen)].sum()) // 2
        assert profit > 0 or value <= subproblems.bound
        assert profit <= 0 or value > goal or not allows_for_rounding


def test_integers_whose_sums_would_overflow_are_scaled_down():
    d = (1 - np.eye(22)) * 2.0**58
    weights, _, profit, *_ = Subproblems(d, of_size(22, 20), Fraction(2**61), False).of_size(20)
    assert exactly(weights) / 2 + abs(profit) < 2**63


def test_enumeration_carries_from_the_low_bits_of_a_distance():
    d = np.zeros((7, 7))
    d[0, 1], d[0, 2], d[1, 2] = 1, -1, 2.0**-50
    d[3, 4] = d[3, 5] = d[4, 5] = 0.9 * 2.0**-51  # each is below the first digits, but not the sum
    d[:3, 3:] = d[3:6, 6] = -1
    solve_by_enumeration(search := search_on(mmdp.read(d + d.T), size=3))
    assert np.flatnonzero(search.best.selected).tolist() == [3, 4, 5]


@given(SEEDS)
def test_a_rounded_graph_is_no_lower_and_its_sums_are_exact(seed):
    d = np.abs(symmetric(REAL["normal"], 30, seed))
    positive = Graph.of(search_on(network_of(d))).positive
    upper = positive.matrix.toarray()
    assert (upper >= d).all()
    assert list(map(Fraction, positive.degrees)) == list(map(exactly, upper))
    assert positive.value(np.ones(30, bool)) == exactly(upper) / 60
    problem = CutProblem(positive, np.zeros(30), np.zeros(30, bool))
    price = problem.price(value := Fraction(seed + 1, 3 * 2**32))
    assert problem.price(value, math.floor) <= value <= price
    assert Fraction(upper.sum(axis=1).max() - float(price)) == max(map(exactly, upper)) - price


@pytest.mark.parametrize("constraints", [{}, {"size": 4}, {"include": [0, 1], "size": 3}])
@given(seed=SEEDS)
def test_shrinking_and_cuts_bound_subsets_that_differ_in_their_last_bits(constraints, seed):
    rng = np.random.default_rng(seed)
    twins = np.kron(np.eye(2), np.ones((4, 4))) * rng.choice([rng.random(), 1])
    d = np.triu(twins * (1 + EPSILON * rng.integers(-4, 5, (8, 8))), 1)
    if constraints.get("include"):
        d[0, 2:], d[1, 2:] = 1, rng.random(6) * EPSILON
        d[0, 1] = -1
    search = search_on(network_of(d * 2.0**-30 + d.T * 2.0**-30), **constraints)
    matrix = search.instance.distances()
    with pytest.raises(Proven):
        (left := Reduction(search)).start()
        settle_by_cuts(left)
        raise Proven
    assert search.bound >= optimum(matrix, search.feasible)


def test_a_cut_keeps_an_element_that_gains_less_than_its_grid_shows(monkeypatch):
    monkeypatch.setattr(Search, "stop_if_proven", lambda _: None)
    d = np.zeros((5, 5))
    d[0, 1], d[0, 2], d[1, 2], d[2, 3] = 1, 1, 1 - 2.0**-48, 1
    left = Reduction(search_on(network_of((d + d.T) * 2.0**-30)))
    left.offer(np.arange(5) < 3)
    monkeypatch.setattr(left, "offer", lambda _: None)
    settle_by_cuts(left)
    assert 3 in left.search.elements


def test_a_total_of_many_elements_sums_is_exact():
    sums = np.random.default_rng(0).random(1000)
    assert _sum_of_largest(sums, 900) == exactly(np.sort(sums)[100:])


def test_an_element_stays_whose_sum_passes_the_threshold_by_less_than_a_float_shows():
    d = np.zeros((5, 5))
    d[0, 1], d[0, 2], d[1, 2], d[3, 4] = 1, 1, 1 - EPSILON / 2, 1
    left = Reduction(search_on(network_of((d + d.T) * 2.0**-30)))
    left.offer(np.arange(5) < 3)
    assert left._threshold() <= left.value < 2.0**-30


@given(SEEDS)
def test_the_bounds_on_items_hold_where_they_are_tight(seed):
    rng = np.random.default_rng(seed)
    items = items_of(np.append(rng.random(6) - 9, rng.random(6) + 9)[:, None] * math.pi)
    search = Search(items, 0, Limits(), feasible=of_size(12, 6))
    search.offer(start := search.feasible.first(), items.objective(start))
    (concavity := Concavity(search)).tighten()
    assert exactly(concavity.shares.x) == 6
    assert search.bound >= optimum(items.matrix, search.feasible)


@given(SEEDS)
def test_shares_add_up_to_the_size_exactly(seed):
    items = items_of(np.random.default_rng(seed).random((20, 8)))
    search = Search(items, 0, Limits(), feasible=of_size(20, 3))
    search.offer(start := search.feasible.first(), items.objective(start))
    (concavity := Concavity(search)).tighten()
    assert exactly(concavity.shares.x) == 3


@given(SEEDS)
def test_the_decoders_losses_never_understate_a_total(seed):
    rng = np.random.default_rng(seed)
    items = items_of(rng.random((10, 2))[rng.integers(10, size=14)])  # duplicates make it singular
    search = Search(items, 0, Limits(), feasible=of_size(14, 5))
    search.offer(start := search.feasible.first(), items.objective(start))
    part = Folded(Shares.of_the_best(search), search.feasible, np.ones(14, bool))
    losses, chosen = decoding._losses(part), rng.permutation(14) < 5
    sides = chosen[losses.order].astype(int)
    loss = (
        losses.linear[np.arange(14), sides].sum()
        + ((losses.factor @ (sides - losses.x)) ** 2).sum()
    )
    assert losses.ceiling - loss + losses.error >= exact_value(part.matrix, chosen) * 5
