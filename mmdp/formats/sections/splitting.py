"""Splits a table into what stands above its data, the data, and what stands below."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from mmdp.core.errors import InputError, did_you_mean
from mmdp.formats.containers.delimiters import split
from mmdp.formats.containers.numbers import is_number, is_word, listed, quoted, whole_number
from mmdp.formats.containers.table import MAX_NOTES, Row, Table
from mmdp.formats.options import ReadOptions
from mmdp.formats.sections.footer import without_footer
from mmdp.formats.sections.phylip import unwrapped
from mmdp.formats.sections.shape import Shape, is_name, skipped
from mmdp.formats.sections.size import Size, gives_size, size_in


@dataclass
class Sections:
    """`table` has lost its footer and `margin` empty columns. `body` is its first rows of data.

    A header that is shaped like data, as one of numbers is, is left in the body. Only a layout
    can tell, and it may also find that `header` is a title.
    """

    table: Table
    size: Size | None
    header: Row | None
    body: list[Row]
    margin: int = 0
    ignored: set[str] = field(default_factory=set)  # the user's names that have been left out
    notices: set[str] = field(default_factory=set)  # that hold only if this reading is chosen

    def copy(self) -> "Sections":
        """For one layout, whose guesses must not reach another."""
        return replace(self, ignored=set(self.ignored), notices=set(self.notices))

    def with_header(self) -> "Sections":
        """With the first row of the body for its header."""
        if len(self.body) < 2:
            raise InputError("no row of data follows these names", line=self.body[0].line)
        return replace(self.without_header(), header=self.body[0], body=self.body[1:])

    def without_header(self) -> "Sections":
        """With its header taken for a title."""
        self.notices.update(skipped([self.header] if self.header else []))
        return replace(self, header=None)

    def changed(
        self, change: Callable[[Iterator[Row]], Iterator[Row]], kept: Sequence[int], of: int
    ) -> "Sections":
        """The same sections after `Table.changed`, which sees only the header and the body."""
        top, start = (self.header or self.body[0]).line, self.body[0].line
        table = self.table.changed(lambda rows: change(x for x in rows if x.line >= top), kept, of)
        header = table.head[0] if self.header else None
        body = [row for row in table.head if row.line >= start]
        return replace(self, table=table, header=header, body=body)

    def titles(self, width: int) -> list[str]:
        """The header's cells, or else those of a comment just above, if they suit this width."""
        if self.header:
            cells = self.header.cells
            lacks_corner = len(cells) == width - 1 and cells[0] and self.header.width < width
            return [""] * bool(lacks_corner) + cells  # R leaves out the cell above its row names
        comment = "".join(self.table.comments[-1:]).lstrip("#%/ ")
        cells = split(comment, self.table.delimiter or ",")
        return cells if len(cells) == width and not any(map(is_number, cells)) else []


def split_table(table: Table, options: ReadOptions, lists_items: bool = False) -> Sections:
    """Whatever is taken for a title or a footnote is named in the table's notices."""
    if not table.head:
        raise InputError("is empty")
    ignored: set[str] = set()

    def is_unwanted(name: str) -> bool:
        ignored.update({name}.intersection(options.ignore))
        return name in options.ignore

    table = without_footer(table if lists_items else unwrapped(table), lists_items, is_unwanted)
    rows, shape = table.head, Shape(table.head)
    top = range(min(len(rows), MAX_NOTES + 1))
    start = next((k for k in top if _is_data(rows, k, shape, lists_items)), 0)
    start = (_first_item if lists_items else _first_distances)(rows, start, shape)
    size = None if lists_items else next(filter(None, map(size_in, rows[:start])), None)
    above = [row for row in rows[:start] if not size or row.line != size.line]
    has_header = above[-1:] == rows[start - 1 : start] != [] and _could_head(above[-1], shape)
    if has_header and options.header == "no" and lists_items:
        start, has_header, above = start - 1, False, above[:-1]
    header = above.pop() if has_header and options.header != "no" else None
    table.notices.update(skipped(above))
    sections = _without_margin(Sections(table, size, header, rows[start:], ignored=ignored))
    return sections.with_header() if options.header == "yes" and not header else sections


def _is_data(rows: list[Row], k: int, shape: Shape, lists_items: bool) -> bool:
    """A faulty first row must give its error, and not pass for a title."""
    row, below = rows[k], rows[k + 1 : k + 4]
    cells, (words, numbers) = row.filled, shape.tally(row)
    if size_in(row) and lists_items:
        return row.width >= shape.width
    if size_in(row):
        return any(map(size_in, rows[:k])) or not gives_size(row, below)
    if words <= 1 and shape.recurs(row) and len(shape.text) > 1:
        return True
    if is_word(cells[0]) and below:
        is_short = len(cells) < max(2, len(below[0].filled) - 1) and shape.width > 1
        if is_short or (shape.is_rectangular and len(row.cells) < shape.width):
            return False
        if cells[0] == below[0].filled[0] and not numbers and len(shape.text) < 2:
            return False  # column names, though the others look like NA
    return not words or words < numbers + is_number(cells[0])


def _could_head(row: Row, shape: Shape) -> bool:
    is_wide = len(row.cells) >= shape.width - 1 or not shape.is_rectangular
    return shape.width == 1 or (is_wide and (len(row.filled) > 1 or row.margin > 0))


def _first_item(rows: list[Row], start: int, shape: Shape) -> int:
    """All that follows a full header is data, and so is a short row that has only gaps."""
    for k, row in enumerate(rows[:start]):
        is_full = len(row.filled) >= max(2, shape.width - 1) and len(row.cells) >= shape.width
        if is_full and row.width <= rows[start].width and row.line + 1 == rows[k + 1].line:
            return k + 1
    while start and len(shape.text) < shape.width:
        row = rows[start - 1]
        if shape.tally(row)[0] or row.width < shape.width or len(row.filled) < 2:
            break
        start -= 1
    return start


def _first_distances(rows: list[Row], start: int, shape: Shape) -> int:
    """A lone word may be the empty first row of a lower triangle."""
    (name, *more), cells = rows[start - 1].filled, rows[start].filled
    if not start or more or len(cells) != 2 or size_in(rows[start - 1]) or len(shape.text) > 1:
        return start
    above = rows[start - 2] if start > 1 else None
    is_named = not is_number(cells[0]) or is_name(cells[0]) or is_word(rows[-1].filled[0])
    is_likely = (above and size_in(above)) or whole_number(cells[1]) not in (0, 1)
    return start - bool((above and name in above.cells) or (is_named and is_likely))


def _without_margin(sections: Sections) -> Sections:
    margin = min(row.margin for row in [*filter(None, [sections.header]), *sections.body])

    def checked(rows: Iterator[Row]) -> Iterator[Row]:
        for row in rows:
            if row.margin < margin:
                raise InputError(f"{listed(row.filled[:1])} is left of the table", line=row.line)
            yield row

    return replace(sections.changed(checked, (), margin), margin=margin) if margin else sections


def column_position(name: str, titles: list[str], width: int, margin: int = 0) -> int:
    """The position of the column with this title, or else with this number from 1."""
    if found := [k for k, title in enumerate(titles) if name.lstrip("#") == title.lstrip("#")]:
        return found[0]
    if not (number := whole_number(name)):
        hint = did_you_mean(name, titles) or f"; the columns are {listed(titles)}" * any(titles)
        raise InputError(f"there is no column {quoted(name)}{hint}")
    if not margin < number <= margin + width:
        raise InputError(f"there is no column {number}, since rows have {margin + width}")
    return number - 1 - margin
