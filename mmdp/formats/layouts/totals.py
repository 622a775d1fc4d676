"""Recognises rows and columns of totals or means by adding up."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mmdp.core.errors import spelt
from mmdp.formats.containers.numbers import listed
from mmdp.formats.layouts.raw import RawMatrix
from mmdp.formats.options import NOTHING
from mmdp.formats.sections.footer import names_a_total

_MOST_TOTALS = 3
_ROUNDED, _EXACT = 0.02, 1e-6  # how far a total may be off, as a share of its terms' magnitudes


def adds_up(terms: NDArray, totals: NDArray, name: object) -> bool:
    """Whether `totals` are the sums or the means of the rows of `terms`. NaN is an empty cell.

    With a name such as Total, rounded figures will do. Otherwise chance must be ruled out.
    """
    given, is_named = np.isfinite(totals), names_a_total(name)
    if not is_named and (min(terms.shape) < 3 or not given.all() or not totals.any()):
        return False
    if len(terms) > 8 and not adds_up(terms[:8], totals[:8], name) and totals[:8].any():
        return False  # spares a pass over a large matrix
    terms, totals = terms[given], totals[given]
    counts = np.isfinite(terms).sum(axis=1)
    terms = np.where(np.isfinite(terms), terms, 0)
    with np.errstate(all="ignore"):
        sums, slack = terms.sum(axis=1), np.abs(terms).sum(axis=1)
        slack *= _ROUNDED if is_named else _EXACT
        divisors = (1, counts, counts - 1, terms.shape[1])  # a mean may leave out the diagonal
        return any((np.abs(totals * k - sums) <= slack).all() for k in divisors)


def left_out(names: Sequence[object]) -> str:
    """The notice for totals that were dropped."""
    return (
        f"totals or means of the others are left out: {listed(names)}; "
        f"{spelt('ignore', NOTHING)} keeps them"
    )


def doubted(name: object) -> str:
    """The notice for what may be a total, and was kept."""
    return f"{listed([name])} is read as an element; if it is a total, use {spelt('ignore', name)}"


def drop_totals(raw: RawMatrix) -> None:
    """Leave out named elements at either end that only sum up the others."""
    n = len(raw.labels)
    cores = [slice(0, n - k) for k in range(1, _MOST_TOTALS + 1)] + [slice(1, n)]
    for core in (core for core in cores if core.stop - core.start >= 2):
        extras = [*range(core.start), *range(core.stop, n)]
        if all(_is_total(raw.matrix, core, k, raw.labels[k]) for k in extras):
            names = [raw.labels[k] for k in extras]
            if not all(isinstance(name, str) for name in names):
                raw.notices += map(doubted, names)
                return
            raw.notices.append(left_out(names))
            raw.keep(np.arange(n)[core])
            return


def _is_total(matrix: NDArray, core: slice, k: int, name: object) -> bool:
    terms, column, row, corner = matrix[core, core], matrix[core, k], matrix[k, core], matrix[k, k]
    if not names_a_total(name):  # the corner must add up too
        if np.isfinite(corner) and not adds_up(np.tile(row, (3, 1)), np.full(3, corner), name):
            return False
        return len(terms) > 3 and adds_up(terms, column, name) and adds_up(terms.T, row, name)
    # A pivot table averages records that we cannot see, but its corner is off the diagonal's value.
    diagonal = terms.diagonal()
    is_even = (diagonal == diagonal[0]).all() or np.isnan(diagonal).all()
    if is_even and np.isfinite(corner) and corner != diagonal[0]:
        return True
    is_given = np.isfinite(column).any() or np.isfinite(row).any()
    return bool(is_given) and adds_up(terms, column, name) and adds_up(terms.T, row, name)
