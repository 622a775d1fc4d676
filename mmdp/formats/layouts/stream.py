"""Reads a run of numbers whose line breaks may mean nothing."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.formats.table import Table


class Stream(NamedTuple):
    """All the values in order. Line `lines[k]` ends with value number `ends[k]`, from 1."""

    values: NDArray[np.float64]
    lines: NDArray[np.int64]
    ends: NDArray[np.int64]

    def line_of(self, index: int) -> int:
        """The line of `values[index]`."""
        return int(self.lines[np.searchsorted(self.ends, index, side="right")])


def read_stream(table: Table, start: int, most: int) -> Stream:
    """The finite numbers from line `start` on. Stops soon after there are more than `most`."""
    parts = [(np.empty(0), np.empty(0, np.int64), np.empty(0, np.int64))]
    count = 0
    for values, lines, widths in _parts(table, start):
        parts.append((values, lines, count + np.cumsum(widths)))
        if (count := count + len(values)) > most:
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
