"""Makes one distance of d(i, j) and d(j, i), in a full matrix or in a list of pairs."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mmdp.core.errors import InputError, spelt
from mmdp.core.sparse import stable_order
from mmdp.formats.containers.numbers import EMPTY
from mmdp.formats.layouts.placeholders import unused_half
from mmdp.formats.layouts.raw import Raw, RawMatrix, RawPairs

_TILE = 192  # a tile and its mirror image both stay in the cache


def mirror_matrix(raw: RawMatrix, symmetrize: str | None) -> None:
    """Make the matrix symmetric in place. Its diagonal must be 0."""
    matrix, merger = raw.matrix, _Merger(raw, symmetrize)
    for rows, columns in _tiles(len(matrix)):
        upper, lower = matrix[rows, columns], matrix[columns, rows].T.copy()
        if rows == columns:
            below = np.tri(len(upper), dtype=bool)
            upper, lower = np.where(below, EMPTY, upper), np.where(below, EMPTY, lower)
        merged = merger.merge(upper, lower, lambda i, j: (rows.start + i, columns.start + j))  # noqa: B023
        if rows == columns:
            merged = np.where(below, merged.T, merged)
            np.fill_diagonal(merged, 0)
        matrix[rows, columns], matrix[columns, rows] = merged, merged.T
    merger.report()


def mirror_pairs(raw: RawPairs, symmetrize: str | None) -> None:
    """Leave each pair once, with its earlier element first. There must be no loops."""
    is_backward = raw.first > raw.second
    low, high = np.minimum(raw.first, raw.second), np.maximum(raw.first, raw.second)
    absent = 0.0 if raw.is_matrix else EMPTY
    if raw.is_matrix and not symmetrize:
        halves = np.unique(is_backward[raw.values != 0])
        if len(halves) == 1:
            raw.notices.append(unused_half("upper" if halves[0] else "lower"))
            used = is_backward == halves[0]
            raw.first, raw.second, raw.values = low[used], high[used], raw.values[used]
            return
    order = stable_order(low * np.int64(len(raw.labels)) + high)
    low, high, is_backward = low[order], high[order], is_backward[order]
    is_new = np.ones(len(low), bool)
    is_new[1:] = (low[1:] != low[:-1]) | (high[1:] != high[:-1])
    raw.first, raw.second, raw.values = low[is_new], high[is_new], raw.values[order]
    if is_new.all() and not raw.is_matrix:
        return
    directions = np.full((2, len(raw.first)), absent)
    directions[is_backward.view(np.uint8), np.cumsum(is_new) - 1] = raw.values
    merger = _Merger(raw, symmetrize)
    raw.values = merger.merge(directions[0], directions[1], lambda k: (raw.first[k], raw.second[k]))
    merger.report()


def _tiles(n: int) -> Iterator[tuple[slice, slice]]:
    spans = [slice(start, start + _TILE) for start in range(0, n, _TILE)]
    return ((rows, columns) for k, rows in enumerate(spans) for columns in spans[k:])


class _Merger:
    """Counts what it does, for the notices. A direction that is NaN was not given."""

    def __init__(self, raw: Raw, symmetrize: str | None) -> None:
        self.raw, self.symmetrize = raw, symmetrize
        self.averaged = self.one_way = self.two_way = 0

    def merge(
        self, forward: NDArray, backward: NDArray, pair_at: Callable[..., tuple[Any, Any]]
    ) -> NDArray[np.float64]:
        high, low = np.fmax(forward, backward), np.fmin(forward, backward)
        if self.symmetrize:
            has_forward, has_backward = ~np.isnan(forward), ~np.isnan(backward)
            self.one_way += int(np.count_nonzero(has_forward != has_backward))
            self.two_way += int(np.count_nonzero(both := has_forward & has_backward))
            if self.symmetrize == "sum":
                with np.errstate(over="ignore"):  # an instance refuses what is too large
                    return np.where(both, high + low, high)
        if not (unequal := high > low).any():
            return high
        size = np.maximum(np.abs(high), np.abs(low))
        # Sums that cancel leave noise that is small only beside a typical distance.
        floor = self.raw.noise * np.nanmedian(size / 1000)
        apart = high / 2 - low / 2 > (self.raw.noise * size + floor) / 2
        if apart.any() and not self.symmetrize:
            at = tuple(np.argwhere(apart)[0].tolist())
            i, j = map(int, pair_at(*at))
            raise self._asymmetry(i, j, forward[at], backward[at])
        self.averaged += int(apart.sum())
        return np.where(unequal, high / 2 + low / 2, high)

    def report(self) -> None:
        notices = self.raw.notices
        if self.averaged:
            notices.append(f"pairs whose two directions differ were averaged: {self.averaged:,}")
        if self.symmetrize == "mean" and self.one_way and self.two_way:
            notices.append(
                f"pairs given in one direction only keep that value: {self.one_way:,}; "
                f"with {spelt('symmetrize', 'sum')}, the absent direction counts as 0"
            )

    def _asymmetry(self, i: int, j: int, value: float, reverse: float) -> InputError:
        raw = self.raw
        if (raw.line_of(i, j) or 0) < (raw.line_of(j, i) or 0):
            i, j, value, reverse = j, i, reverse, value
        elsewhere = f" on line {line}" if (line := raw.line_of(j, i)) else ""
        return raw.error_at(
            i,
            j,
            f"the distances are not symmetric: {raw.pair(i, j)} is {value:.12g}, but "
            f"{raw.pair(j, i)} is {reverse:.12g}{elsewhere}. To average the two directions, use "
            f"{spelt('symmetrize', 'mean')}; to add them up, {spelt('symmetrize', 'sum')}",
        )
