"""Splits a part of an .xlsb workbook into its records, as [MS-XLSB] defines them."""

from collections.abc import Iterator
from struct import unpack_from

ROW, SHEET, MERGED_CELLS = 0, 156, 176
CELLS = range(2, 12)  # those that hold a value
ERROR_CELLS = (3, 11)  # a constant, and a formula's result


def records(part: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record's kind and body."""
    end = 0
    while end < len(part):
        kind, start = _number(part, end)
        size, start = _number(part, start)
        end = start + size
        yield kind, part[start:end]


def sheet_links(book: bytes) -> dict[str, str]:
    """For each sheet's title, the ID of the link to its part."""
    links = {}
    for kind, body in records(book):
        if kind == SHEET:
            link, end = _text(body, 8)
            title, _ = _text(body, end)
            links[title] = link
    return links


def _number(part: bytes, start: int) -> tuple[int, int]:
    """Up to four bytes of seven bits, lowest first. The eighth bit says that more follow."""
    value = 0
    for k in range(4):
        value |= (part[start + k] & 0x7F) << 7 * k
        if part[start + k] < 0x80:
            break
    return value, start + k + 1


def _text(body: bytes, start: int) -> tuple[str, int]:
    length = max(unpack_from("<i", body, start)[0], 0)  # -1 stands for no text
    end = start + 4 + 2 * length
    return body[start + 4 : end].decode("utf-16-le"), end
