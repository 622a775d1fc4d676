"""Checks, scores and times the subsets that users' functions and programs give."""

import math
from typing import Any

import numpy as np

from mmdp.core.errors import MmdpError
from mmdp.core.feasible import FeasibleSet, Mask
from mmdp.search.search import Search

CONSTRAINT_NAMES = ("size", "min_size", "max_size", "include", "exclude")
GRACE_SECONDS, GRACE_SHARE = 0.1, 0.05  # to start up and to hand in an answer


def with_grace(time_limit: float | None) -> float:
    """The seconds within which an answer is in time."""
    return (time_limit or math.inf) * (1 + GRACE_SHARE) + GRACE_SECONDS


def constraint_values(feasible: FeasibleSet, first: int = 0) -> dict[str, Any]:
    """The constraints as users' code gets them, with elements numbered from `first`."""
    return {
        "size": feasible.min_size if feasible.has_fixed_size else None,
        "min_size": feasible.min_size,
        "max_size": feasible.max_size,
        "include": (np.flatnonzero(feasible.included) + first).tolist(),
        "exclude": (np.flatnonzero(feasible.excluded) + first).tolist(),
    }


def submit(search: Search, answer: Any, first: int = 0) -> None:
    """Offer a subset whose elements are numbered from `first`. Raises MmdpError if it is none."""
    selected = _as_mask(answer, search.n, first)
    _require_feasible(selected, search.feasible, first)
    search.count(1)
    value = search.objective.value(search.instance, np.flatnonzero(selected))
    search.offer(selected, value * search.scale)


def _as_mask(answer: Any, n: int, first: int) -> Mask:
    try:
        given = np.array(answer if isinstance(answer, np.ndarray) else list(answer))
    except (TypeError, ValueError):
        given = np.array(None)
    if _is_indicator(given, n):
        given = np.flatnonzero(given) + first
    if given.ndim != 1 or (given.size and given.dtype.kind not in "iu"):
        forms = f"a list of positions, or {n} booleans or zeros and ones"
        raise MmdpError(f"a subset is {forms}, not {answer!r:.60}")
    if given.size < 2:
        raise MmdpError(f"a subset needs at least 2 elements, and this has {given.size}")
    last = first + n - 1
    if outside := given[(given < first) | (given > last)].tolist():
        raise MmdpError(f"positions go from {first} to {last}, and the subset has {outside[0]}")
    counts = np.bincount(given.astype(np.intp) - first, minlength=n)
    if counts.max() > 1:
        raise MmdpError(f"the subset has position {counts.argmax() + first} more than once")
    return counts > 0


def _is_indicator(given: np.ndarray, n: int) -> bool:
    """Whether this is a 0 or a 1 for each element. Only at n = 2 could those be positions too."""
    if given.shape != (n,) or given.dtype.kind not in "biuf":
        return False
    return bool(((given == 0) | (given == 1)).all() and (n > 2 or given.all()))


def _require_feasible(selected: Mask, feasible: FeasibleSet, first: int) -> None:
    if feasible.allows(selected):
        return
    if (absent := np.flatnonzero(feasible.included & ~selected)).size:
        cause = f"lacks position {absent[0] + first}, which must be included"
    elif (barred := np.flatnonzero(feasible.excluded & selected)).size:
        cause = f"has position {barred[0] + first}, which is excluded"
    else:
        sizes = " to ".join(map(str, sorted({feasible.min_size, feasible.max_size})))
        cause = f"has {selected.sum()} elements, and must have {sizes}"
    raise MmdpError(f"the subset breaks the constraints: it {cause}")
