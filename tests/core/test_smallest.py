import itertools

import numpy as np
import pytest

from mmdp.core.feasible import mask_of
from mmdp.core.objectives.smallest import OBJECTIVE
from tests.methods.spread import cases


@pytest.mark.parametrize("kind", cases.KINDS)
def test_values_nearest_members_and_moves_are_those_of_the_matrix(kind):
    for seed in range(10):
        rng, n = np.random.default_rng(seed), 14
        instance, feasible = cases.KINDS[kind](rng, n), cases.constraints(rng, n, 4)
        members = np.flatnonzero(feasible.first_of(rng.permutation(n), feasible.max_size))
        distances = instance.distances()
        np.fill_diagonal(distances, np.inf)

        def value(subset, distances=distances):
            return distances[np.ix_(subset, subset)].min()

        near = OBJECTIVE.contributions(instance, members)
        assert OBJECTIVE.value(instance, members) == value(members) == distances[near.closest_pair]
        assert (near.columns()["nearest_distance"] == distances[members].min(axis=0)).all()
        assert (near.columns()["nearest_member"] == members[distances[members].argmin(0)]).all()
        neighbours = [
            sorted({*members, new} - {old, None})
            for old, new in itertools.product([None, *members], [None, *range(n)])
        ]
        best = max(value(x) for x in neighbours if feasible.allows(mask_of(np.array(x), n)))
        move = OBJECTIVE.best_move(instance, members, feasible)
        assert (move.objective if move else value(members)) == best
        if move:
            moved = sorted({*members, move.inserted} - {move.removed, None})
            assert value(moved) == best > value(members)
            assert feasible.allows(mask_of(np.array(moved), n))
