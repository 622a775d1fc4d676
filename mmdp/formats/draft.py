"""Turns distances as a file gave them into an instance, or says why they make none."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from mmdp.core.errors import InputError
from mmdp.core.instance import Instance, Label
from mmdp.formats.numbers import quoted
from mmdp.formats.options import ReadOptions

BYTES_AN_ENTRY = 10  # a draft's float64, and the int16 made from it
NOISE = 1e-9  # two values this close, relative to their size, are the same distance
_TILE = 192  # a tile and its mirror image both stay in the cache


@dataclass
class Draft:
    """`matrix[i, j]` is what the file gives for (i, j), or NaN; `line_of(i, j)` is where."""

    matrix: NDArray[np.float64]
    labels: Sequence[Label]
    notices: list[str] = field(default_factory=list)
    line_of: Callable[[int, int], int | None] = lambda i, j: None
    noise: float = NOISE

    def pair(self, i: int, j: int) -> str:
        """The pair at these positions, as messages show it."""
        return pair_name(self.labels[i], self.labels[j])

    def reorder_columns(self, order: list[int]) -> None:
        """Move column `order[k]` to position k, in place."""
        positions = np.array(order)
        for row in self.matrix:
            row[:] = row[positions]


def pair_name(first: Label, second: Label) -> str:
    """(1, 2) or ('Ann', 'Bob')."""
    return f"({', '.join(quoted(x) if isinstance(x, str) else str(x) for x in (first, second))})"


def missing_pairs(count: int, n: int, example: str) -> str:
    """The cause to give when `count` pairs have no distance."""
    return (
        f"{count:,} of the {n * (n - 1) // 2:,} pairs of {n:,} elements "
        f"{'is' if count == 1 else 'are'} missing, such as {example}. "
        "The file may be cut short; if pairs that it leaves out are 0, use --missing zero"
    )


def finish(draft: Draft, name: str, layout: str, options: ReadOptions) -> Instance:
    """Check and complete the draft's matrix in place, and hand it to an instance."""
    matrix, notices = draft.matrix, draft.notices
    if len(matrix) < 2:
        raise InputError(f"an instance needs at least 2 elements, and this has {len(matrix)}")
    if filled := np.count_nonzero(np.abs(matrix.diagonal()) > 0):
        notices.append(f"the diagonal is ignored, though {filled:,} of its values are not 0")
    np.fill_diagonal(matrix, 0)
    _mirror(draft, options)
    _fill_gaps(draft, options)
    if matrix.min() >= 0:
        notices.append(
            "no distance is negative, so adding an element seldom lowers the mean "
            "and the best subset may hold most elements or all"
        )
    return Instance.from_distances(matrix, name, draft.labels, layout, notices)


def _tiles(n: int) -> Iterator[tuple[slice, slice]]:
    spans = [slice(start, start + _TILE) for start in range(0, n, _TILE)]
    return ((rows, columns) for k, rows in enumerate(spans) for columns in spans[k:])


def _mirror(draft: Draft, options: ReadOptions) -> None:
    """Make the matrix symmetric: a direction that is not given takes the other's value."""
    matrix, averaged = draft.matrix, 0
    for rows, columns in _tiles(len(matrix)):
        upper, lower = matrix[rows, columns], matrix[columns, rows].T.copy()
        high, low = np.fmax(upper, lower), np.fmin(upper, lower)
        if (unequal := high > low).any():
            size = np.maximum(np.abs(high), np.abs(low))
            # Sums that cancel leave noise that is small only beside a typical distance.
            floor = draft.noise * np.nanmedian(size) / 1000
            apart = high / 2 - low / 2 > (draft.noise * size + floor) / 2
            if apart.any() and not options.symmetrize:
                i, j = np.argwhere(apart)[0].tolist()
                raise _asymmetry(draft, rows.start + i, columns.start + j)
            averaged += int(apart.sum()) // (2 if rows == columns else 1)
            high = np.where(unequal, high / 2 + low / 2, high)
        matrix[rows, columns], matrix[columns, rows] = high, high.T
    if averaged:
        draft.notices.append(f"pairs whose two directions differ were averaged: {averaged:,}")


def _asymmetry(draft: Draft, i: int, j: int) -> InputError:
    if (draft.line_of(i, j) or 0) < (draft.line_of(j, i) or 0):
        i, j = j, i
    elsewhere = f" on line {line}" if (line := draft.line_of(j, i)) else ""
    return InputError(
        f"the distances are not symmetric: {draft.pair(i, j)} is {draft.matrix[i, j]:.12g}, but "
        f"{draft.pair(j, i)} is {draft.matrix[j, i]:.12g}{elsewhere}. "
        "To average the two directions, use --symmetrize mean",
        line=draft.line_of(i, j),
    )


def _fill_gaps(draft: Draft, options: ReadOptions) -> None:
    matrix = draft.matrix
    gapped = np.flatnonzero(np.isnan(matrix.max(axis=1))).tolist()
    count = sum(int(np.isnan(matrix[i]).sum()) for i in gapped) // 2
    if count and not options.missing:
        i, j = gapped[0], int(np.isnan(matrix[gapped[0]]).argmax())
        cause = missing_pairs(count, len(matrix), draft.pair(i, j))
        raise InputError(cause, line=draft.line_of(i, j))
    for i in gapped:
        matrix[i, np.isnan(matrix[i])] = 0
    if count:
        draft.notices.append(f"pairs that are missing were read as 0: {count:,}")
