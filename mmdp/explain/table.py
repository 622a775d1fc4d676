"""Writes the table of an answer for a spreadsheet, in which users' text must stay text."""

import datetime
import io
import math
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import orjson

from mmdp.core.errors import InputError
from mmdp.core.files import replacing
from mmdp.core.instance import Instance
from mmdp.core.result import Result, table_columns

_FORMULA_START = re.compile(r"(?!-[\d.,]+(e[-+]?\d+)?\Z)(\s*[=+\-@]|[\t\r])", re.IGNORECASE)
_NEEDS_CARE = re.compile(r'[",\t\r\n]|\0\s*[=+\-@]')  # in cells that each follow a \0
# What XML cannot hold, and text that would be taken for the escape of such a character.
_ESCAPED_IN_XLSX = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[\dA-Fa-f]{4}_)")
_CELLS_AT_ONCE = 2**19
_SHEET_COLUMNS = 2**14


def write_table(result: Result, instance: Instance, path: Path) -> None:
    """Write a workbook for .xlsx, tabs for .tsv, and otherwise CSV."""
    suffix, columns = path.suffix.lower(), table_columns(result)
    if suffix == ".xlsx" and len(columns) > _SHEET_COLUMNS:
        raise InputError(f"a sheet holds {_SHEET_COLUMNS:,} columns at most; use .csv", path)
    step = max(1, _CELLS_AT_ONCE // len(columns))
    spans = [slice(start, start + step) for start in range(0, instance.n, step)]
    with replacing(path) as file:
        if suffix == ".xlsx":
            _write_workbook(columns, spans, file)
        else:
            _write_text(columns, spans, file, "\t" if suffix == ".tsv" else ",")


def _values(column: Any) -> list[Any]:
    """Python's own values, with None for a gap."""
    if hasattr(column, "isna"):
        values = column.to_numpy(object, na_value=None).tolist()
    else:
        values = column.tolist() if isinstance(column, np.ndarray) else column
    return [None if isinstance(x, float) and math.isnan(x) else x for x in values]


def _write_text(
    columns: dict[str, Any], spans: list[slice], file: BinaryIO, delimiter: str
) -> None:
    header = delimiter.join(_texts(list(columns), delimiter))
    parts: list[Callable[[slice], Sequence[str]]] = []
    is_ascii = header.isascii()
    for dtype, run in groupby(columns.values(), _number_type):
        if dtype:
            parts.append(_number_writer(list(map(np.asarray, run)), delimiter))
            continue
        for cells in (_texts(column, delimiter) for column in run):
            is_ascii = is_ascii and all(map(str.isascii, cells))
            parts.append(cells.__getitem__)
    # Without a byte order mark, Excel reads accents in the wrong code page.
    file.write(f"{header}\r\n".encode("ascii" if is_ascii else "utf-8-sig", "backslashreplace"))
    for span in spans:
        lines = map(delimiter.join, zip(*(part(span) for part in parts), strict=True))
        file.write(("\r\n".join(lines) + "\r\n").encode(errors="backslashreplace"))


def _number_type(column: Any) -> str | None:
    """The type of a column that JSON can spell."""
    name = str(getattr(column, "dtype", ""))  # those of pandas that hold gaps have capitals
    is_plain = re.fullmatch(r"u?int\d+|float(32|64)", name)
    return name if is_plain and not np.isinf(np.asarray(column)).any() else None


def _number_writer(arrays: list[np.ndarray], delimiter: str) -> Callable[[slice], list[str]]:
    """Spells adjacent columns of numbers as JSON, which is exact and ten times as quick as repr."""

    def lines(span: slice) -> list[str]:
        block = np.column_stack([array[span] for array in arrays])
        text = orjson.dumps(np.ascontiguousarray(block), option=orjson.OPT_SERIALIZE_NUMPY).decode()
        return text[2:-2].replace("null", "").replace(",", delimiter).split(f"]{delimiter}[")

    return lines


def _texts(column: Any, delimiter: str) -> list[str]:
    values = _values(column)
    if (
        getattr(getattr(column, "dtype", None), "kind", "") == "M"
    ):  # with no time of day if none has
        dates = zip(values, column.astype(str), strict=True)
        values = [None if value is None else text for value, text in dates]
    texts = ["" if value is None else str(value) for value in values]
    if not _NEEDS_CARE.search("\0".join(["", *texts])):
        return texts
    special = re.compile(f'["\r\n{delimiter}]')
    inert = (f"'{text}" if _FORMULA_START.match(text) else text for text in texts)
    return ['"' + text.replace('"', '""') + '"' if special.search(text) else text for text in inert]


def _write_workbook(columns: dict[str, Any], spans: list[slice], file: BinaryIO) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet("contributions")
    sheet.freeze_panes = "A2"
    for k, title in enumerate(columns, 1):
        width = 28 if title in ("element", "nearest_member") else min(max(len(title) + 2, 12), 28)
        sheet.column_dimensions[get_column_letter(k)].width = width

    def cell(value: Any) -> Any:
        if _fits_a_cell(value):
            return value
        text: Any = _ESCAPED_IN_XLSX.sub(lambda match: f"_x{ord(match[0]):04X}_", str(value))
        if text.startswith(("=", "#")):  # or it would be a formula, or an error
            (text := WriteOnlyCell(sheet, text)).data_type = "s"
        return text

    for row in _rows(columns, spans):
        sheet.append(list(map(cell, row)))
    book.save(archive := io.BytesIO())  # a zip writer seeks, which a pipe cannot
    file.write(archive.getbuffer())


def _rows(columns: dict[str, Any], spans: list[slice]) -> Iterator[Sequence[Any]]:
    yield list(columns)
    for span in spans:
        yield from zip(*(_values(column[span]) for column in columns.values()), strict=True)


def _fits_a_cell(value: Any) -> bool:
    """Whether a workbook can hold it as it is. A cell keeps 15 digits, and no time zone."""
    if isinstance(value, float):
        return math.isfinite(value)
    if isinstance(value, datetime.date):
        return value.year >= 1900 and getattr(value, "tzinfo", None) is None
    return value is None or (isinstance(value, int) and abs(value) < 10**15)
