"""Checks a solution, whoever found it."""

import json
import os
from collections.abc import Iterable, Mapping, Sized
from typing import Any

import numpy as np

from mmdp.api.solving import Source, read_and_warn
from mmdp.choices.solutions import Solution
from mmdp.core.constraints import Constraints
from mmdp.core.errors import InputError
from mmdp.core.instance import Instance
from mmdp.core.options import spreading
from mmdp.core.result import Result
from mmdp.core.subsets import subset_positions
from mmdp.core.verification import Verification, check_solution
from mmdp.formats.options import ReadOptions


@spreading(constraints=Constraints, reading=ReadOptions)
def verify(
    source: Source,
    solution: Result | Mapping[str, Any] | str | os.PathLike[str] | Iterable[Any],
    *,
    constraints: Constraints,
    reading: ReadOptions,
) -> Verification:
    """Rescore a solution from the distances, check what it claims, and try every single move.

    `solution` is a Result, its dict, the path of a solution file, a mask, or elements as the
    source names or numbers them. The constraints and reading options that it was stored with
    apply again, unless others are given. What is no subset of `source` raises InputError.
    """
    stored = _stored(solution)
    if stored:
        constraints = stored.constraints(constraints)
        reading = stored.reading(reading, source.reading if isinstance(source, Instance) else {})
    instance, constraints = read_and_warn(source, reading, constraints)
    positions, claims = (stored or _listed(solution, instance)).subset_of(instance)
    return check_solution(instance, positions, claims, constraints)


def _stored(solution: object) -> Solution | None:
    if isinstance(solution, str | os.PathLike):
        return Solution.read(os.fspath(solution))
    data = solution.to_dict() if isinstance(solution, Result) else solution
    return _as_json(data) if isinstance(data, Mapping) else None


def _listed(subset: Any, instance: Instance) -> Solution:
    if not isinstance(subset, Iterable):
        raise InputError(f"a solution is a Result, a path or a list of elements, not {subset!r}")
    elements = list(subset)
    if elements and all(isinstance(element, bool | np.bool_) for element in elements):
        mask = subset if isinstance(subset, Sized) else elements
        elements = [instance.labels[i] for i in subset_positions(mask, instance.n)]
    return _as_json({"selected": list(map(str, elements))})


def _as_json(data: Mapping[str, Any]) -> Solution:
    """One reader then serves files and Python's objects alike."""

    def plain(value: object) -> object:
        return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)

    return Solution(json.dumps({"selected": None, **data}, default=plain))
