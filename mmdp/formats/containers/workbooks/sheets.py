"""Presents the one sheet of a workbook that holds distances as a table."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import IO

from mmdp.core.errors import InputError, did_you_mean, spelt
from mmdp.formats.containers.numbers import is_number, listed, quoted
from mmdp.formats.containers.table import Row, Table, blocks_of, filled_rows
from mmdp.formats.containers.workbooks.marks import letters
from mmdp.formats.containers.workbooks.values import Workbook

_EXCEL_COLUMNS = 2**14


def workbook_table(
    stream: IO[bytes], sheet: str | None, notices: set[str], has_layout: Callable[[Table], object]
) -> Table:
    """The table of `sheet`, or else of the only visible sheet that resembles a layout."""
    book = Workbook(stream)
    titles = list(book.is_visible)
    title = _likely_title(book, notices, has_layout) if sheet is None else _title(sheet, titles)
    _, marks = book.sheet(title)
    for row, column in marks.unsaved:
        cause = "its formula has no saved result; "
        way = "open the workbook in a spreadsheet program, recalculate it and save it"
        raise InputError(cause + way, line=row + 1, column=letters(column))
    if hidden := [row for row in _rows(book, title) if row.line - 1 in marks.hidden]:
        names = listed([f"row {row.line}: {row.filled[0]}" for row in hidden])
        notices.add(f"hidden rows are read like the others: {names}; {spelt('ignore')} drops one")
    return _table(book, title, notices)


def _likely_title(book: Workbook, notices: set[str], has_layout: Callable[[Table], object]) -> str:
    tables = {x: _table(book, x, set()) for x, is_shown in book.is_visible.items() if is_shown}
    filled = [title for title, table in tables.items() if table.head]
    if not filled:
        raise InputError("is empty")
    likely = [title for title in filled if has_layout(tables[title])] or filled
    title, *others = [title for title in likely if not _is_a_note(tables[title])] or likely
    if others:
        titles = listed([title, *others])
        raise InputError(f"several sheets hold tables ({titles}); choose with {spelt('sheet')}")
    if unread := [x for x in book.is_visible if x != title and (x in filled or x not in tables)]:
        notices.add(
            f"the table was read from the sheet {quoted(title)}, and not from "
            f"{listed(unread)}; {spelt('sheet')} chooses another"
        )
    return title


def _title(wanted: str, titles: list[str]) -> str:
    for key in (str, lambda title: title.strip().casefold()):
        if found := [title for title in titles if key(title) == key(wanted)]:
            return found[0]
    if wanted in (numbers := [str(k + 1) for k in range(len(titles))]):
        return titles[numbers.index(wanted)]
    hint = did_you_mean(wanted, titles)
    raise InputError(f"has no sheet {quoted(wanted)}{hint}; its sheets are {listed(titles)}")


def _table(book: Workbook, title: str, notices: set[str]) -> Table:
    return Table(blocks_of(partial(_rows, book, title)), notices, column_name=letters)


def _rows(book: Workbook, title: str) -> Iterator[Row]:
    cells = (list(map(_text, values)) for values in book.sheet(title)[0])
    return filled_rows(enumerate(cells, 1), _EXCEL_COLUMNS)


def _text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")  # calamine makes 101.0 of the name 101
    return str(value).replace("\r\n", " ").replace("\r", " ").replace("\n", " ").strip()


def _is_a_note(table: Table) -> bool:
    return sum(is_number(cell) for row in table.head for cell in row.cells) < 4
