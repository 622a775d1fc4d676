"""Shrinking and the cuts never lose an optimum, whatever subset they start from."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mmdp
from mmdp.methods.network.cuts import settle_by_cuts
from mmdp.methods.network.reduction import Reduction
from mmdp.search.clock import Stopped
from tests.methods.network.networks import network_of, optimum, search_on, small_cases, value


def from_a_poor_start(left):
    left.keep(~left.search.feasible.excluded)
    left.offer_best_smallest()
    left.shrink()


def cut_from_a_poor_start(left):
    from_a_poor_start(left)
    settle_by_cuts(left)


def peel_and_cut(left):
    left.start()
    settle_by_cuts(left)


@pytest.mark.parametrize("steps", [from_a_poor_start, cut_from_a_poor_start, peel_and_cut])
@settings(max_examples=250)
@given(small_cases())
def test_an_optimum_is_left_and_bounds_and_proofs_hold(steps, case):
    d, constraints = case
    search, best = search_on(network_of(d), **constraints), optimum(d, **constraints)
    try:
        steps(left := Reduction(search))
        feasible, matrix = left.search.feasible, left.search.matrix.astype(float)
        included = np.flatnonzero(feasible.included)
        kept = optimum(matrix, None, feasible.min_size, feasible.max_size, included)
        assert kept == best * search.scale
        assert search.elements_left == len(matrix)
    except Stopped:
        assert value(d, search.best.selected) == best
    assert search.bound >= best
    assert search.feasible.allows(search.best.selected)


@settings(max_examples=150)
@given(small_cases(negative=[0]), st.booleans())
def test_with_no_negative_weight_and_a_free_size_a_cut_proves(case, as_network):
    d, constraints = case
    constraints = {key: constraints[key] for key in ("include", "exclude") if key in constraints}
    network = network_of(d)
    search = search_on(network if as_network else mmdp.read(d), **constraints)
    with pytest.raises(Stopped):
        cut_from_a_poor_start(Reduction(search))
    assert value(d, search.best.selected) == optimum(d, **constraints)
