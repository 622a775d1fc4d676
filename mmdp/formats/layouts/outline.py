"""Finds where a matrix starts among the first rows of a table."""

from dataclasses import dataclass

from mmdp.formats.labels import is_zero_padded
from mmdp.formats.layouts.preamble import MAX_PREAMBLE_ROWS, Size, size_in
from mmdp.formats.numbers import is_number, is_word
from mmdp.formats.table import Row

_SAMPLED_CELLS = 50


@dataclass
class Outline:
    """`header` is the words just above `body`. Both are without the `margin` of empty columns."""

    titles: list[Row]
    size: Size | None
    header: Row | None
    body: list[Row]
    margin: int


def find_outline(head: list[Row]) -> Outline | None:
    """The outline, or None if no matrix starts near the top."""
    starts = (k for k in range(min(len(head), MAX_PREAMBLE_ROWS)) if _starts_body(head[k : k + 4]))
    start = next(starts, None)
    if start is None:
        return None
    if start and _is_first_name(head[start - 1], head[start], head[: start - 1]):
        start -= 1
    above, body = head[:start], head[start:]
    sizes = [size for size in map(size_in, above) if size]
    titles = [row for row in above if not size_in(row)]
    has_header = bool(titles) and titles[-1] is above[-1] and len(titles[-1].filled) > 1
    rows = [titles.pop(), *body] if has_header else body
    if len(sizes) > 1 or any(not is_word(row.filled[0]) and _is_data(row) for row in titles):
        return None
    margin = min(row.margin for row in rows)
    rows = [row.without(margin) for row in rows]
    header = rows.pop(0) if has_header else None
    return Outline(titles, sizes[0] if sizes else None, header, rows, margin)


def _is_data(row: Row) -> bool:
    """Whether the row is numbers, after a name at most, allowing for a few faulty cells."""
    first, *rest = row.filled[:_SAMPLED_CELLS]
    words = sum(is_word(cell) or is_zero_padded(cell) for cell in rest)
    if not rest:
        return not is_word(first)
    return 2 * words < len(rest) + is_number(first) and (not words or any(map(is_number, rest)))


def _starts_body(rows: list[Row]) -> bool:
    row, *following = rows
    if not _is_data(row):
        return False
    cells = row.filled
    lengths = [len(other.filled) for other in following]
    if not following:
        return len(row.cells) > 1
    if size := size_in(row):
        if size.m is None:  # n, unless it is the tip of a lower triangle
            is_tip = lengths[:2] == [2, 3] or (lengths == [2] and size.n != 3)
            return (
                (is_tip and _is_data(following[0]))
                or size.n < 2
                or row.margin > following[0].margin
            )
        if size.n == size.m == lengths[0] and len(following) >= 2:
            return False  # the numbers of rows and columns
    if is_word(cells[0]) and cells[0] == following[0].filled[0]:
        return False  # column names, though some look like numbers or NA
    if is_word(cells[0]) and len(cells) < lengths[0] - 1:
        return False  # a note such as "Year, 2024"
    return _is_data(following[0]) or lengths == [1] or not is_word(cells[0]) or len(cells) > 2


def _is_first_name(row: Row, below: Row, above: list[Row]) -> bool:
    """Whether a lone word is the empty first row of a lower triangle, and not a title."""
    (name, *more), cells = row.filled, below.filled
    if more or len(cells) != 2 or size_in(row):
        return False
    if above and name in above[-1].cells:
        return True
    return not is_number(cells[0]) and (
        bool(above and size_in(above[-1])) or cells[1].strip("0.,") not in ("", "1")
    )
