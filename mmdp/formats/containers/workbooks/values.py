"""Reads the cells of any kind of workbook with calamine, which holds a whole sheet at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from io import BytesIO
from typing import IO, Any
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mmdp.core.capacity import available_memory
from mmdp.core.errors import InputError
from mmdp.formats.containers.numbers import quoted
from mmdp.formats.containers.source import kind_of
from mmdp.formats.containers.workbooks.marks import Marks, of_archive, of_xls

MAX_UNPACKED_BYTES = 2 * 2**30
_HARMLESS_BYTES = 8 * 2**20
_MAX_PACKING_RATIO = 100  # real workbooks stay under about 25
_MEMORY_A_BYTE = 10


class Workbook:
    """`is_visible` has every sheet's title, and `sheet(title)` gives its cells and its marks."""

    def __init__(self, stream: IO[bytes]) -> None:
        is_zipped, data = kind_of(stream) == "xlsx", stream.read()
        with _reporting_damage():
            self._marks = (
                partial(of_archive, _archive(data)) if is_zipped else partial(of_xls, data)
            )
            self._book = CalamineWorkbook.from_filelike(BytesIO(data))
        self.sheet = cache(self._sheet)
        self.is_visible = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }

    def _sheet(self, title: str) -> tuple[list[list[Any]], Marks]:
        with _reporting_damage():
            marks = self._marks(title)  # first, since it refuses a sheet that would not fit
            cells: list[list[Any]] = self._book.get_sheet_by_name(title).to_python(False)
        for (row, column), text in marks.errors.items():
            cells += [[] for _ in range(row + 1 - len(cells))]
            cells[row] += [""] * (column + 1 - len(cells[row]))
            cells[row][column] = text
        for top, bottom, column in marks.merged:
            for below in cells[top + 1 : bottom + 1]:
                below[column : column + 1] = cells[top][column : column + 1]
        return cells, marks


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # whatever zip and XML parsers raise, and Rust's panics
        raise InputError(f"is not a readable workbook ({error})") from None


def _archive(data: bytes) -> ZipFile:
    archive = ZipFile(BytesIO(data))
    parts = archive.infolist()
    if not any(part.filename.startswith(("xl/", "content.xml")) for part in parts):
        raise InputError("is a zip archive but not a workbook; unpack it, or save it as CSV")
    size = sum(part.file_size for part in parts)  # zipfile unpacks no more than is declared
    limit = min(_MAX_PACKING_RATIO * len(data), available_memory() // _MEMORY_A_BYTE)
    if size > max(_HARMLESS_BYTES, min(MAX_UNPACKED_BYTES, limit)):
        raise InputError(f"unpacks to {size / 1e6:,.0f} MB, which is too much; save it as CSV")
    if damaged := archive.testzip():
        raise InputError(f"is damaged: {quoted(damaged)} does not match its checksum")
    return archive
