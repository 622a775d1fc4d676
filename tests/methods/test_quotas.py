import numpy as np
import pytest

import mmdp
from mmdp.catalog.generator import generate
from mmdp.methods.memetic.annealing_operators import AnnealingOperators
from tests.methods.matrices import matrix
from tests.methods.network.networks import network_of
from tests.methods.quotas import is_local_optimum, optimum, random_constraints

pytestmark = pytest.mark.filterwarnings("ignore:no edge joins")
FAMILIES = ("hundredths", "floats", "ties", "mostly-negative", "mostly-positive", "clustered")


@pytest.mark.parametrize("seed", range(48))
def test_agrees_with_enumeration(seed):
    n, is_network = 21 + seed % 3, seed % 4 == 0
    d = matrix("sparse" if is_network else FAMILIES[seed // 4 % len(FAMILIES)], n, seed)
    constraints = random_constraints(n, seed)
    best = optimum(d, **constraints)
    for method in ("tabu", "memetic"):
        result = mmdp.solve(network_of(d) if is_network else d, method, seed=seed, **constraints)
        assert result.objective == pytest.approx(best, abs=1e-9)


@pytest.mark.parametrize("method", ["tabu", "memetic"])
@pytest.mark.parametrize("groups", [3, 40, 256])
def test_exact_counts_of_the_best_free_subset_cost_it_nothing(method, groups):
    instance = generate("I", 512, 4)
    free = mmdp.solve(instance, "memetic")
    group = np.random.default_rng(groups).permutation(512) % groups
    counts = np.bincount(group[free.positions], minlength=groups).tolist()
    constraints = {"group_by": group, "quota": dict(enumerate(counts))}
    result = mmdp.solve(instance, method, target=free.objective, **constraints)
    assert result.objective >= free.objective - 1e-9


@pytest.mark.parametrize(
    ("groups", "shift", "constraints"),
    [
        (3, 0, {"quota": {0: (None, 20), 1: (200, None)}}),
        (3, np.pi, {"quota": {0: 0, 1: (100, 250)}, "size": 400}),
        (100, 0, {"quota": "3:3", "include": range(30)}),
        (300, -3, {"quota": "1:2", "min_size": 350, "exclude": range(20)}),
    ],
)
def test_annealing_is_no_worse_than_tabu_search(monkeypatch, groups, shift, constraints):
    instance = mmdp.read(generate("I", 900, 2).distances() + shift * (1 - np.eye(900)))
    constraints = {**constraints, "group_by": np.arange(900) % groups}
    starts, start = [], AnnealingOperators.start
    monkeypatch.setattr(AnnealingOperators, "start", lambda *a: starts.append(1) or start(*a))
    rival = mmdp.solve(instance, "tabu", time_limit=0.1, **constraints).objective
    result = mmdp.solve(instance, "memetic", **constraints)
    assert starts
    assert result.objective >= rival - 1e-9
    assert is_local_optimum(instance, result, constraints)
