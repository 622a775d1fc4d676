"""Reads a small table that holds no distances, such as published values or names and groups."""

from pathlib import Path
from typing import NamedTuple

from mmdp.core.errors import InputError
from mmdp.formats.containers.delimited import text_table
from mmdp.formats.containers.numbers import NumberStyle
from mmdp.formats.containers.source import opened, peek
from mmdp.formats.containers.table import Row
from mmdp.formats.containers.workbooks.sheets import workbook_table
from mmdp.formats.layouts.labels import clean_name
from mmdp.formats.layouts.preamble import skipped


class Records(NamedTuple):
    """`header` is the table's first row, which the caller may take for data instead.

    Every row has at least as many cells as the header. `numbers.finite(cell, line)` reads one.
    """

    header: Row
    rows: list[Row]
    numbers: NumberStyle
    notices: list[str]


def read_records(path: str | Path) -> Records:
    """The table in a text file or a workbook, without its titles and its empty margin."""
    notices: set[str] = set()
    with opened(path) as stream:
        if peek(stream, 4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
            with workbook_table(stream, None, notices, lambda table: True) as table:
                rows = list(table.rows(1))
        else:
            rows = list((table := text_table(stream, notices)).rows(1))
        if not rows:
            raise InputError("is empty")
    start = next((k for k, row in enumerate(rows) if len(row.filled) > 1), 0)
    margin, width = min(row.margin for row in rows[start:]), len(rows[start].cells)
    header, *body = (
        Row(line, [*map(clean_name, cells), *[""] * (width - len(cells))][margin:], width - margin)
        for line, cells, _ in rows[start:]
    )
    return Records(header, body, table.numbers, [*sorted(notices), *skipped(rows[:start])])
