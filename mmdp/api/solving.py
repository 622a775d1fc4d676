"""Reads and solves one instance."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from mmdp.api.own_parameters import OWN, sparing_own_parameters
from mmdp.api.remarks import remarks_on, remarks_on_groups
from mmdp.catalog.lookup import load, with_reading
from mmdp.choices.files import with_files
from mmdp.core.constraints import Constraints
from mmdp.core.errors import InputError, did_you_mean, spelt
from mmdp.core.instance import Instance
from mmdp.core.options import spreading
from mmdp.core.result import Result
from mmdp.core.stopping import Limits, parse_duration
from mmdp.formats.notices import notices_for
from mmdp.formats.options import ReadOptions
from mmdp.methods.registry import find_method
from mmdp.search.method import require_whole
from mmdp.search.runner import check_settings, run_method
from mmdp.search.top import run_top

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from pandas import DataFrame

    from mmdp.search.search import Best

Source: TypeAlias = "str | os.PathLike[str] | ArrayLike | DataFrame | Instance"


@spreading(reading=ReadOptions)
def read(
    source: Source,
    *,
    reading: ReadOptions,
) -> Instance:
    """Read a file, a catalog name, an array or a labelled DataFrame. The source is not changed.

    A SciPy sparse matrix or a NetworkX graph stays sparse. The options are the command line's:
    `missing="zero"` reads absent pairs as 0, `features="euclidean"` reads one item a row, and
    `subtract="mean"` shifts every distance. Bad input raises InputError.
    """
    return _read(source, reading)


def _read(source: Source, reading: ReadOptions) -> Instance:
    if isinstance(source, Instance):
        return with_reading(source, reading)
    if isinstance(source, str | os.PathLike):
        return load(os.fspath(source), reading)
    from mmdp.formats.reader import read_array

    return read_array(source, reading)


@sparing_own_parameters
@spreading(constraints=Constraints, reading=ReadOptions)
def solve(
    source: Source,
    method: str | Callable[..., Any] | None = None,
    *,
    seed: int = 1,
    time_limit: float | str | None = None,
    target: float | None = None,
    threads: int = 1,
    top: int | None = None,
    constraints: Constraints,
    reading: ReadOptions,
    on_improvement: Callable[[float, int], None] | None = None,
    **params: Any,
) -> Result:
    """Find the subset of `source` with the highest (sum of pair distances) / size.

    With no `method`, memetic search runs, and a proof follows where that is quick. A `method` is
    a name, your own function, or "my_module:my_function". `params` are the method's own, such as
    `k_max`; one that it does not take is an InputError.
    `size`, `min_size`, `max_size`, `include`, `exclude` and `quota` constrain the subset.
    `objective="min"` maximises its smallest distance instead. `top` finds so many subsets with no
    element in common, each the best of what is left; `others` then holds all but the first.
    `on_improvement` gets the value and the size of each better subset, from any of the threads.
    Ctrl-C raises `Interrupted`, a KeyboardInterrupt whose `result` is the best so far.
    """
    params |= params.pop(OWN)
    run = prepare_run(method, params, seed, time_limit, target, threads, constraints, top)

    def report(best: Best) -> None:
        if on_improvement:
            on_improvement(best.value, int(best.selected.sum()))

    instance, constraints = read_and_warn(source, reading, constraints, depth=5)
    result = run(instance, constraints, on_improvement=report)
    for remark in remarks_on(result, instance, constraints, top):
        warnings.warn(remark, stacklevel=4)
    return result


def prepare_run(
    method: str | Callable[..., Any] | None,
    params: dict[str, Any],
    seed: int,
    time_limit: float | str | None,
    target: float | None,
    threads: int,
    constraints: Constraints,
    top: int | None = None,
) -> Callable[..., Result]:
    """The run, lacking an instance and the constraints with their files read.

    Bad settings are refused here, before reading.
    """
    if callable(method) or ":" in str(method):
        from mmdp.methods.plugins.function import user_method

        chosen = user_method(method if callable(method) else str(method), params)
    else:
        chosen = find_method(method)
    for name in params.keys() - chosen.option_names:
        general = map(
            spelt, [*Constraints.declared(), *ReadOptions.declared(), "time_limit", "top"]
        )
        if not did_you_mean(name, chosen.option_names) and (hint := did_you_mean(name, general)):
            raise InputError(f"{chosen.name} does not take '{name}'{hint}")
    configured = chosen.configure({name: _native(value) for name, value in params.items()})
    seed, threads = _native(seed), _native(threads)
    check_settings(chosen, seed, threads, constraints)
    if top is not None:
        require_whole(spelt("top"), top := _native(top), 1)
        if top > 1 and not chosen.takes_constraints:
            advice = f"use memetic, tabu or exact for {spelt('top')}"
            raise InputError(f"{chosen.name} takes no constraints, as published; {advice}")
    limits = Limits(None if time_limit is None else parse_duration(time_limit), target)

    def run(instance: Instance, constraints: Constraints, **watchers: Any) -> Result:
        once = partial(
            run_method, instance, chosen, configured, seed=seed, threads=threads, **watchers
        )
        if top is None:
            return once(limits=limits, constraints=constraints)
        return run_top(instance, once, top, constraints, limits)

    return run


def read_and_warn(
    source: Source, reading: ReadOptions, constraints: Constraints, depth: int = 4
) -> tuple[Instance, Constraints]:
    """Read for `solve` or `verify`, whose caller, `depth` frames up, never sees the notices."""
    instance = _read(source, reading.for_groups(constraints.group_column))
    constraints = with_files(constraints, instance)
    seen = source.notices if isinstance(source, Instance) else ()
    for notice in (*notices_for(instance, constraints), *remarks_on_groups(instance, constraints)):
        if notice not in seen:
            warnings.warn(notice, stacklevel=depth)
    return instance, constraints


def _native(value: Any) -> Any:
    """A seed from `np.arange` is as good as one from `range`."""
    return value.item() if isinstance(value, np.generic) else value
