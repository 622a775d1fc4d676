"""Reads a small table that holds no distances, such as published values or names and groups."""

from pathlib import Path
from typing import NamedTuple

from mmdp.formats.containers.delimited import text_table
from mmdp.formats.containers.numbers import NumberStyle
from mmdp.formats.containers.source import kind_of, opened
from mmdp.formats.containers.table import Row
from mmdp.formats.containers.workbooks.sheets import workbook_table
from mmdp.formats.layouts.labels import clean_name
from mmdp.formats.options import ReadOptions
from mmdp.formats.sections.splitting import split_table


class Records(NamedTuple):
    """`header` is the table's first row, which the caller may take for data instead.

    Every row has at least as many cells as the header. `numbers.finite(cell, line)` reads one.
    """

    header: Row
    rows: list[Row]
    numbers: NumberStyle
    notices: list[str]
    is_workbook: bool


def read_records(path: str | Path) -> Records:
    """The table in a text file or a workbook, without its titles, footnotes and empty margin."""
    notices: set[str] = set()
    with opened(path) as stream:
        is_sheet = kind_of(stream) in ("xlsx", "xls")
        table = (
            workbook_table(stream, None, notices, bool) if is_sheet else text_table(stream, notices)
        )
        sections = split_table(table, ReadOptions(), lists_items=True)
        top = sections.header or sections.body[0]
        header, *rows = (
            Row(line, [*map(clean_name, cells), *[""] * (len(top.cells) - len(cells))], width)
            for line, cells, width in sections.table.rows(top.line)
        )
    return Records(header, rows, table.numbers, sorted(notices), is_sheet)
