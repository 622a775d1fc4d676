import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from mmdp.report.metrics import compare, mean, total


def table(objectives):
    """Dev %, #Best and Score of each row."""
    c = compare(np.array(objectives, float))
    rows = zip(c.deviation, c.is_best, c.beaten_by, strict=True)
    return np.array([(mean(dev), total(best), total(score)) for dev, best, score in rows])


def test_worked_example_with_ties_and_best_values_of_zero_and_below():
    by_instance = [
        [100, 100 - 5e-5, 90],  # the first two tie
        [-2, -3, -2],  # 50 % below a negative best
        [0, 0, -1],  # below a best of zero
        [8, 10, 9],
    ]
    expected = [(20 / 4, 3, 2), ((5e-5 + 50) / 4, 3, 2), ((10 + 100 + 10) / 4, 1, 5)]
    assert table(np.transpose(by_instance)[:, :, None]) == pytest.approx(np.array(expected))


def test_each_repetition_has_its_own_best():
    assert table([[[10, 4]], [[8, 5]]]).tolist() == [[10, 0.5, 0.5], [10, 0.5, 0.5]]


def test_rows_meet_only_where_all_that_have_runs_finished():
    nan = math.nan
    rows = table([[[10], [7]], [[5], [nan]], [[nan], [nan]]])
    assert rows[:2].tolist() == [[0, 1, 0], [50, 0, 1]]
    assert np.isnan(rows[2]).all()


@given(arrays(int, array_shapes(min_dims=3, max_dims=3, max_side=4), elements=st.integers(-3, 3)))
def test_agrees_with_plain_loops(objectives):
    rows, instances, repetitions = objectives.shape
    expected = np.zeros((rows, 3))
    for r, i, k in np.ndindex(objectives.shape):
        value, rivals = objectives[r, i, k], objectives[:, i, k].tolist()
        best = max(rivals)
        deviation = 100 * (best - value) / abs(best) if best else 100 * (value < 0)
        expected[r] += deviation / instances, value == best, sum(v > value for v in rivals)
    assert table(objectives) == pytest.approx(expected / repetitions)
