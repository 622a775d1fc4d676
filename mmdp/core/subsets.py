"""Checks a subset that a user gives as positions or as a mask."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mmdp.core.errors import InputError

_FOR_NAMES = "use `result.positions`, or `mmdp.verify` for names"


def subset_positions(subset: Iterable[Any], n: int, first: int = 0) -> NDArray[np.intp]:
    """The positions of a subset from 0, given as a mask or as positions from `first`.

    Raises InputError for what is no subset.
    """
    given = _as_vector(subset)
    if given.dtype.kind not in "biuf" or (
        given.dtype.kind == "f" and (given != np.rint(given)).any()
    ):
        raise InputError(f"positions are whole numbers, not {subset!r:.60}; {_FOR_NAMES}")
    if given.dtype == bool and len(given) != n:
        raise InputError(f"a mask has one entry for each of the {n} elements, not {len(given)}")
    # Only at n = 2 could a 0 or a 1 for each element be a list of positions too.
    is_binary = len(given) == n and ((given == 0) | (given == 1)).all()
    if given.dtype == bool or (is_binary and (n > 2 or given.all())):
        _require_in_order(subset, n)
        given = np.flatnonzero(given) + first
    if len(given) < 2:
        raise InputError(f"a subset has at least 2 elements, and this has {len(given)}")
    if len(outside := given[(given < first) | (given >= first + n)]):
        hint = "" if first else f"; {_FOR_NAMES}"
        raise InputError(f"positions go from {first} to {first + n - 1}, not {outside[0]}{hint}")
    positions = given.astype(np.intp) - first
    if (counts := np.bincount(positions)).max() > 1:
        raise InputError(f"position {counts.argmax() + first} is in the subset more than once")
    return positions


def _require_in_order(mask: Any, n: int) -> None:
    """A column of `Result.table()` is indexed by positions, and is not in their order."""
    index = list(mask.index) if hasattr(mask, "sort_index") else list(range(n))
    if index != list(range(n)) and set(index) == set(range(n)):
        raise InputError(
            "this mask's index is not in order; use `.sort_index()` if it holds positions, "
            "and otherwise `.to_numpy()`"
        )


def _as_vector(subset: Iterable[Any]) -> NDArray:
    try:
        vector = np.asarray(subset if isinstance(subset, np.ndarray) else list(subset))
    except (TypeError, ValueError):
        vector = np.array(None)
    if vector.ndim != 1:
        raise InputError(f"a subset is a list of elements or a mask, not {subset!r:.60}")
    return vector
