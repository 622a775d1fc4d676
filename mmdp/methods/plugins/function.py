"""A user's function as a method. Its answers are checked and scored, never trusted."""

import dataclasses
import inspect
import keyword
import random
from collections.abc import Callable, Generator, Iterable
from contextlib import AbstractContextManager, closing, nullcontext
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from mmdp.core.errors import InputError, MmdpError, did_you_mean
from mmdp.core.feasible import FeasibleSet
from mmdp.core.objectives.registry import DEFAULT, MODULES
from mmdp.core.stopping import StopReason
from mmdp.methods.plugins.answers import CONSTRAINT_NAMES, constraint_values, submit
from mmdp.methods.plugins.processes import cpu_of_other_threads
from mmdp.methods.plugins.user_code import find_code, name_of
from mmdp.search.jit import kernel
from mmdp.search.method import Method
from mmdp.search.search import Search

_SUPPLIED = ("seed", "rng", "time_limit")  # passed to a function that names them
Watching = Callable[[Search], AbstractContextManager[Any]]


def user_method(source: str | Callable[..., Any], options: Iterable[str] = ()) -> Method:
    """The method for a function, or for `module:function`, with parameters of these names."""
    if isinstance(source, str):
        return function_method(source, *find_code(source, [Path()]).load(), options)
    return function_method(name_of(source), source, "1", options)


def function_method(
    name: str,
    function: Callable[..., Any],
    version: str,
    options: Iterable[str],
    watching: Watching = nullcontext,
) -> Method:
    """The method that calls `function(distances, **options)`, within `watching(search)`."""
    options = list(options)
    try:
        signature = inspect.signature(function)
    except ValueError:
        raise InputError(f"{name} has no signature; call it from a Python function") from None
    parameters = list(signature.parameters.values())[1:]
    named = [p for p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)]
    own = [p.name for p in named if p.name not in _SUPPLIED]
    takes_any = any(p.kind is p.VAR_KEYWORD for p in parameters)
    for key in options:
        is_free = key.isidentifier() and not keyword.iskeyword(key) and key not in _SUPPLIED
        if key not in own and not (takes_any and is_free):
            takes = ", ".join(own) or "no parameters"
            raise InputError(
                f"{name} does not take '{key}'{did_you_mean(key, own)}; it takes {takes}"
            )
    asked = [p for p in named if p.name in _SUPPLIED + CONSTRAINT_NAMES and p.name not in options]
    try:
        signature.bind("distances", **dict.fromkeys([*(p.name for p in asked), *options]))
    except TypeError as error:
        raise InputError(f"{name}(distances, …) cannot be called: {error}") from None
    params = dataclasses.make_dataclass("Params", options, frozen=True)
    search = partial(_search, function, asked, watching)
    return Method(name, search, params, version, takes_constraints=True, objectives=tuple(MODULES))


def _search(
    function: Callable[..., Any],
    asked: list[inspect.Parameter],
    watching: Watching,
    search: Search,
    params: Any,
) -> StopReason:
    with search.off_the_clock():
        _seed_global_generators(search.seed % 2**32)
        arguments = dataclasses.asdict(params) | _supplied(asked, search)
        distances = search.matrix / float(search.scale)
        cpu_before = cpu_of_other_threads()
    try:
        with watching(search), closing(_answers(function, distances, arguments)) as answers:
            for answer in answers:
                submit(search, answer)
    finally:
        with search.off_the_clock():
            search.clock.other_threads_cpu = max(0, cpu_of_other_threads() - cpu_before)
    if not search.iterations:
        raise MmdpError("the function yielded no subset")
    return StopReason.COMPLETED


def _supplied(asked: list[inspect.Parameter], search: Search) -> dict[str, Any]:
    """What the function names. Its own default stands for a constraint that is not set."""
    unset = constraint_values(FeasibleSet.free(search.n), DEFAULT)
    available = constraint_values(search.feasible, search.objective.name) | {
        "seed": search.seed,
        "rng": np.random.default_rng(search.seed),
        "time_limit": search.limits.time_limit,
    }
    return {
        p.name: available[p.name]
        for p in asked
        if p.name in _SUPPLIED or p.default is p.empty or available[p.name] != unset[p.name]
    }


def _answers(
    function: Callable[..., Any], distances: np.ndarray, arguments: dict[str, Any]
) -> Generator[Any, None, None]:
    """What the function yields and returns."""
    returned = function(distances, **arguments)
    if not inspect.isgeneratorfunction(inspect.unwrap(function)):
        yield returned
    elif (last := (yield from returned)) is not None:
        yield last


def _seed_global_generators(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed)
    _seed_compiled_generators(seed)


@kernel
def _seed_compiled_generators(seed: int) -> None:
    """Code that Numba compiles draws from generators of its own, which Python cannot seed."""
    random.seed(seed)
    np.random.seed(seed)
