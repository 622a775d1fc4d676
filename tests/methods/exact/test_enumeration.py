import pytest
from hypothesis import given, settings

from mmdp.core.instance import Instance
from mmdp.core.stopping import Limits
from mmdp.methods.exact.enumeration import solve_by_enumeration
from mmdp.search.search import Search
from tests.methods.exact.oracle import (
    REAL,
    SEEDS,
    SIZES,
    WHOLE,
    exact_value,
    optimum,
    random_constraints,
    symmetric,
)


@pytest.mark.parametrize("draw", [*WHOLE.values(), *REAL.values()], ids=[*WHOLE, *REAL])
@settings(max_examples=15)
@given(n=SIZES, seed=SEEDS)
def test_it_finds_the_optimum_under_any_constraints(draw, n, seed):
    matrix, feasible = symmetric(draw, n, seed), random_constraints(n, seed)
    instance = Instance.from_distances(matrix.astype(float), "test")
    solve_by_enumeration(search := Search(instance, 0, Limits(), feasible=feasible))
    best = optimum(matrix, feasible)
    assert feasible.allows(search.best.selected)
    assert exact_value(matrix, search.best.selected) == search.bound == best
    assert search.best.value == pytest.approx(float(best))
