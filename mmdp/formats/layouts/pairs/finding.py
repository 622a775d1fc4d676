"""Finds the columns of a list of pairs: those that the user names, or else the likely ones."""

from collections import Counter

from mmdp.core.errors import InputError, did_you_mean, spelt
from mmdp.formats.containers.numbers import is_number, is_word, listed, quoted, whole_number
from mmdp.formats.containers.table import Row, Table
from mmdp.formats.layouts.pairs.columns import Columns, names_a_distance, names_an_end
from mmdp.formats.layouts.preamble import MAX_PREAMBLE_ROWS, size_in
from mmdp.formats.options import ReadOptions

_MAX_WIDTH = 12
_SAMPLED_ROWS = 200


def require_columns(table: Table, options: ReadOptions) -> Columns:
    """`find_columns`, for a table that is said to list pairs."""
    columns = find_columns(table, options)
    if columns is None:
        raise InputError(
            "expected rows of two elements and their distance; "
            f"name their columns as in {spelt('columns', '1,2,3')}",
            line=table.head[0].line,
        )
    return columns


def find_columns(table: Table, options: ReadOptions) -> Columns | None:
    """The columns, or None if the table is no list of pairs."""
    if options.columns:
        columns: Columns | None = _chosen(table.head, options.columns, options.header)
    else:
        found = (find(table.head, options.header) for find in (_annotated, _weighted, _unweighted))
        columns = next(filter(None, found), None)
    if columns:
        columns.note_unused()
    return columns


def _chosen(head: list[Row], wanted: tuple[str, ...], header: str | None) -> Columns:
    if len(wanted) not in (2, 3):
        raise InputError(f"{spelt('columns')} takes two elements and at most one distance")
    top = head[: MAX_PREAMBLE_ROWS + 1]
    width = max(len(row.cells) for row in head)
    columns = Columns(width, is_chosen=True)
    names = [name for name in wanted if not whole_number(name)]
    if names:
        start = max(range(len(top)), key=lambda k: len(set(names) & set(top[k].cells))) + 1
        cells = top[start - 1].cells
        if len(cells) == width - 1 and len(head[-1].cells) == width:
            cells = ["", *cells]
        columns.positions = tuple(column_position(name, cells, width) for name in wanted)
    else:
        columns.positions = tuple(column_position(name, [], width) for name in wanted)
        full = [k for k, row in enumerate(top) if len(row.cells) > max(columns.positions)]
        if len(head[-1].cells) > 2:
            full = [k for k in full if not size_in(top[k])]
        start = min(full, default=0)
        start += _is_header(columns, head[start:], header)
    columns.start_at(head, start)
    return columns


def column_position(name: str, header: list[str], width: int) -> int:
    """The position of the column with this name, or else with this number from 1."""
    if name in header:
        return header.index(name)
    if not (number := whole_number(name)):
        hint = did_you_mean(name, header) or f"; the first row has {listed(header)}"
        raise InputError(f"there is no column {quoted(name)}{hint}")
    if number > width:
        raise InputError(f"there is no column {number}, since rows have {width}")
    return number - 1


def _is_header(columns: Columns, rows: list[Row], header: str | None) -> bool:
    """Whether the first row has the usual names of columns, or words where others have numbers."""
    if header:
        return header == "yes"
    first, *others = (columns.cells(row) + [""] * columns.width for row in rows[:_SAMPLED_ROWS])
    if all(names_an_end(first[k]) for k in columns.positions[:2]):
        return not any(cells[k] in first for cells in others for k in columns.positions[:2])
    numeric = [k for k in columns.positions if others and all(is_number(c[k]) for c in others)]
    return bool(numeric) and all(is_word(first[k]) for k in numeric)


def _unweighted(head: list[Row], header: str | None) -> Columns | None:
    """Two columns of one kind: both element numbers, or both names."""
    pairs = [k for k, row in enumerate(head) if len(row.cells) - row.margin == 2]
    if not pairs or pairs[0] > MAX_PREAMBLE_ROWS or 4 * len(pairs) < 3 * len(head[pairs[0] :]):
        return None
    columns = Columns(2, (0, 1))
    is_numbered = 2 * sum(bool(size_in(head[k])) for k in pairs) > len(pairs)
    if is_numbered and all(map(is_word, head[-1].filled)):
        return None  # a footnote, which must not pass for a pair
    start = next(k for k in pairs if size_in(head[k]) or not is_numbered)
    if not is_numbered and size_in(head[start]) and len(pairs) > 1:
        start += 1  # n m
    if not (is_numbered and header == "yes" and start > pairs[0]):
        start += _is_header(columns, head[start:], header)
    if not columns.start_at(head, start, header != "no") or not columns.rows:
        return None
    return columns if columns.names_its_ends or _are_elements(columns.sampled_elements()) else None


def _annotated(head: list[Row], header: str | None) -> Columns | None:
    """Two columns that are headed as the ends of edges, beside others that hold only text."""
    names = head[0].cells if head and header != "no" else []
    ends = [name for name in names if names_an_end(name)]
    if len(names) < 3 or len(set(ends)) != 2 or any(map(names_a_distance, names)):
        return None
    others = (
        x for row in head[1:] for x, name in zip(row.cells, names, strict=False) if name not in ends
    )
    if not (cells := "".join(others)) or any(map(str.isdigit, cells)):
        return None
    columns = _chosen(head, tuple(ends), header)
    columns.notices.append("no column holds numbers, so every pair that is listed has distance 1")
    return columns


def _are_elements(cells: list[str]) -> bool:
    """Whether two columns hold things of one kind. Names must recur, as words seldom do."""
    numbers = [sum(map(is_number, cells[k::2])) for k in (0, 1)]
    fractions = sum(is_number(cell) and whole_number(cell) is None for cell in cells)
    figures = sum(sum(map(is_number, cell.split())) > 1 for cell in cells)
    if 4 * max(abs(numbers[0] - numbers[1]), 2 * fractions, figures) >= len(cells):
        return False
    return min(numbers) > 0 or len(set(cells)) < len(cells) or len(cells) > _SAMPLED_ROWS


def _weighted(head: list[Row], header: str | None) -> Columns | None:
    numeric = [row for row in head[:_SAMPLED_ROWS] if any(map(is_number, row.cells[:_MAX_WIDTH]))]
    counts = [len(row.filled) for row in numeric]
    widths = Counter(count for count in reversed(counts) if count >= 3)
    if not widths:
        return None
    width, support = widths.most_common(1)[0]
    run = len(counts) - counts.index(width)
    if width > _MAX_WIDTH or 2 * support <= run:
        return None
    if width > 3:
        width = max(len(row.cells) for row in numeric[-run:])
    columns = Columns(width)
    start = _first_data_row(head, columns, typical=numeric[-run:][run // 2])
    is_below_header = start > 0 and len(head[start - 1].filled) >= max(3, width - 1)
    if header == "yes" and not is_below_header and head[start - 1].cells != ["", "", "0"]:
        start += 1
    elif header == "no" and is_below_header:
        start -= 1
    if start > MAX_PREAMBLE_ROWS or not columns.start_at(head, start):
        return None
    above = head[start - 1].cells if start and not size_in(head[start - 1]) else []
    if len(above) == 2 and len(columns.rows) == 1 and is_number(above[1]):
        return None  # the last rows of a small lower triangle
    positions = _positions(columns)
    if positions is None:
        return None
    columns.positions = positions
    return columns


def _first_data_row(head: list[Row], columns: Columns, typical: Row) -> int:
    top = [
        row.filled if size_in(row) else columns.cells(row) for row in head[: MAX_PREAMBLE_ROWS + 1]
    ]
    for k, cells in enumerate(top):
        is_header = any(map(names_a_distance, cells)) and not any(map(is_number, cells))
        is_header |= cells[-1] == "0" and "level_0" in cells  # from pandas' reset_index
        if is_header and len(cells) >= 3 and sum(map(names_an_end, cells)) == 2:
            return k + 1
    widths = (columns.width, len(columns.cells(typical)))
    expected = sum(map(is_number, typical.cells))
    names = Counter(cell for row in head for cell in columns.cells(row)[:2] if cell)
    for k, cells in enumerate(top):
        numbers = sum(map(is_number, cells))
        if len(cells) in widths and (cells[0] or columns.width == 3):
            # A faulty first row must give its error, not pass for a title.
            is_full = cells[-1] or columns.width > 3
            if (is_full and numbers >= min(expected, 2)) or any(names[x] > 1 for x in cells[:2]):
                return k
        elif numbers == len(cells) >= 3 or (is_word(cells[0]) and names[cells[0]] > 2):
            return k
    return head.index(typical)


def _positions(columns: Columns) -> tuple[int, int, int] | None:
    header, width = columns.header, columns.width
    rows = [columns.cells(row) for row in columns.rows[:_SAMPLED_ROWS]]
    column = {k: [cells[k] for cells in rows if k < len(cells) and cells[k]] for k in range(width)}
    used = [k for k in column if column[k]]
    if width > 3:
        if header is None or not used:
            return None
        if not header[used[0]] and None not in map(whole_number, column[used[0]]):
            used.pop(0)  # the row numbers of pandas and R
    named = [k for k in used if header and names_a_distance(header[k])]
    ends = [k for k in used if header and names_an_end(header[k])]
    numeric = [k for k in used if 2 * sum(map(is_number, column[k])) > len(column[k])]
    if len(named) == 1 and named[0] in numeric:
        distance = named[0]
    elif len(numeric) == 1:
        distance = numeric[0]
    elif len(used) == 3:
        distance = used[2]
    else:
        return None
    others = [k for k in used if k != distance]
    if len(others) > 2 and len(ends) == 2:
        others = ends
    elif len(others) > 2 and (len(numeric) > 1 or others[1] > distance):
        return None
    return (others[0], others[1], distance) if len(others) >= 2 else None
