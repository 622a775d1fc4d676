"""Sums over the features of pairs of items, from which every metric follows.

A sum runs in the order of the features, so it is the same on every processor. NumPy does little
work and compiled loops do much, with the same result bit for bit.
"""

from collections.abc import Callable
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

GAP = 1e300  # stands for a missing value, since compiled code is promised no NaN
WORTH_COMPILING = 2 * 10**9  # terms, which take NumPy about as long as compiling does
_WORTH_A_CALL = 256  # pairs
_BAND = 512  # items, whose features stay in the cache

_compiled: dict[Callable[..., None], Callable[..., None]] = {}
_terms_by_numpy = 0


class Term(IntEnum):
    """What a feature adds for two items."""

    SQUARED = 0  # the square of the difference
    ABSOLUTE = 1
    CAPPED = 2  # the difference, up to 1; nothing if either is a GAP
    COMMON_BITS = 3  # of two words


def feature_sums(term: Term, own: NDArray, features: NDArray, span: slice) -> NDArray[np.float64]:
    """For the items in the rows of `own` and those in the columns `span` of `features`."""
    global _terms_by_numpy
    sums = np.zeros((len(own), span.stop - span.start))
    loops = _count_in_loops if term is Term.COMMON_BITS else _add_in_loops
    if not _compiled:
        _terms_by_numpy += sums.size * len(features)
        if _terms_by_numpy > WORTH_COMPILING:
            compile_loops()
    if _compiled:
        _compiled[loops](sums, np.ascontiguousarray(own), features, span.start, int(term))
    elif sums.size < _WORTH_A_CALL:
        for row, item in zip(sums, own, strict=True):
            row += _terms(term, item[:, None], features[:, span]).cumsum(axis=0)[-1:].sum(axis=0)
    else:
        for mine, theirs in zip(own.T, features[:, span], strict=True):
            sums += _terms(term, mine[:, None], theirs)
    return sums


def compile_loops(compiler: Callable[..., Any] | None = None) -> None:
    """Use compiled loops from now on. A search passes `kernel`, which keeps them on disk."""
    import numba

    if not _compiled and not numba.config.DISABLE_JIT:
        compiler = compiler or numba.njit(nogil=True, fastmath={"nnan", "nsz"})
        _compiled.update({loops: compiler(loops) for loops in (_add_in_loops, _count_in_loops)})


def _terms(term: Term, mine: NDArray, theirs: NDArray) -> NDArray:
    if term is Term.COMMON_BITS:
        return np.bitwise_count(mine & theirs)
    gaps = mine - theirs
    if term is Term.SQUARED:
        return np.multiply(gaps, gaps, out=gaps)
    np.abs(gaps, out=gaps)
    return gaps if term is Term.ABSOLUTE else np.minimum(gaps, (mine < GAP) & (theirs < GAP))


def _add_in_loops(sums: NDArray, own: NDArray, features: NDArray, start: int, term: int) -> None:
    band = _BAND if len(own) > 1 else 4 * _BAND
    for left in range(0, sums.shape[1], band):
        right = min(left + band, sums.shape[1])
        for i in range(len(own)):
            row = sums[i, left:right]
            for feature in range(len(features)):
                mine, theirs = own[i, feature], features[feature, start + left : start + right]
                if term == Term.SQUARED.value:
                    for j in range(len(row)):
                        row[j] += (mine - theirs[j]) * (mine - theirs[j])
                elif term == Term.ABSOLUTE.value:
                    for j in range(len(row)):
                        row[j] += abs(mine - theirs[j])
                elif mine < GAP:
                    for j in range(len(row)):
                        gap, cap = abs(mine - theirs[j]), 1.0 if theirs[j] < GAP else 0.0
                        row[j] += gap if gap < cap else cap


def _count_in_loops(sums: NDArray, own: NDArray, words: NDArray, start: int, _: int) -> None:
    u = np.uint64
    for i in range(len(own)):
        row = sums[i]
        for word in range(len(words)):
            mine, theirs = own[i, word], words[word, start : start + len(row)]
            for j in range(len(row)):  # the compiler knows this for a count of bits
                x = mine & theirs[j]
                x -= (x >> u(1)) & u(0x5555555555555555)
                x = (x & u(0x3333333333333333)) + ((x >> u(2)) & u(0x3333333333333333))
                x = (x + (x >> u(4))) & u(0x0F0F0F0F0F0F0F0F)
                row[j] += np.int64((x * u(0x0101010101010101)) >> u(56))
