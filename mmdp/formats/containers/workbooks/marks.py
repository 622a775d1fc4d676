"""Finds what calamine hands over as an empty or a plain cell, in each kind of workbook."""

import re
from dataclasses import dataclass, field
from io import StringIO
from string import ascii_uppercase
from struct import unpack_from
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring, iterparse

from mmdp.core.capacity import require_bytes
from mmdp.formats.containers.numbers import SHEET_ERROR
from mmdp.formats.containers.workbooks import xlsb

_BYTES_A_CELL = 50
_CELL_NAME = re.compile(r"([A-Z]+)(\d+)")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


@dataclass
class Marks:
    """A cell is (row, column), from 0. Cells merged downwards are (top, bottom, column)."""

    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    unsaved: list[tuple[int, int]] = field(default_factory=list)  # formulas with no result
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    hidden: set[int] = field(default_factory=set)  # rows


def letters(column: int) -> str:
    """What a spreadsheet calls the column at this position."""
    earlier, last = divmod(column, 26)
    return (letters(earlier - 1) if earlier else "") + ascii_uppercase[last]


def of_archive(archive: ZipFile, title: str) -> Marks:
    """The marks of a sheet of .xlsx, Strict or not, of .xlsb or of .ods."""
    if "xl/workbook.xml" in archive.namelist():
        return _of_xlsx(archive, title)
    return (_of_ods if "content.xml" in archive.namelist() else _of_xlsb)(archive, title)


def of_xls(data: bytes, title: str) -> Marks:
    """The marks of a sheet of .xls, in which every formula has a result."""
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=StringIO())
    sheet, marks = book.sheet_by_name(title), Marks()
    for row, cells in enumerate(sheet.get_rows()):
        for column in (k for k, cell in enumerate(cells) if cell.ctype == xlrd.XL_CELL_ERROR):
            marks.errors[row, column] = xlrd.error_text_from_code[cells[column].value]
    marks.merged = [(top, stop - 1, column) for top, stop, column, _ in sheet.merged_cells]
    marks.hidden = {row for row, info in sheet.rowinfo_map.items() if info.hidden}
    return marks


def _of_xlsx(archive: ZipFile, title: str) -> Marks:
    """A program that cannot compute formulas saves nothing, or 0 and asks to recalculate."""
    book = fromstring(main := archive.read("xl/workbook.xml"))
    no_results = ("", "0") if b'fullCalcOnLoad="1"' in main else ("",)
    marks, row, height, width = Marks(), -1, 0, 0
    sheet = next(x for x in book.iterfind(".//{*}sheet") if x.get("name") == title)
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    for _, element in iterparse(archive.open(_part_of(archive, "workbook.xml", link))):
        if element.tag.endswith("}mergeCell"):
            corners = list(map(_position, element.get("ref").split(":")))
            marks.merged.append((corners[0][0], corners[-1][0], corners[0][1]))
        elif element.tag.endswith("}row"):
            row, column, space = int(element.get("r", row + 2)) - 1, -1, element.tag[:-3]
            marks.hidden.update([row] * (element.get("hidden") in ("1", "true")))
            for cell in element:
                column = _position(cell.get("r"))[1] if cell.get("r") else column + 1
                result, kind = cell.findtext(space + "v", ""), cell.get("t")
                if kind == "e" and result:
                    marks.errors[row, column] = result
                elif cell.find(space + "f") is not None and result in no_results and kind != "str":
                    marks.unsaved.append((row, column))
                if len(cell):
                    height, width = row + 1, max(width, column + 1)
            element.clear()
    _require_room(height, width)
    return marks


def _of_xlsb(archive: ZipFile, title: str) -> Marks:
    """As in .xls, every formula has a result, and errors have the same codes."""
    from xlrd import error_text_from_code

    link = xlsb.sheet_links(archive.read("xl/workbook.bin"))[title]
    marks, row, height, width = Marks(), 0, 0, 0
    for kind, body in xlsb.records(archive.read(_part_of(archive, "workbook.bin", link))):
        if kind == xlsb.ROW:
            row, is_hidden = unpack_from("<I", body)[0], body[11] & 0x10
            marks.hidden.update([row] if is_hidden else [])
        elif kind == xlsb.MERGED_CELLS:
            marks.merged.append(unpack_from("<3I", body))
        elif kind in xlsb.CELLS:
            column = unpack_from("<I", body)[0]
            height, width = max(height, row + 1), max(width, column + 1)
            if kind in xlsb.ERROR_CELLS:
                marks.errors[row, column] = error_text_from_code.get(body[8], "#ERROR!")
    _require_room(height, width)
    return marks


def _require_room(height: int, width: int) -> None:
    """calamine allocates every cell up to the furthest, and ends the process if it cannot."""
    require_bytes(height * width * _BYTES_A_CELL, f"{height:,} × {width:,} cells")


def _part_of(archive: ZipFile, book: str, link: str) -> str:
    links = fromstring(archive.read(f"xl/_rels/{book}.rels"))
    target = next(x.get("Target") for x in links if x.get("Id") == link)
    return "xl/" + target.removeprefix("/").removeprefix("xl/")


def _position(name: str) -> tuple[int, int]:
    column, row = _CELL_NAME.findall(name.upper())[0]
    return int(row) - 1, sum((ord(x) - ord("@")) * 26**k for k, x in enumerate(column[::-1])) - 1


def _of_ods(archive: ZipFile, title: str) -> Marks:
    tables = fromstring(archive.read("content.xml")).iter(_TABLE + "table")
    marks, row = Marks(), 0
    for cells in next(x for x in tables if x.get(_TABLE + "name") == title).iter(
        _TABLE + "table-row"
    ):
        column, height = 0, int(cells.get(_TABLE + "number-rows-repeated", 1))
        if cells.get(_TABLE + "visibility", "visible") != "visible":
            marks.hidden.update(range(row, row + min(height, 2**20)))
        for cell in cells:
            kinds = [value for key, value in cell.items() if key.endswith("}value-type")]
            text = "".join(cell.itertext()).strip()
            if "error" in kinds or SHEET_ERROR.fullmatch(text):
                is_known = text == "#N/A" or SHEET_ERROR.fullmatch(text)
                marks.errors[row, column] = text if is_known else "#ERROR!"
            elif cell.get(_TABLE + "formula") and not kinds and not len(cell):
                marks.unsaved.append((row, column))
            if (span := int(cell.get(_TABLE + "number-rows-spanned", 1))) > 1:
                marks.merged.append((row, row + span - 1, column))
            column += int(cell.get(_TABLE + "number-columns-repeated", 1))
        row += height
    return marks
