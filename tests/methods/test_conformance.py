"""What every method must do. A newly registered method is tested here at once."""

import math
import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest

import mmdp
from mmdp.methods.registry import METHODS, find_method
from tests.methods.matrices import FAMILIES, matrix, symmetric

pytestmark = pytest.mark.parametrize("method", METHODS)


def solve(d, method, **options):
    result = mmdp.solve(mmdp.read(d), method, **options)
    assert len(set(result.selected)) == result.size >= 2
    rescored = math.fsum(d[i, j] for i, j in combinations(result.selected, 2)) / result.size
    assert result.objective == pytest.approx(rescored, rel=1e-12, abs=0)
    return result


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("n", [2, 3, 5, 33])
def test_gives_a_valid_answer_and_repeats(method, family, n):
    d = matrix(family, n)
    first, second = solve(d, method, seed=7), solve(d, method, seed=7)
    assert (first.selected, first.iterations) == (second.selected, second.iterations)


@pytest.mark.parametrize("unit", [1, math.pi])
def test_all_negative_gives_a_pair(method, unit):
    assert solve(-abs(matrix("hundredths", 12)) * unit, method).size == 2


@pytest.mark.parametrize("unit", [1, math.pi])
def test_all_positive_and_even_gives_everything(method, unit):
    d = symmetric(np.random.default_rng(0).integers(8, 11, (12, 12))) * unit
    assert solve(d, method).size == 12


def test_all_zero(method):
    assert solve(np.zeros((9, 9)), method).objective == 0


def test_k_max_above_n_or_refused(method):
    d = matrix("hundredths", 8)
    if "k_max" in find_method(method).option_names:
        assert solve(d, method, k_max=100).stop_reason == "k_max"
    else:
        with pytest.raises(mmdp.InputError, match=f"{method} does not take 'k_max'"):
            solve(d, method, k_max=100)


def test_stops_at_a_target(method):
    d = matrix("hundredths", 80)
    target = solve(d, "cdes").objective / 2
    result = solve(d, method, target=target)
    assert result.stop_reason == "target"
    assert result.objective >= target
    assert not result.optimal


def test_stops_at_a_time_limit(method):
    result = solve(matrix("hundredths", 200), method, time_limit=1e-9)
    assert result.stop_reason == "time_limit"
    assert not result.optimal


def test_ctrl_c_keeps_the_best_so_far(method):
    seen = []

    def interrupt(value, size):
        seen.append((value, size))
        raise KeyboardInterrupt

    with pytest.raises(mmdp.Interrupted) as caught:
        solve(matrix("hundredths", 80), method, on_improvement=interrupt)
    result = caught.value.result
    assert result.stop_reason == "interrupted"
    assert seen == [(pytest.approx(result.objective), result.size)]


def test_the_trace_rises_to_the_answer(method):
    result = solve(matrix("hundredths", 60), method)
    seconds, values = zip(*result.trace, strict=True)
    assert list(values) == sorted(set(values))
    assert result.trace[-1] == (result.time_to_best, result.objective)
    assert 0 <= seconds[0] <= seconds[-1] <= result.wall_seconds


def test_nothing_is_compiled_on_the_clock(method):
    script = f"""
import inspect
from contextlib import contextmanager
from numba.core import event
from mmdp import solve
from mmdp.search.search import Search
from tests.methods.matrices import matrix
from tests.methods.network.networks import random_network

paused, off_the_clock = [], Search.off_the_clock

@contextmanager
def pausing(search):
    paused.append(search)
    with off_the_clock(search):
        yield
    paused.pop()

class Guard(event.Listener):
    def on_start(self, _):
        frame, callers = inspect.currentframe(), []
        while frame := frame.f_back:
            callers.append(frame.f_code.co_name)
        assert paused or "warm_up" in callers or "find_method" in callers, callers

    def on_end(self, _):
        pass

Search.off_the_clock = pausing
event.register("numba:compiler_lock", Guard())
for family in ("hundredths", "floats"):
    solve(matrix(family, 40 if "{method}" == "exact" else 400), "{method}")
if "{method}" == "memetic":
    solve(random_network(3000, 15_000, negative=0.2), "{method}", time_limit=1)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_name_may_have_any_letter_case(method):
    assert solve(matrix("hundredths", 5), method.upper()).method == method
