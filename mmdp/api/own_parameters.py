"""Keeps a user's function getting its own parameters, whatever options were added later."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")
OWN = "_own"  # the argument in which they pass the options of the same names
# These came after users' functions did, so a function may have a parameter of the same name.
LATER_OPTIONS = frozenset(
    {
        "objective",
        "group_by",
        "quota",
        "include_from",
        "exclude_from",
        "top",
        "names",
        "categorical",
    }
)


def sparing_own_parameters(solve: Callable[..., T]) -> Callable[..., T]:
    """Hand `solve` as OWN the arguments that are a later option and also the function's."""

    @wraps(solve)
    def sparing(*args: Any, **kwargs: Any) -> T:
        method = args[1] if len(args) > 1 else kwargs.get("method")
        clashing = [name for name in kwargs if name in LATER_OPTIONS and _takes(method, name)]
        own = {name: kwargs.pop(name) for name in clashing}
        # A function that asks which objective it is judged by is also judged by it.
        is_sized = kwargs.get("size") or kwargs.get("min_size")
        if is_sized and isinstance(own.get("objective"), str) and own["objective"] == "min":
            kwargs["objective"] = "min"
        return solve(*args, **kwargs, **{OWN: own})

    return sparing


def _takes(method: Any, name: str) -> bool:
    if not callable(method):
        if ":" not in str(method):
            return False
        from mmdp.methods.plugins.user_code import find_code

        method, _ = find_code(method, [Path()]).load()
    with suppress(ValueError):
        parameters = list(inspect.signature(method).parameters.values())[1:]
        return any(p.name == name or p.kind is p.VAR_KEYWORD for p in parameters)
    return False
