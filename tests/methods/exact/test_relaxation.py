"""The semidefinite bound never closes a node that holds a profit, however small."""

import itertools
import math

import numba
import numpy as np
import pytest
from hypothesis import given, settings

from mmdp.methods.exact.branch_and_bound import explore
from mmdp.methods.exact.relaxation import Relaxation, _tightened, _write_in_signs
from mmdp.methods.exact.semidefinite import SignProblem, is_below
from mmdp.methods.exact.subproblems import Subproblem
from mmdp.methods.exact.tree import Tree
from tests.methods.exact.oracle import REAL, SEEDS, symmetric

N = 17  # with s₀, more than one SIMD vector
MASKS = np.arange(2**N)[:, None] >> np.arange(N) & 1


@numba.njit
def compiled_is_below(problem, m, ceiling):
    return is_below(problem, m, ceiling, 0.0)


@given(seed=SEEDS)
def test_an_unconverged_relaxation_never_proves_a_false_bound(seed):
    problem = SignProblem.of_size(10)
    problem.cost[:, :10] = symmetric(REAL["normal"], 10, seed)
    cost, signs = (
        problem.cost[:, :10].astype(float),
        np.array([*itertools.product([-1, 1], repeat=10)]),
    )
    largest = ((signs @ cost) * signs).sum(axis=1).max()
    problem.vectors[:] = np.eye(16)[0]  # all on one line, where the mixing method stalls
    assert not compiled_is_below(problem, 10, largest - 1e-9)
    assert compiled_is_below(problem, 10, 2 * np.abs(cost).sum())


@pytest.mark.parametrize("size", [None, 9, 13])
@pytest.mark.parametrize("planted", [0, 10**12], ids=["loose", "tight"])
@settings(max_examples=10)
@given(seed=SEEDS)
def test_a_profit_of_one_is_found_whatever_the_multipliers(size, planted, seed):
    rng = np.random.default_rng(seed)
    group = rng.choice([-1, 1], N)
    noise = symmetric(lambda rng, shape: rng.integers(-(10**12), 10**12, shape), N, seed)
    weights = noise + planted * (np.outer(group, group) - np.eye(N, dtype=int))
    gains = rng.integers(-3 * 10**12, 10**12, N)
    masks = MASKS[MASKS.sum(axis=1) == size] if size else MASKS
    most = int(((masks @ np.triu(weights).astype(float) + gains) * masks).sum(axis=1).max())
    for profit in (0, 1):
        subproblem = Subproblem(weights, gains, profit - most, size, -(10**12) // 2)
        tree, relaxation = Tree.root(subproblem), Relaxation.of(subproblem)
        multipliers = relaxation.mccormick.multipliers[:, 1:, 1:]
        multipliers[:] = np.tril(rng.exponential(20, multipliers.shape), -1)
        explore(tree, relaxation, np.zeros((3, N + 1), np.int64), np.inf)
        assert (tree.profitable_subset() is not None) == (profit == 1)


@numba.njit
def write_cost(relaxation, tree):
    ceiling, _ = _write_in_signs(relaxation, tree, 0, N)
    return _tightened(relaxation, N, ceiling, np.float32(0))


@pytest.mark.parametrize("multiplier", [0, 1e7])
@given(seed=SEEDS)
def test_single_precision_never_puts_a_profit_of_one_below_the_ceiling(multiplier, seed):
    """The bound itself is too loose to show this, so the form that it bounds is checked."""
    rng = np.random.default_rng(seed)
    weights = symmetric(lambda rng, shape: rng.integers(-(10**12), 10**12, shape), N, seed)
    gains, chosen = rng.integers(-(10**12), 10**12, N), rng.random(N) < 0.5
    total = int(weights[np.ix_(chosen, chosen)].sum() // 2 + gains[chosen].sum())
    subproblem = Subproblem(weights, gains, 1 - total, None, -(10**13))
    relaxation = Relaxation.of(subproblem)
    # Only on the products that are 0 for this subset, which leave its side of the form exact.
    row, column = chosen[:, None], chosen
    is_zero = ~np.array([row & column, ~row & ~column, row & ~column, ~row & column])
    multipliers = np.tril(is_zero * rng.random(is_zero.shape) * multiplier, -1)
    relaxation.mccormick.multipliers[:, 1:, 1 : N + 1] = multipliers
    ceiling, signs = write_cost(relaxation, Tree.root(subproblem)), np.append(1, 2.0 * chosen - 1)
    assert math.fsum((relaxation.signs.cost[:, : N + 1] * np.outer(signs, signs)).flat) >= ceiling
