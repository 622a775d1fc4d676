"""Decodes text as people save it: any byte-order mark, any line end, UTF-8 or Windows-1252."""

import codecs
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from mmdp.core.errors import InputError
from mmdp.formats.containers.source import opened, peek

MAX_LINE = 16 * 2**20  # characters; also the most that `read_text` returns
_CHUNK_BYTES = 2**17
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_UTF8 = re.compile("[\udc80-\udcff]")
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_INVISIBLE = re.compile("[\ufeff\u200b]")  # files joined end to end hold marks midway
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")


def read_text(path: str | Path, notices: set[str] | None = None) -> str:
    """The text of a small file, such as a config or a solution, with "\\n" for every line end."""
    with opened(path) as stream:
        return read_whole(stream, set() if notices is None else notices, MAX_LINE)


def read_whole(stream: IO[bytes], notices: set[str], limit: int) -> str:
    """All the text, which may have `limit` characters."""
    text = ""
    for chunk in text_chunks(stream, notices):
        text += chunk
        if len(text) > limit:
            raise InputError(f"is past the limit of {limit >> 20} MB for this kind of file")
    return text


def numbered_lines(stream: IO[bytes], notices: set[str]) -> Iterator[tuple[int, str]]:
    """Each line, blank or not, with its number."""
    chunks = text_chunks(stream, notices)
    return enumerate((line for text in chunks for line in text.removesuffix("\n").split("\n")), 1)


def text_chunks(stream: IO[bytes], notices: set[str]) -> Iterator[str]:
    """Yield the text from its start, in pieces of whole lines."""
    encoding = _encoding(peek(stream, 4096))
    errors = "surrogateescape" if encoding == "utf-8" else "strict"
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(errors), True)
    unfinished = ""
    while data := stream.read(_CHUNK_BYTES):
        lines, line_end, rest = _decode(decoder, data, encoding).rpartition("\n")
        if line_end:
            yield _repair(unfinished + lines + line_end, notices)
            unfinished = ""
        unfinished += rest
        if len(unfinished) > MAX_LINE:
            raise InputError(f"has a line past the limit of {MAX_LINE >> 20} MB")
    if last := (unfinished + _decode(decoder, b"", encoding)).rstrip("\x1a"):  # DOS's end mark
        yield _repair(last, notices)


def _encoding(start: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 8 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    if len(_CONTROL.findall(start.decode("latin-1"))) > 1 + len(start) / 50:
        raise InputError("is not text, a workbook, .npy, Parquet or gzip; save it as CSV")
    return "utf-8"


def _decode(decoder: io.IncrementalNewlineDecoder, data: bytes, encoding: str) -> str:
    try:
        return decoder.decode(data, final=not data)
    except UnicodeError:
        raise InputError(f"is {encoding.upper()} text that is cut short or damaged") from None


def _repair(text: str, notices: set[str]) -> str:
    if text.isascii():
        return text
    if _NOT_UTF8.search(text):
        notices.add("the file is not UTF-8 and was read as Windows-1252; check the names")
        text = text.translate(_WINDOWS_1252)
    return _INVISIBLE.sub("", text)
