"""Which columns of a list of pairs hold the elements, and which the distance."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from mmdp.core.errors import InputError, spelt
from mmdp.formats.containers.delimiters import SPACES
from mmdp.formats.containers.numbers import EMPTY, is_number, listed, quoted, whole_number
from mmdp.formats.containers.table import Row
from mmdp.formats.layouts.pairs.konect import konect_kind
from mmdp.formats.options import ReadOptions
from mmdp.formats.sections.shape import skipped
from mmdp.formats.sections.splitting import Sections, column_position

_DISTANCE = re.compile(
    r"(d|w|d_?ij|dist|distance|weight|value|score|affinity|(dis)?similarity|cost)(\W.*)?", re.I
)
_END = re.compile(
    r"source|target|from|to|i|j|u|v|src|dst|level_[01]|(node|element|item|name|var|id)[ _]?[12ab]",
    re.I,
)
_SIGNS = {
    "+": 1.0,
    "pos": 1.0,
    "positive": 1.0,
    "-": -1.0,
    "−": -1.0,
    "neg": -1.0,
    "negative": -1.0,
}
_MAX_WIDTH, _SAMPLED_ROWS = 12, 200
_UNIX_TIMES = range(5 * 10**8, 25 * 10**8)


def names_a_distance(name: str) -> bool:
    """Whether a column of this name would hold distances. A lone capital names an element."""
    return name not in ("D", "W") and _DISTANCE.fullmatch(name) is not None


@dataclass
class Columns:
    """`positions` are those of the first element, the second, and the distance if there is one."""

    sections: Sections
    width: int
    positions: tuple[int, ...] = (0, 1, 2)
    header: list[str] = field(default_factory=list)
    is_chosen: bool = False  # by the user, or by the file's format
    notices: list[str] = field(default_factory=list)

    @property
    def is_weighted(self) -> bool:
        """Whether a column holds distances. If none does, every pair that is listed has 1."""
        return len(self.positions) == 3

    @property
    def names_its_ends(self) -> bool:
        """Whether the user or the header says that two columns hold elements."""
        names = [self.header[k] for k in self.positions[:2]] if self.header else [""]
        return self.is_chosen or all(map(_END.fullmatch, names))

    @cached_property
    def has_signs(self) -> bool:
        """Whether the distances are written as + and -."""
        return self.is_weighted and _are_signs(self.sample(self.positions[2]))

    @cached_property
    def elements(self) -> set[str]:
        """Those that the head's complete rows name."""
        rows = [x for x in map(self.cells, self.sections.body) if len(x) > max(self.positions)]
        return {cells[k] for cells in rows for k in self.positions[:2]}

    def cells(self, row: Row) -> list[str]:
        """The row's cells. With no spare column, empty ones are only margins or alignment."""
        if len(row.cells) == self.width and all(row.cells):
            return row.cells
        if self.width > len(self.positions) or self.is_chosen:
            return row.cells + [""] * (min(row.width, self.width) - len(row.cells))
        filled = row.filled
        lacks_distance = self.width == 3 and row.width > len(row.cells) and len(filled) == 2
        return [*filled, ""] if lacks_distance and row.cells[-2] else filled

    def sample(self, k: int) -> list[str]:
        """The first cells of column k that are not empty."""
        rows = map(self.cells, self.sections.body[:_SAMPLED_ROWS])
        return [cells[k] for cells in rows if k < len(cells) and cells[k]]

    def pick(self, row: Row) -> tuple[str, str, float]:
        """The two elements in `row` and their distance, which is EMPTY if its cell is."""
        if not max(self.positions) < len(cells := self.cells(row)) <= self.width:
            expected = "two elements and their distance" if self.is_weighted else "two elements"
            raise InputError(
                f"has {len(cells)} {'column' if len(cells) == 1 else 'columns'}, where "
                f"{self.width} are expected ({expected}): {listed(row.filled)}",
                line=row.line,
            )
        first, second = cells[self.positions[0]], cells[self.positions[1]]
        if not self.is_weighted:
            return first, second, 1.0
        cell, numbers = cells[self.positions[2]], self.sections.table.numbers
        if self.has_signs and cell.lower() in _SIGNS:
            return first, second, _SIGNS[cell.lower()]
        return first, second, numbers.finite(cell, row.line) if cell else EMPTY


def find_columns(sections: Sections, options: ReadOptions) -> Columns | None:
    """Those that the user names, or else the likely ones. None if the rows are no pairs."""
    if not sections.header and options.header != "no" and _starts_with_titles(sections, options):
        sections = sections.with_header()
    rows, header = sections.body[:_SAMPLED_ROWS], sections.header
    width, count = Counter(len(row.filled) for row in reversed(rows)).most_common(1)[0]
    is_konect = width > 3 and konect_kind(sections.table) and not header
    wanted = options.columns or (("1", "2", "3") if is_konect else ())
    if (
        wanted
        or width > 3
        or (header and len(header.filled) > 3 and sections.table.delimiter != " ")
    ):
        width = max(len(row.cells) for row in sections.body)
    elif width < 2 or 2 * count <= len(rows) or (width == 2 and rows[0].margin > rows[-1].margin):
        return None  # the last is a matrix with an empty diagonal
    elif header and len(header.filled) == 3 and any(len(row.filled) == 3 for row in rows):
        width = 3
    columns = Columns(sections, width, (0, 1, 2)[:width], is_chosen=bool(wanted))
    _find_header(columns, options)
    if wanted and len(wanted) not in (2, 3):
        raise InputError(f"{spelt('columns')} takes two elements and at most one distance")
    chosen = [column_position(name, columns.header, width, sections.margin) for name in wanted]
    if not (positions := tuple(chosen) or _likely_positions(columns, options)):
        return None
    columns.positions = positions
    _report(columns, options)
    return columns


def _starts_with_titles(sections: Sections, options: ReadOptions) -> bool:
    """Whether a first row that is shaped like data has the usual or the given names of columns."""
    first, *others = sections.body[:_SAMPLED_ROWS]
    names = [name for name in options.columns or () if not whole_number(name)]
    ends = set(filter(_END.fullmatch, first.cells))
    if len(ends) == 2 and all(ends.isdisjoint(row.cells) for row in others):
        return bool(others)
    is_named = len(ends) == 2 and any(map(names_a_distance, first.cells))
    is_stacked = first.cells == ["", "", "0"]  # as pandas heads a stacked matrix
    return bool(others) and (is_named or is_stacked or not set(names).isdisjoint(first.cells))


def _find_header(columns: Columns, options: ReadOptions) -> None:
    row, width = columns.sections.header, columns.width
    names = columns.sections.titles(width) if not row or width > 3 else columns.cells(row)
    if row and row.cells == ["", "", "0"]:
        names = row.cells
    is_spaced, ends = columns.sections.table.delimiter == SPACES, sum(map(_is_end, names))
    is_likely = row or options.columns or ends == 2 or (width > 3 and not is_spaced)
    if is_likely and (len(names) == width or (width > 3 and len(names) > 2 and not is_spaced)):
        columns.header = names + [""] * (width - len(names))
        columns.width = len(columns.header)
    elif row:
        columns.notices += skipped([row])


def _is_end(name: str) -> bool:
    return _END.fullmatch(name) is not None


def _likely_positions(columns: Columns, options: ReadOptions) -> tuple[int, ...]:
    header = columns.header or [""] * columns.width
    if columns.width > 3 and (not columns.header or columns.width > _MAX_WIDTH):
        return ()
    columns.sections.ignored.update(set(header).intersection(options.ignore))
    cells = {k: columns.sample(k) for k, name in enumerate(header) if name not in options.ignore}
    used = [k for k in cells if cells[k]]
    if len(used) > 3 and not header[used[0]] and None not in map(whole_number, cells[used[0]]):
        used.pop(0)  # the row numbers of pandas and R
    ends = [k for k in used if _is_end(header[k])]
    numeric = [k for k in used if 2 * sum(map(is_number, cells[k])) > len(cells[k])]
    numeric = numeric + [k for k in used if _are_signs(cells[k]) and set(numeric) <= set(ends)]
    named = [k for k in used if names_a_distance(header[k])]
    if len(used) == 2:
        return tuple(used) if len(ends) == 2 or _are_elements(*(cells[k] for k in used)) else ()
    if len(ends) == 2 and not named and set(numeric) <= set(ends):
        columns.notices.append("no column holds numbers, so every listed pair has distance 1")
        return tuple(ends)
    beside_ends = [k for k in numeric if k not in ends] if len(ends) == 2 else numeric
    likely = ([k for k in named if k in numeric], beside_ends, used[2:] if numeric else [])
    if (distance := next((found[0] for found in likely if len(found) == 1), None)) is None:
        return ()
    others = ends if len(ends) == 2 and distance not in ends else [k for k in used if k != distance]
    is_unclear = len(others) > 2 and (len(numeric) > 1 or others[1] > distance)
    return () if is_unclear or len(others) < 2 else (others[0], others[1], distance)


def _are_signs(cells: list[str]) -> bool:
    return bool(cells) and all(cell.lower() in _SIGNS for cell in cells)


def _are_elements(first: list[str], second: list[str]) -> bool:
    """Whether two columns hold things of one kind. Names must recur, as words seldom do."""
    cells, numbers = first + second, [sum(map(is_number, column)) for column in (first, second)]
    fractions = sum(is_number(cell) and whole_number(cell) is None for cell in cells)
    figures = sum(sum(map(is_number, cell.split())) > 1 for cell in cells)
    if 4 * max(abs(numbers[0] - numbers[1]), 2 * fractions, figures) >= len(cells):
        return False
    return min(numbers) > 0 or len(set(cells)) < len(cells) or len(cells) > _SAMPLED_ROWS


def _report(columns: Columns, options: ReadOptions) -> None:
    """Name the columns that hold something and are not read, and a doubtful one that is."""
    titles = [
        name or f"column {k + 1}" for k, name in enumerate(columns.header or [""] * columns.width)
    ]
    spare = (k for k, title in enumerate(titles) if k not in columns.positions)
    unused = [titles[k] for k in spare if titles[k] not in options.ignore and columns.sample(k)]
    parts = [f"columns that are not read: {listed(unused)}"] if unused else []
    way = [f"to read others, give {spelt('columns')}"] if unused and not options.columns else []
    if columns.is_weighted and not options.columns:
        *ends, k = columns.positions
        is_time = all((whole_number(cell) or 0) in _UNIX_TIMES for cell in columns.sample(k))
        is_titled = bool(columns.header) and not is_number(columns.header[k] or "0")
        if (is_titled or is_time) and not names_a_distance(titles[k]):
            parts.append(f"the distances are taken from {quoted(titles[k])}")
            pair = ",".join(str(end + 1 + columns.sections.margin) for end in ends)
            way.append(f"to count each pair as 1, use {spelt('columns', pair)}")
    columns.notices += ["; ".join(parts + way)] if parts else []
