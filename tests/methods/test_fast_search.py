from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mmdp
from mmdp.catalog.best_known import find_best_known
from mmdp.core.feasible import FeasibleSet
from mmdp.methods.tabu.walk import NO_PENALTY, Walk, advance, key_offset
from mmdp.search.randomness import new_stream
from mmdp.search.subset import Subset
from tests.methods import reference
from tests.methods.matrices import FAMILIES, matrix, small_matrices, symmetric

fast_methods = pytest.mark.parametrize("method", ["tabu", "memetic"])


@pytest.mark.parametrize("unit", [1, 2.0**-30], ids=["integers", "floats"])
@pytest.mark.parametrize("n", [3, 16, 17, 511, 512, 513, 1100])  # around vector and block edges
@pytest.mark.parametrize("family", ["ties", "int16-extremes", "mostly-negative"])
def test_each_tabu_flip_is_the_best_allowed(family, n, unit):
    d = matrix(family, n).astype(int)
    m, rng = mmdp.read(d * unit).matrix, new_stream(n)
    start = Subset.empty(m).moved_to(np.arange(n) <= n // 2)
    walk = Walk.allocate(start, FeasibleSet.free(n), key_offset(m))
    walk.reset(2, NO_PENALTY)
    advance(walk, start, rng, 0, 10**6, None)
    last_flipped, best = np.full(n, -100), walk.best_value / unit
    for now in range(150):
        before = walk.selected.copy()
        free = abs(walk.keys[:n]) > walk.offset / 2
        assert not free[now - last_flipped <= 2].any()
        assert free[now - last_flipped > 2 * 8 + 2].all()
        c, sign = d[before].sum(axis=0), np.where(before, -1, 1)
        total, size = int(c[before].sum()) // 2, int(before.sum())
        allowed = np.flatnonzero(free & (size + sign >= 2))
        values = {j: Fraction(total + int(sign[j] * c[j]), size + int(sign[j])) for j in allowed}
        advance(walk, start, rng, 1, 10**6, None)
        flipped = np.flatnonzero(before != walk.selected)
        assert [values[j] for j in flipped] == sorted(values.values())[-1:]
        last_flipped[flipped] = now
        best = max([best, *map(float, values.values())])
        assert walk.best_value / unit == best
    assert float(reference.objective(d.tolist(), np.flatnonzero(walk.best))) == best


@fast_methods
@given(small_matrices(largest=11), st.integers(0, 2**32))
def test_finds_the_optimum_of_enumeration(method, d, seed):
    result = mmdp.solve(mmdp.read(d), method, seed=seed)
    assert reference.objective(d.tolist(), result.selected) == reference.optimum(d.tolist())


@fast_methods
@pytest.mark.parametrize("family", FAMILIES)
def test_is_no_worse_than_the_papers_methods_on_other_families(method, family):
    instance = mmdp.read(matrix(family, 300))
    rival = max(mmdp.solve(instance, other).objective for other in ("bvns", "grasp-pr"))
    assert mmdp.solve(instance, method).objective >= rival - 1e-12 * abs(rival)


@fast_methods
@pytest.mark.parametrize("size", [2, 12])
def test_finds_a_small_planted_optimum(method, size):
    d = matrix("hundredths", 400)
    planted = np.arange(size) * 31
    d[np.ix_(planted, planted)] = symmetric(np.full((size, size), 250.0 / (size - 1)))
    assert set(planted) <= set(mmdp.solve(d, method).selected)


@fast_methods
def test_threads_repeat(method):
    instance = mmdp.read("standin-I1_500")
    first, second = (mmdp.solve(instance, method, threads=3) for _ in range(2))
    assert (first.selected, first.iterations) == (second.selected, second.iterations)
    assert first.objective == mmdp.solve(instance, method).objective


@fast_methods
def test_a_time_limit_is_used_in_full(method):
    result = mmdp.solve(matrix("hundredths", 10), method, time_limit=0.2, threads=2)
    assert result.stop_reason == "time_limit"


@pytest.mark.parametrize(
    "name", ["MDPI1_150", "MDPI2_150", "MDPII1_150", "MDPII2_150", "MDPI1_500", "MDPII2_500"]
)
def test_the_default_reaches_the_best_known_values(outside_data, name):
    instance = mmdp.read(outside_data / "marti-sandoya" / f"{name}.txt")
    values = {round(mmdp.solve(instance, seed=seed).objective, 6) for seed in range(3)}
    assert values == {find_best_known(instance).value}


def test_the_default_reaches_a_large_published_value():
    result = mmdp.solve("MDPI1_3000", target=189.0489)
    assert (round(result.objective, 6), result.size) == (189.048965, 889)


def test_an_optimum_a_fifth_smaller_than_its_rival_is_not_missed(outside_data):
    instance = mmdp.read(outside_data / "marti-sandoya" / "MDPI2_150.txt")
    assert {mmdp.solve(instance, seed=seed).size for seed in range(1000, 1020)} == {42}
