from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from mmdp.core.feasible import FeasibleSet
from mmdp.core.instance import Instance
from mmdp.core.network import Network
from mmdp.core.objectives.mean import OBJECTIVE
from tests.methods.exact.oracle import random_quotas


def value(d, subset):
    return sum(Fraction(d[i, j]) for i, j in combinations(subset, 2)) / len(subset)


def held_as(kind, d):
    if kind is Instance:
        return Instance.from_distances(d.copy(), "a")
    first, second = np.triu_indices(len(d), 1)
    return Network.from_pairs((first, second, d[first, second]), "a", range(len(d)))


def some_constraints(n, rng):
    side = rng.integers(5, size=n)
    quotas = random_quotas(n, rng)
    sizes = sorted(rng.integers(2, n + 1, 2))
    return FeasibleSet.of(*sizes, side == 0, side == 1, quotas if rng.random() < 0.5 else None)


@pytest.mark.parametrize("kind", [Instance, Network])
@pytest.mark.parametrize("unit", [1, 2.0**-60, 2.0**60])
def test_best_move_agrees_with_trying_every_neighbour(kind, unit):
    rng = np.random.default_rng(1)
    for n in (2, 3, 4, 6, 7) * 2 + (5, 6) * 4:
        d = np.triu(rng.integers(-3, 4, (n, n)) * rng.integers(2, size=(n, n)), 1) * float(unit)
        d += d.T
        instance = held_as(kind, d)
        every = [set(s) for size in range(2, n + 1) for s in combinations(range(n), size)]
        values = {frozenset(subset): value(d, subset) for subset in every}
        for feasible in (FeasibleSet.free(n), some_constraints(n, rng), some_constraints(n, rng)):
            subsets = [s for s in values if feasible.allows(np.isin(range(n), [*s]))]
            for subset in subsets:
                best = max(values[s] for s in subsets if len(s - subset) < 2 > len(subset - s))
                move = OBJECTIVE.best_move(instance, np.array(sorted(subset)), feasible)
                assert (move is None) == (best == values[subset])
                if move:
                    moved = (subset | {move.inserted}) - {move.removed, None}
                    assert moved in subsets
                    assert (values[moved], move.objective) == (best, float(best))
        assert kind is Instance or "matrix" not in vars(instance)
