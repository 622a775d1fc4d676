"""Writes the table of contributions for a spreadsheet, in which users' names must stay text."""

import csv
import io
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from mmdp.core.files import replacing
from mmdp.core.instance import Instance
from mmdp.core.result import Result, table_columns

_FORMULA_START = re.compile(r"(?=\s*[=+\-@]|[\t\r])")
# What XML cannot hold, and text that would be taken for the escape of such a character.
_ESCAPED_IN_XLSX = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[\dA-Fa-f]{4}_)")


def write_table(result: Result, instance: Instance, path: Path) -> None:
    """Write a workbook for .xlsx, tabs for .tsv, and otherwise CSV."""
    suffix = path.suffix.lower()
    with replacing(path) as file:
        if suffix == ".xlsx":
            _write_workbook(result, file)
        else:
            _write_text(result, file, "\t" if suffix == ".tsv" else ",")


def _rows(result: Result) -> Iterator[list[Any]]:
    columns = table_columns(result)
    yield list(columns)
    labels, *arrays = columns.values()
    for *cells, change in zip(labels, *(array.tolist() for array in arrays), strict=True):
        yield [*cells, None if math.isnan(change) else change]


def _write_text(result: Result, file: BinaryIO, delimiter: str) -> None:
    writer = csv.writer(buffer := io.StringIO(), delimiter=delimiter)
    for label, *cells in _rows(result):
        is_formula = isinstance(label, str) and _FORMULA_START.match(label)
        writer.writerow([f"'{label}" if is_formula else label, *cells])
    text = buffer.getvalue()
    # Without a byte order mark, Excel reads accents in the wrong code page.
    file.write(text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace"))


def _write_workbook(result: Result, file: BinaryIO) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("contributions")
    sheet.freeze_panes = "A2"
    for column, width in zip("ABCD", (28, 10, 14, 14), strict=True):
        sheet.column_dimensions[column].width = width
    for label, *cells in _rows(result):
        if isinstance(label, str) or abs(label) >= 10**15:  # a cell keeps 15 digits of a number
            text = _ESCAPED_IN_XLSX.sub(lambda match: f"_x{ord(match[0]):04X}_", str(label))
            label = WriteOnlyCell(sheet, text)
            label.data_type = "s"  # or =1+1 would be a formula
        sheet.append([label, *cells])
    book.save(archive := io.BytesIO())  # a zip writer seeks, which a pipe cannot
    file.write(archive.getbuffer())
