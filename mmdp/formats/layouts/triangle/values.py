"""Reads a run of numbers whose line breaks may mean nothing."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.capacity import require_room
from mmdp.formats.containers.bulk import Bulk
from mmdp.formats.containers.table import Table
from mmdp.formats.sections.size import Size

_BYTES_AN_ENTRY = 20  # the stream, and the matrix made from it


class Values(NamedTuple):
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


def read_values(table: Table, size: Size) -> Values:
    """The finite numbers below the size line. Stops once there are more than n²."""
    require_room(size.n, _BYTES_AN_ENTRY, line=size.line)
    counter = np.int32 if size.n**2 < 2**30 else np.int64  # there may be a line for every value
    most = size.n**2 + 1
    # Room that is never written takes no memory, and spares joining the parts in a second copy.
    stream = Values(np.empty(most), np.empty(most, counter), np.empty(most, counter))
    count = rows = 0
    for values, lines, widths in _parts(table, size.line + 1):
        ends = count + np.cumsum(widths)
        count = _append(stream.values, count, values)
        _append(stream.lines, rows, lines)
        rows = _append(stream.ends, rows, ends)
        if count == most:
            break
    return Values(stream.values[:count], stream.lines[:rows], stream.ends[:rows])


def _append(buffer: NDArray, used: int, more: NDArray) -> int:
    """Add as much of `more` as fits, and return how much of `buffer` is used then."""
    room = buffer[used : used + len(more)]
    room[:] = more[: len(room)]
    return used + len(room)


def _parts(table: Table, start: int) -> Iterator[tuple[NDArray, NDArray, NDArray]]:
    bulk = Bulk(table)
    for block in table.blocks(start):
        if (array := bulk.numbers(block)) is not None:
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
