"""Reads a run of numbers whose line breaks may mean nothing."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.capacity import require_room
from mmdp.formats.layouts.preamble import Size
from mmdp.formats.table import Table

_BYTES_AN_ENTRY = 20  # the stream, and the matrix made from it


class Stream(NamedTuple):
    """All the values in order. Line `lines[k]` ends with value number `ends[k]`, from 1."""

    values: NDArray[np.float64]
    lines: NDArray[np.integer]
    ends: NDArray[np.integer]

    def line_of(self, index: int) -> int:
        """The line of `values[index]`."""
        return int(self.lines[np.searchsorted(self.ends, index, side="right")])

    def breaks_at(self, ends: NDArray[np.int64]) -> bool:
        """Whether a line ends at each of these value numbers."""
        nearest = np.searchsorted(self.ends, ends.astype(self.ends.dtype))
        return bool((self.ends[nearest] == ends).all())


def read_stream(table: Table, size: Size) -> Stream:
    """The finite numbers below the size line. Stops soon after there are more than n²."""
    require_room(size.n, _BYTES_AN_ENTRY, line=size.line)
    counter = np.int32 if size.n**2 < 2**30 else np.int64  # there may be a line for every value
    parts: list[tuple[NDArray, ...]] = [(np.empty(0), np.empty(0, counter), np.empty(0, counter))]
    count = 0
    for values, lines, widths in _parts(table, size.line + 1):
        parts.append((values, lines.astype(counter), (count + np.cumsum(widths)).astype(counter)))
        if (count := count + len(values)) > size.n**2:
            break
    return Stream(*map(np.concatenate, zip(*parts, strict=True)))


def _parts(table: Table, start: int) -> Iterator[tuple[NDArray, NDArray, NDArray]]:
    for block in table.blocks(start):
        if (array := table.scan(block)) is not None:
            height, width = array.shape
            yield array.ravel(), block.line + np.arange(height), np.full(height, width)
            continue
        rows, lines = [], []
        for row in block.rows:
            line, cells, _ = row.without(row.margin)  # a triangle's rows may be indented
            values = table.numbers.values(cells, line)
            if not np.isfinite(values).all():
                values = np.array([table.numbers.finite(cell, line) for cell in cells])  # raises
            rows.append(values)
            lines.append(line)
        if rows:
            yield np.concatenate(rows), np.array(lines), np.array(list(map(len, rows)))
