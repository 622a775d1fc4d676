import pickle
import random
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest

from mmdp.core.constraints import Constraints
from mmdp.core.errors import InputError, MmdpError
from mmdp.core.instance import Instance
from mmdp.core.objectives.mean import Mean
from mmdp.core.stopping import Limits
from mmdp.methods.plugins.function import function_method, user_method
from mmdp.methods.plugins.user_code import find_code
from mmdp.search.runner import run_method
from tests.experiment.workshop import write

DISTANCES = np.array([[0, 4, 2, -9], [4, 0, 3, -9], [2, 3, 0, -9], [-9, -9, -9, 0]], float)
INSTANCE = Instance.from_distances(DISTANCES, "four", labels="abcd")


@pytest.fixture
def solve(tmp_path):
    def solve(source, seed=1, limits=Limits(), **options):  # noqa: B008
        write(tmp_path / "mine.py", source)
        method = function_method("mine:f", *find_code("mine:f", [tmp_path]).load(), options)
        return run_method(INSTANCE, method, method.configure(options), seed=seed, limits=limits)

    return solve


@pytest.mark.parametrize(
    "answer",
    [
        "[2, 0, 1]",
        "{0, 1, 2}",
        "range(3)",
        "d[0] >= 0",
        "(i for i in (0, 1, 2))",
        "[1, 1, 1, 0]",
        "(d[0] >= 0) * 1.0",
    ],
)
def test_an_answer_is_scored_from_the_data(solve, answer):
    result = solve(f"def f(d):\n    s = {answer}\n    d[:] = 1000\n    return s")
    assert (result.objective, result.selected) == (3.0, ["a", "b", "c"])


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("return None", "not None"),
        ("return [1]", "at least 2"),
        ("return [1, 4]", "from 0 to 3"),
        ("return [-1, 2]", "not -1"),
        ("return [1, 1, 0]", "more than once"),
        ("return [0.5, 1]", "whole numbers"),
        ("return [0, 1], 99.0", "list of elements"),
        ("return [True, True]", "each of the 4 elements"),
        ("yield from ()", "no subset"),
    ],
)
def test_a_bad_answer_is_refused(solve, body, words):
    with pytest.raises(MmdpError, match=words):
        solve(f"def f(d):\n    {body}")


def test_a_generator_leaves_a_trace_and_is_stopped_by_limits(solve):
    source = "def f(d):\n    yield [0, 2]\n    yield [0, 1]\n    while True:\n        yield [0, 3]"
    result = solve(source, limits=Limits(time_limit=0.2))
    assert ([value for _, value in result.trace], result.stop_reason) == ([1, 2], "time_limit")
    assert solve(source, limits=Limits(target=1)).selected == ["a", "c"]


def solve_with(function, seed=1, **constraints):
    method = user_method(function)
    settings = {"seed": seed, "limits": Limits(), "constraints": Constraints(**constraints)}
    return run_method(INSTANCE, method, method.configure({}), **settings)


def test_constraints_reach_a_function_that_names_them_and_else_its_defaults_stand():
    def fill(d, include, exclude, size=2):
        return [*include, *(k for k in range(4) if k not in include + exclude)][:size]

    assert solve_with(fill).selected == ["a", "b"]
    assert solve_with(fill, size=3, include="d", exclude="a").selected == ["b", "c", "d"]


@pytest.mark.parametrize(
    ("constraints", "words"),
    [
        ({"size": 3}, "has 2 elements, and must have 3"),
        ({"min_size": 3}, "must have 3 to 4"),
        ({"include": "d"}, "lacks position 3"),
        ({"exclude": "b"}, "has position 1, which is excluded"),
    ],
)
def test_an_answer_is_checked_against_the_constraints(constraints, words):
    with pytest.raises(MmdpError, match=words):
        solve_with(lambda d: [0, 1], **constraints)


def test_the_cpu_of_threads_and_programs_is_counted():
    burn = "import time\nend = time.thread_time() + 0.1\nwhile time.thread_time() < end: pass"

    def delegate(d):
        with ThreadPoolExecutor() as pool:
            pool.submit(exec, burn, {})
        subprocess.run([sys.executable, "-c", burn], check=True)
        return [0, 1]

    result = solve_with(delegate)
    assert min(result.cpu_seconds, result.wall_seconds, result.time_to_best) >= 0.2


def test_compiled_code_follows_the_seed():
    draws = []
    draw = numba.njit(lambda: np.random.random() + random.random())
    for seed in (1, 2, 1):
        solve_with(lambda d: draws.append(draw()) or [0, 1], seed)
    assert draws[0] == draws[2] != draws[1]


def test_seed_limit_and_parameters_reach_the_function(solve):
    source = "def f(d, a, *, seed, time_limit, **rest): return [a, seed, rest['b'], time_limit]"
    assert solve(source, seed=1, limits=Limits(time_limit=3), a=0, b=2).size == 4


@pytest.mark.parametrize(
    "draw", ["rng.permutation(4)[:2]", "np.random.permutation(4)[:2]", "random.sample(range(4), 2)"]
)
def test_random_numbers_follow_the_seed(solve, draw):
    source = f"import random, numpy as np\ndef f(d, rng):\n    return {draw}"
    first, again = ([tuple(solve(source, seed).selected) for seed in range(8)] for _ in range(2))
    assert first == again
    assert len(set(first)) > 1


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        ("def f(d, restarts=1): ...", {"restart": 2}, "did you mean 'restarts'"),
        ("def f(d, restarts): ...", {}, "missing a required argument: 'restarts'"),
        ("def ff(d): ...", {}, "did you mean 'ff'"),
        ("def f(d:", {}, "line 1"),
        ("import not_installed", {}, "No module named 'not_installed'"),
    ],
)
def test_mistakes_are_found_before_running(solve, source, options, words):
    with pytest.raises(InputError, match=words):
        solve(source, **options)


def test_code_travels_with_what_it_imports_and_any_edit_is_a_new_version(tmp_path):
    folder = tmp_path / "project"
    write(folder / "algos" / "main.py", "def f(d):\n    from . import part\n    return part.pair")
    write(folder / "algos" / "part.py", "from my_constants import pair")
    codes = []
    for pair in ([0, 1], [0, 2]):
        write(folder / "my_constants.py", f"pair = {pair}")
        codes.append(pickle.dumps(find_code("algos.main:f", [folder])))
    shutil.rmtree(folder)
    loaded = [(f(None), version) for code in codes for f, version in [pickle.loads(code).load()]]
    assert [pair for pair, _ in loaded] == [[0, 1], [0, 2]]
    assert loaded[0][1] != loaded[1][1]


def test_a_module_cannot_displace_one_that_is_in_use(tmp_path):
    write(tmp_path / "random.py", "def f(d): ...")
    with pytest.raises(InputError, match="rename it"):
        find_code("random:f", [tmp_path])


def test_an_answer_is_timed_as_it_arrives_and_not_once_it_is_scored(monkeypatch):
    now, score = [0.0], Mean.value

    def slowly(*arguments):
        now[0] += 100
        return score(*arguments)

    def answer(d):
        now[0] += 7
        return [0, 1]

    monkeypatch.setattr(time, "perf_counter", lambda: now[0])
    monkeypatch.setattr(Mean, "value", slowly)
    assert solve_with(answer).time_to_best == 7
