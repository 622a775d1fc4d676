"""The number of elements n, and then the distances alone: a triangle, row by row."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.errors import InputError, spelt
from mmdp.formats.containers.numbers import EMPTY, is_word, whole_number
from mmdp.formats.containers.table import Row
from mmdp.formats.layouts.raw import RawMatrix
from mmdp.formats.layouts.triangle.values import Values, read_values
from mmdp.formats.options import ReadOptions
from mmdp.formats.sections.size import Size, size_in
from mmdp.formats.sections.splitting import Sections


class Shape(NamedTuple):
    """Row i gives the columns from `starts[i]` up to `stops[i]`."""

    starts: NDArray[np.int64]
    stops: NDArray[np.int64]

    @property
    def ends(self) -> NDArray[np.int64]:
        """How many values have been given by the end of each row that has any."""
        widths = self.stops - self.starts
        return np.cumsum(widths[widths > 0])

    def raw_matrix(self, stream: Values) -> RawMatrix:
        """The matrix that the stream's values make in this shape."""
        n = len(self.starts)
        matrix = np.full((n, n), EMPTY)
        offsets = np.cumsum(self.stops - self.starts) - self.stops
        for row, start, stop, offset in zip(matrix, self.starts, self.stops, offsets, strict=True):
            row[start:stop] = stream.values[offset + start : offset + stop]
        return RawMatrix(
            range(1, n + 1), matrix, line_of=lambda i, j: stream.line_of(offsets[i] + j)
        )


def shapes(n: int) -> dict[str, Shape]:
    """The ways to list a matrix of n elements, the usual one first."""
    i, zeros, full = np.arange(n), np.zeros(n, np.int64), np.full(n, n)
    return {
        "upper": Shape(i + 1, full),
        "lower": Shape(zeros, i),
        "upper with diagonal": Shape(i, full),
        "lower with diagonal": Shape(zeros, i + 1),
        "square": Shape(zeros, full),
    }


def resembles(sections: Sections, options: ReadOptions) -> bool:
    """A size, and then numbers that are neither triples nor the rows of a square matrix."""
    size, rows = sections.size, sections.body
    if size is None or sections.header or starts_with_ids(sections, options):
        return False
    if 2 * sum(is_word(row.cells[0]) for row in rows) >= len(rows):
        return False
    widths = [len(row.cells) for row in rows]
    if sections.margin and max(widths) > 1:
        return False
    is_square = len(rows) > 1 and min(widths[:2]) >= size.n and len(rows) <= size.n + 1
    if is_square or (size.m is not None and widths[0] not in (1, size.n - 1)):
        return False
    # Triples that are cut short can hold just as many numbers as a triangle.
    return 2 * sum(map(_is_triple, rows)) < len(rows)


def starts_with_ids(sections: Sections, options: ReadOptions) -> bool:
    """Whether n rows that grow start with the elements' numbers, and do not end in a diagonal."""
    size, rows = sections.size, sections.body
    if size is None or len(rows) < 3 or options.diagonal == "yes":
        return False
    grows = all(len(row.cells) == k for k, row in enumerate(rows, 1))
    ids = [number for row in rows if (number := whole_number(row.cells[0])) is not None]
    if not grows or len(set(ids)) < len(rows) or (sections.table.is_whole and len(rows) != size.n):
        return False
    if options.diagonal == "no":
        return True
    is_even = len({whole_number(row.cells[-1]) for row in rows} | {ids[0]}) == 1
    has_fractions = any("." in cell or "," in cell for row in rows for cell in row.cells[1:])
    return not is_even and (has_fractions or (len(ids) > 4 and ids == sorted(ids)))


def read(sections: Sections, options: ReadOptions) -> RawMatrix:
    """Elements are numbered from 1."""
    if not (size := sections.size or size_in(sections.body[0])):
        cause = "expected the number of elements here; for rows without it, use --format matrix"
        raise InputError(cause, line=sections.body[0].line)
    size.require_room()
    stream = read_values(sections.table, size)
    shape = _shape_of(stream, size, options.diagonal)
    raw = shape.raw_matrix(stream)
    if not options.diagonal and _has_uneven_diagonal(stream, shape):
        raw.notices.append(
            f"the triangle is taken to include its diagonal, since line {size.line} announces "
            f"{size.n:,} elements; if the first column holds names, use {spelt('diagonal', 'no')}"
        )
    raw.state_subset_size(size)
    return raw


def _is_triple(row: Row) -> bool:
    return len(row.cells) == 3 and None not in map(whole_number, row.cells[:2])


def _shape_of(stream: Values, size: Size, has_diagonal: str | None) -> Shape:
    """The shape that the number of values, the line breaks and the diagonal agree on."""
    known = shapes(size.n)
    is_lower = size.n > 3 and np.array_equal(stream.ends, known["lower"].ends)
    if has_diagonal:
        wanted = has_diagonal == "yes"
        known = {name: x for name, x in known.items() if (name not in ("upper", "lower")) == wanted}
    widths = np.diff(stream.ends, prepend=0)
    evenly_wrapped = len(widths) and (widths[:-1] == widths[0]).all() and widths[-1] <= widths[0]
    counted = [shape for shape in known.values() if shape.ends[-1] == len(stream.values)]
    by_breaks = [shape for shape in counted if stream.breaks_at(shape.ends)]
    if (
        is_lower
        and not has_diagonal
        and stream.values.any()
        and not stream.values[stream.ends - 1].any()
    ):
        cause = "every row ends in 0, as with a diagonal, but then the last row is missing"
        way = f"; if nothing is, use {spelt('diagonal', 'no')}"
        raise InputError(cause + way, line=int(stream.lines[-1]))
    for shape in by_breaks or (counted if evenly_wrapped else []):
        # With a diagonal, n elements have as many values as n + 1 without: a wrong n would fit.
        is_by_rows = len(stream.ends) == size.n > 2 and bool(by_breaks)
        if has_diagonal or is_by_rows or not _has_uneven_diagonal(stream, shape):
            return shape
    error = _misfit(stream, size, list(known.values()))
    if len(stream.values) == size.n * (size.n + 1) // 2 and not has_diagonal:
        raise error.with_remarks([f"if they include the diagonal, use {spelt('diagonal', 'yes')}"])
    raise error


def _has_uneven_diagonal(stream: Values, shape: Shape) -> bool:
    """Whether this is a triangle with a diagonal that is neither all zeros nor all ones."""
    n = len(shape.stops)
    if shape.ends[-1] != n * (n + 1) // 2:
        return False
    diagonal = stream.values[np.cumsum(shape.stops - shape.starts) - shape.stops + np.arange(n)]
    return bool(diagonal.any()) and not (n > 2 and bool((diagonal == 1).all()))


def _misfit(stream: Values, size: Size, known: list[Shape]) -> InputError:
    """Blame the first row that breaks a shape which the rows above it follow, or else the count."""
    widths = np.diff(stream.ends, prepend=0)
    for shape in known:
        expected = np.diff(shape.ends, prepend=0)[: len(widths)]
        wrong = np.flatnonzero(widths[: len(expected)] != expected)
        if 0 < 2 * len(wrong) < len(expected):
            k = wrong[0]
            cause = f"has {widths[k]:,} values, where this row of the triangle has {expected[k]:,}"
            return InputError(cause, line=int(stream.lines[k]))
    count, needed = len(stream.values), size.n * (size.n - 1) // 2
    if count == needed:
        cause = "the lines below it do not break where the rows of a triangle do"
    else:
        found = f"{count:,}" if count <= size.n**2 else "many more"
        cause = f"a triangle of them has {needed:,} values, but {found} follow"
    return InputError(f"announces {size.n:,} elements; {cause}", line=size.line)
