"""Takes the column names and the row names off a matrix, leaving rows of numbers."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mmdp.core.capacity import BYTES_AN_ENTRY, require_room
from mmdp.core.errors import InputError, spelt
from mmdp.formats.containers.bulk import Bulk
from mmdp.formats.containers.delimiters import SPACES
from mmdp.formats.containers.numbers import is_number, is_word, is_zero_padded, whole_number
from mmdp.formats.containers.table import Row, Table
from mmdp.formats.layouts.labels import clean_name, merely_counts
from mmdp.formats.layouts.matrix.storage import RowStorage
from mmdp.formats.sections.splitting import Sections

_SPARE_ROWS = 3  # for totals
_ROW_BYTES = 8  # the rows are held while the matrix is filled


@dataclass
class Grid:
    """Row k is on `lines[k]`, holds `values[k]`, and is `widths[k]` wide with its empty end."""

    lines: list[int]
    values: list[NDArray[np.float64]]
    widths: list[int]
    row_names: list[str] | None = None
    column_names: list[str] | None = None
    header_line: int | None = None


def read_grid(sections: Sections, has_header: str | None, has_ids: bool) -> Grid:
    """Read every row. Whether numbers are names can be told only from the shape of the whole.

    `has_header` is what the user says, and `has_ids` whether the first column is known for names.
    """
    table, header, top = sections.table, sections.header, sections.body[0]
    grid, firsts = _rows_below(top, table)
    if not header and not has_header and _is_header(top.cells, firsts, grid):
        header = top
    else:
        grid.lines.insert(0, top.line)
        grid.values.insert(0, table.numbers.values(top.cells[1:], top.line))
        grid.widths.insert(0, top.width - 1)
        firsts.insert(0, top.cells[0])
    if not firsts:
        raise InputError("no row of distances follows these names", line=top.line)
    has_row_names = has_ids or _has_row_names(header, firsts, grid)
    if has_row_names:
        grid.row_names = list(map(clean_name, firsts))
    else:
        storage = RowStorage()
        for k, (cell, line) in enumerate(zip(firsts, grid.lines, strict=True)):
            grid.values[k] = storage.keep(
                np.append(table.numbers.value(cell, line), grid.values[k])
            )
            grid.widths[k] += 1
    if sections.header and not has_header and _is_title(sections.header, grid, table.delimiter):
        sections.without_header()
    elif header:
        names = list(map(clean_name, header.cells))
        is_extra = len(names) - 1 in (len(firsts), max(map(len, grid.values))) and (
            names[0] not in (grid.row_names or ()) or names[0] in names[1:]
        )
        has_corner = has_row_names and (not names[0] or is_extra)
        grid.column_names, grid.header_line = names[has_corner:], header.line
    return grid


def _rows_below(top: Row, table: Table) -> tuple[Grid, list[str]]:
    """The body after its top row: the rows' first cells as text, and the rest as numbers."""
    grid = Grid([], [], [])
    firsts: list[str] = []
    storage = RowStorage()
    widest, checked = len(top.cells), 0
    for line, first, values, width in _numbered_rows(table, top.line):
        widest = max(widest, len(values) + 1)
        if widest > 1.1 * checked:
            require_room(widest - 1, BYTES_AN_ENTRY + _ROW_BYTES, line=line)
            checked = widest
        if len(firsts) > widest + _SPARE_ROWS:
            cause = f"is one row too many for a matrix of {widest:,} columns"
            raise InputError(cause, line=grid.lines[widest - 1])
        firsts.append(first)
        grid.lines.append(line)
        grid.values.append(storage.keep(values))
        grid.widths.append(width)
    return grid, firsts


def _numbered_rows(table: Table, top: int) -> Iterator[tuple[int, str, NDArray[np.float64], int]]:
    """For each row below line `top`: its line, its first cell, its numbers and their width."""
    bulk = Bulk(table)
    for block in table.blocks(top):
        if block.line > top and (rows := bulk.named_rows(block)):
            for line, (first, values) in enumerate(rows, block.line):
                yield line, first, values, len(values)
            continue
        for line, cells, width in (row for row in block.rows if row.line > top):
            yield line, cells[0], table.numbers.values(cells[1:], line), width - 1


def _is_header(cells: list[str], firsts: list[str], below: Grid) -> bool:
    """Whether a first row that is mostly numbers names the columns."""
    names = cells[1:] if len(cells) > len(firsts) or not cells[0] else cells
    if len(set(names)) < max(2, len(names)) or not all(names) or not firsts:
        return False
    if names is cells:
        return len(names) == len(firsts) and (_could_be_names(names) or set(names) == set(firsts))
    if cells[0]:
        agree = set(names) == set(firsts) or merely_counts(names) or merely_counts(firsts)
        return not is_number(cells[0]) and len(names) == len(firsts) and agree
    return _corner_is_above_names(names, firsts, below)


def _corner_is_above_names(names: list[str], firsts: list[str], below: Grid) -> bool:
    """An empty corner stands either above the rows' names, or at the start of an empty diagonal."""
    if not all(firsts):
        return False
    next_diagonal = below.values[0][:1]
    if names != firsts or np.isfinite(next_diagonal).any() or not all(map(is_number, names)):
        return any(map(is_word, firsts)) or _could_be_names(firsts) or names == firsts
    if not _could_be_names(names):
        return False
    if any(map(is_zero_padded, names)) or (len(names) > 2 and merely_counts(names)):
        return True
    raise InputError(
        "the layout is ambiguous: the first row may be names or distances. "
        f"Use {spelt('header', 'yes')} if they are names, or else {spelt('header', 'no')}",
        line=below.lines[0] - 1,
    )


def _could_be_names(cells: list[str]) -> bool:
    distinct = len(set(cells)) == len(cells) and all(cells)
    return distinct and all(not is_number(c) or whole_number(c) is not None for c in cells)


def _has_row_names(header: Row | None, firsts: list[str], grid: Grid) -> bool:
    if 2 * sum(is_word(cell) or is_zero_padded(cell) for cell in firsts) > len(firsts):
        return True
    if header and not header.cells[0]:
        return True
    if header and set(firsts) in (set(header.cells), set(header.cells[1:])):
        return True
    lengths = list(map(len, grid.values))
    if max(lengths) != len(firsts) or not _could_be_names(firsts):
        return False
    if header:
        return True
    # One column more than rows: an index, unless it is a matrix that has lost its last row.
    diagonal = {repr(row[k]) for k, row in enumerate(grid.values) if k < len(row)}
    return min(lengths) >= len(firsts) - 1 and len(diagonal) == 1 < len(firsts)


def _is_title(header: Row, grid: Grid, delimiter: str | None) -> bool:
    """Whether the words above the matrix are a title, though there are several of them."""
    if grid.row_names and set(header.cells) & set(grid.row_names):
        return False
    fits = len(header.cells) - len(grid.lines) in (0, 1) and (
        bool(grid.row_names) or len(header.cells) >= max(map(len, grid.values))
    )
    if delimiter != SPACES:
        return not fits and len(header.cells) < 3
    is_single_spaced = grid.lines[-1] - grid.lines[0] < len(grid.lines)
    stands_apart = is_single_spaced and grid.lines[0] > header.line + 1
    is_square = len(grid.values[0]) == len(grid.values[-1])
    has_spare_word = len(header.cells) > len(grid.lines) and not grid.row_names
    return not fits or (is_square and (stands_apart or has_spare_word))
