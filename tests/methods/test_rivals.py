"""Pairs that must never be together, in subsets too large for single flips to swap them."""

import numpy as np
import pytest

import mmdp

N = 800
GROUP = np.arange(N) % 2
BOUND = {"include": [0], "exclude": [1, 2], "group_by": GROUP, "quota": ":280"}


@pytest.mark.parametrize("constraints", [{}, BOUND], ids=["free", "bound"])
@pytest.mark.parametrize("bar", [-20_000, -1e12])
def test_no_outsider_would_do_better_in_its_rivals_place(bar, constraints):
    rng = np.random.default_rng(1)
    barred = np.triu(rng.random((N, N)) < 0.0015, 1)
    distances = np.triu(np.where(barred, bar, rng.integers(-10, 15, (N, N))), 1)
    distances += distances.T
    result = mmdp.solve(distances, **constraints)
    assert mmdp.verify(distances, result, **constraints).valid

    members, gains = set(result.positions), []
    for i, j in np.argwhere(barred | barred.T).tolist():
        is_allowed = not constraints or (min(i, j) > 2 and GROUP[i] == GROUP[j])
        if is_allowed and i in members and j not in members:
            others = sorted(members - {i})
            gains.append(distances[j, others].sum() - distances[i, others].sum())
    assert max(gains) <= 0
