"""A square matrix or one half of it, with or without names for the rows and the columns."""

from functools import partial

import numpy as np

from mmdp.core.errors import InputError, spelt
from mmdp.formats.containers.numbers import EMPTY, is_number, whole_number
from mmdp.formats.layouts.labels import as_labels, match_columns, require_distinct, unmatched
from mmdp.formats.layouts.matrix.grid import Grid, read_grid
from mmdp.formats.layouts.matrix.placement import Placement
from mmdp.formats.layouts.placeholders import clear_placeholders
from mmdp.formats.layouts.raw import RawMatrix
from mmdp.formats.layouts.totals import adds_up, left_out
from mmdp.formats.layouts.triangle import layout as triangle
from mmdp.formats.options import NOTHING, ReadOptions
from mmdp.formats.sections.splitting import Sections


def resembles(sections: Sections, options: ReadOptions) -> bool:
    """About as many rows as columns."""
    rows, size = sections.body, sections.size
    widest = max(len(row.cells) for row in rows)
    if size and (size.m not in (None, size.n) or triangle.resembles(sections, options)):
        return False
    if not any(is_number(cell) for row in rows[:3] for cell in row.cells):
        return False
    if widest == 3 and all(len(row.cells) == 3 and all(row.cells) for row in rows):
        # Three columns are more often pairs, unless they have the height of a matrix.
        if len(rows) == 4:  # numbered columns, and then the diagonal's first value
            return whole_number(rows[1].cells[0]) in (0, 1) and rows[1].cells[0] == rows[2].cells[1]
        if len(rows) == 2:  # named rows
            return not is_number(rows[0].cells[0]) or rows[0].cells[1] == rows[1].cells[2]
        return len(rows) == 3
    return widest > 1 and len(rows) <= widest + 1 + (widest > 4) * widest


def read(sections: Sections, options: ReadOptions) -> RawMatrix:
    """Elements keep their names, or else are numbered from 1."""
    size = sections.size
    if size:
        size.require_room()
    has_ids = triangle.starts_with_ids(sections, options)
    grid = read_grid(sections, options.header, has_ids)
    notices: list[str] = []
    if has_ids and not options.diagonal:
        way = spelt("diagonal", "yes")
        notices.append(f"the first column is taken for names; if it holds distances, use {way}")
    if NOTHING not in options.ignore:
        _drop_lone_totals(grid, notices)
    names, order = _names(grid, notices)
    known = len(names) if names else size.n if size else None
    placement = Placement(grid, known, sections.margin, options.diagonal)
    n = placement.n
    if size and size.n != n:
        raise InputError(f"announces {size.n:,} elements, but there are {n:,}", line=size.line)
    labels = as_labels(names) if names else range(1, n + 1)
    raw = RawMatrix(labels, placement.matrix(), notices=notices + placement.notices)
    start = int(bool(grid.row_names))
    raw.line_of, raw.column_of = placement.line_of, partial(placement.column_of, start)
    if order:
        raw.reorder_columns(order)
    return clear_placeholders(raw, options)


def _drop_lone_totals(grid: Grid, notices: list[str]) -> None:
    """Leave out last columns with no row, and last rows with no column, that add up the others."""
    rows, columns = grid.row_names or [], grid.column_names or []
    n = len(set(rows) & set(columns))
    if n < 2 or n == len(rows) == len(columns) or set(rows[:n]) != set(columns[:n]):
        return
    if max(map(len, grid.values)) > len(columns):
        return
    padded = (np.append(row, [EMPTY] * (len(columns) - len(row))) for row in grid.values)
    full = np.array(list(padded))
    extras = [(full[:n, :n], full[:n, k], columns[k]) for k in range(n, len(columns))]
    extras += [(full[:n, :n].T, full[k, :n], rows[k]) for k in range(n, len(rows))]
    if all(np.isfinite(extra[1]).any() and adds_up(*extra) for extra in extras):
        notices.append(left_out(columns[n:] + rows[n:]))
        grid.values = [row[:n] for row in grid.values[:n]]
        del rows[n:], columns[n:], grid.lines[n:], grid.widths[n:]


def _names(grid: Grid, notices: list[str]) -> tuple[list[str] | None, list[int] | None]:
    """The elements' names, and the order of the columns if it is not that of the rows."""
    rows, columns = grid.row_names, grid.column_names
    if rows:
        require_distinct(rows, grid.lines)
    if columns:
        require_distinct(columns, [grid.header_line] * len(columns))
    if not rows or not columns:
        return rows or columns, None
    # Half a matrix without its diagonal has an empty row, and an empty column, to leave out.
    is_half = (
        len(grid.values[0]) == 1 or np.isnan(grid.values[-1][:1]).any() or len(grid.values[-1]) == 1
    )
    if is_half and len(rows) == len(columns) > 1:
        if rows[:-1] == columns[1:] and rows[-1] not in columns:
            return columns + rows[-1:], None
        if rows[1:] == columns[:-1] and columns[-1] not in rows:
            return rows + columns[-1:], None
    if is_half and rows in (columns[1:], columns[:-1]):
        return columns, None
    if is_half and columns in (rows[1:], rows[:-1]):
        return rows, None
    if len(rows) != len(columns) and not set(rows).isdisjoint(columns):
        raise unmatched(rows, columns, grid.header_line)
    if len(rows) != len(columns):
        cause = f"names {len(columns):,} columns, but there are {len(rows):,} rows"
        raise InputError(cause, line=grid.header_line)
    return match_columns(rows, columns, grid.header_line, notices)
