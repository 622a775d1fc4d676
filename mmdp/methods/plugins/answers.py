"""Checks, scores and times the subsets that users' functions and programs give."""

import math
from typing import Any

import numpy as np

from mmdp.core.errors import InputError, MmdpError
from mmdp.core.feasible import FeasibleSet, Mask, Quotas, mask_of
from mmdp.core.subsets import subset_positions
from mmdp.search.search import Search

CONSTRAINT_NAMES = (
    "size",
    "min_size",
    "max_size",
    "include",
    "exclude",
    "objective",
    "group_by",
    "quota",
)
GRACE_SECONDS, GRACE_SHARE = 0.1, 0.05  # to start up and to hand in an answer


def with_grace(time_limit: float | None) -> float:
    """The seconds within which an answer is in time."""
    return (time_limit or math.inf) * (1 + GRACE_SHARE) + GRACE_SECONDS


def constraint_values(feasible: FeasibleSet, objective: str, first: int = 0) -> dict[str, Any]:
    """What is asked for, as users' code gets it. Elements and groups are numbered from `first`."""
    n = len(feasible.included)
    quotas = feasible.quotas or Quotas(np.zeros(n, np.int32), np.array([0]), np.array([n]))
    return {
        "size": feasible.min_size if feasible.has_fixed_size else None,
        "min_size": feasible.min_size,
        "max_size": feasible.max_size,
        "include": (np.flatnonzero(feasible.included) + first).tolist(),
        "exclude": (np.flatnonzero(feasible.excluded) + first).tolist(),
        "objective": objective,
        "group_by": (quotas.group + first).tolist(),
        "quota": list(zip(quotas.least.tolist(), quotas.most.tolist(), strict=True)),
    }


def submit(search: Search, answer: Any, first: int = 0) -> None:
    """Offer a subset whose elements are numbered from `first`. Raises MmdpError if it is none."""
    arrived = search.wall_seconds  # checking and scoring it are our work
    try:
        positions = subset_positions(answer, search.n, first)
    except InputError as error:  # its advice on names is for callers of mmdp
        raise MmdpError(error.cause.partition("; use `result")[0]) from None
    selected = mask_of(positions, search.n)
    _require_feasible(selected, search.feasible, first)
    search.count(1)
    value = search.objective.value(search.instance, positions)
    search.offer(selected, value * search.scale, seconds=arrived)


def _require_feasible(selected: Mask, feasible: FeasibleSet, first: int) -> None:
    if feasible.allows(selected):
        return
    if (absent := np.flatnonzero(feasible.included & ~selected)).size:
        cause = f"lacks position {absent[0] + first}, which must be included"
    elif (barred := np.flatnonzero(feasible.excluded & selected)).size:
        cause = f"has position {barred[0] + first}, which is excluded"
    elif (quotas := feasible.quotas) and feasible.min_size <= selected.sum() <= feasible.max_size:
        counts = quotas.counts(selected)
        g = int(((counts < quotas.least) | (counts > quotas.most)).argmax())
        allowed = _span(quotas.least[g], quotas.most[g])
        cause = f"has {counts[g]} of group {g + first}, whose quota is {allowed}"
    else:
        allowed = _span(feasible.min_size, feasible.max_size)
        cause = f"has {selected.sum()} elements, and must have {allowed}"
    raise MmdpError(f"the subset breaks the constraints: it {cause}")


def _span(least: int, most: int) -> str:
    return " to ".join(map(str, sorted({least, most})))
