from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from mmdp.core.instance import Instance
from mmdp.core.verification import best_move, wrong_claims


def value(d, subset):
    return sum(Fraction(d[i, j]) for i, j in combinations(subset, 2)) / len(subset)


@pytest.mark.parametrize("unit", [1, 2.0**-60, 2.0**60])
def test_best_move_agrees_with_trying_every_neighbour(unit):
    rng = np.random.default_rng(1)
    for n in (2, 3, 4, 6) * 4:
        d = np.triu(rng.integers(-3, 4, (n, n)), 1) * float(unit)
        d += d.T
        instance = Instance.from_distances(d.copy(), "a")
        subsets = [set(s) for size in range(2, n + 1) for s in combinations(range(n), size)]
        for subset in subsets:
            near = [other for other in subsets if len(other - subset) < 2 > len(subset - other)]
            best = max(value(d, other) for other in near)
            move = best_move(instance, sorted(subset))
            assert (move is None) == (best == value(d, subset))
            if move:
                assert value(d, (subset | {move.inserted}) - {move.removed, None}) == best
                assert move.objective == float(best)


@pytest.mark.parametrize(
    ("claim", "is_right"),
    [
        ("14.046666666666667", True),
        ("14.046667", True),
        ("14.05", True),
        ("14.046666", False),
        ("14.0", False),
        ("14", False),
        ("1e999", False),
    ],
)
def test_a_claim_is_as_precise_as_its_digits(claim, is_right):
    d = np.array([[0, 40, 2], [40, 0, 0.14], [2, 0.14, 0]])
    wrong = wrong_claims(Instance.from_distances(d, "a"), [0, 1, 2], {"objective": Decimal(claim)})
    assert (not wrong) == is_right
