"""The one-byte matrix and its kernels, which memetic uses only for large subsets."""

import numpy as np
import pytest

import mmdp
from mmdp.catalog.generator import generate
from mmdp.core.stopping import Limits
from mmdp.methods.memetic.annealing import Annealing, Pull, anneal
from mmdp.methods.memetic.annealing_operators import AnnealingOperators, choose_operators
from mmdp.methods.tabu.tabu_search import TabuSearch
from mmdp.search.randomness import new_stream
from mmdp.search.search import Search
from mmdp.search.subset import Subset
from tests.methods.matrices import symmetric


def plain_sweep(d, selected, locked, threshold, pull):
    for j in np.flatnonzero(~locked):
        price = pull.base + np.floor(pull.stiffness * (selected.sum() - pull.size))
        gain = (d[j] @ selected - price) * (-1 if selected[j] else 1)
        selected[j] ^= gain > -threshold


@pytest.mark.parametrize("seed", range(4))
def test_annealing_flips_as_a_plain_sweep_does(seed):
    random, n = np.random.default_rng(seed), 192
    d = symmetric(random.integers(-127, 128, (n, n))).astype(int)
    selected, locked = random.random(n) < 0.4, random.random(n) < 0.1
    potential, total = (d @ selected).astype(np.int16), selected @ d @ selected // 2
    sums = np.array([total]), np.array([selected.sum()])
    x = Subset(d.astype(np.int8), selected.copy(), potential, *sums, 0.0)
    thresholds, pull = np.array([400, 250, 100, 0], np.int16), Pull(70, 2.5 * seed, -40 * seed)
    state = Annealing.allocate(x.matrix, locked, np.zeros(2 * n, np.int16))
    assert anneal(state, x, thresholds, pull, new_stream(0), None) > 50
    for threshold in thresholds:
        plain_sweep(d, selected, locked, threshold, pull)
    assert (x.selected == selected).all()
    assert (x.potential == d @ selected).all()
    assert (x.total[0], x.size[0]) == (selected @ d @ selected // 2, selected.sum())


@pytest.mark.parametrize(("outlier", "anneals"), [(10, True), (300, False)])
def test_a_matrix_that_one_byte_cannot_hold_is_searched_exactly(outlier, anneals):
    d = generate("I", 900, 1).distances()
    d[0, 1] = d[1, 0] = -outlier
    tabu, rng = TabuSearch(Search(mmdp.read(d), 1, Limits())), new_stream(1)
    operators = choose_operators(tabu, tabu.restart(rng, 450, 100).x, rng)
    assert isinstance(operators, AnnealingOperators) == anneals


@pytest.mark.parametrize(
    ("shift", "constraints"),
    [
        (0, {}),
        (np.pi, {"size": 400}),
        (-5, {"min_size": 300, "include": range(30), "exclude": range(30, 80)}),
        (5, {"max_size": 350}),
    ],
)
def test_is_no_worse_than_tabu_search_under_constraints(shift, constraints):
    instance = mmdp.read(generate("I", 900, 2).distances() + shift * (1 - np.eye(900)))
    rival = mmdp.solve(instance, "tabu", time_limit=0.2, **constraints).objective
    assert mmdp.solve(instance, "memetic", target=rival, **constraints).objective >= rival - 1e-9


def test_threads_repeat():
    instance = generate("II", 800, 3)
    first, second = (mmdp.solve(instance, "memetic", threads=2) for _ in range(2))
    assert (first.selected, first.iterations) == (second.selected, second.iterations)


def test_the_default_reaches_a_published_total():
    assert mmdp.solve("p3000_3", size="stated", target=29867138 / 1500).total == 29867138
