"""Presents a text file as a table."""

import re
from collections.abc import Iterator
from io import BufferedReader
from itertools import filterfalse, islice
from pathlib import Path
from typing import IO

import numpy as np

from mmdp.core.errors import InputError
from mmdp.formats.containers.comments import Comments
from mmdp.formats.containers.delimiters import find_delimiter, is_comment, split
from mmdp.formats.containers.edge_dictionaries import have_weights, without_dictionary
from mmdp.formats.containers.table import Block, Table, filled_rows
from mmdp.formats.containers.text import text_chunks

MAX_FILLER = 8 * 2**20  # characters of comments and blank rows, past what the data accounts for
_CHARACTERS_A_CELL = 200
_SAMPLED_LINES, _MOST_SAMPLED_LINES = 60, 2000
_FOOTER = 2**13  # characters
_LONGEST_CELL = 2**16
_DECLARED_DELIMITER = re.compile(r'"?sep=([^"\w])"?[,;\t ]*', re.IGNORECASE)  # Excel's first line
_OPEN_QUOTE = re.compile(r'(^|[,;|\s])"([^"]|"")*+$')


def text_table(stream: IO[bytes], notices: set[str]) -> Table:
    """The table in `stream`. Reading it may add to `notices`."""
    text = _Text(stream, notices)
    file = Path(stream.name).resolve() if isinstance(stream, BufferedReader) else None
    return Table(text.blocks, notices, text.delimiter, text.comments.leading, file=file)


class _Text:
    def __init__(self, stream: IO[bytes], notices: set[str]) -> None:
        self.stream = stream
        self.notices = notices
        self.filler = 0
        sample = self._sample()
        self.has_weights = have_weights(sample)
        sample = [without_dictionary(line, self.has_weights, notices) for line in sample]
        declared = _DECLARED_DELIMITER.fullmatch("".join(sample[:1]).lstrip())
        self.declaration = sample.pop(0) if declared else None
        data = list(islice(filterfalse(is_comment, sample), _SAMPLED_LINES))
        self.delimiter = (
            declared[1] if declared else find_delimiter(data or sample[-_SAMPLED_LINES:])
        )
        self.comments = Comments(sample, self.delimiter, notices)

    def _sample(self) -> list[str]:
        """The first lines that are not blank, with enough among them that are no comments."""
        lines: list[str] = []
        seen = data = 0
        for chunk in text_chunks(self.stream, self.notices):
            for line in filter(str.strip, chunk.split("\n")):
                lines.append(line)
                data += not is_comment(line)
                if data >= _MOST_SAMPLED_LINES:
                    return lines
            if data >= _SAMPLED_LINES or (seen := seen + len(chunk)) > MAX_FILLER:
                break
        return lines

    def blocks(self, start: int) -> Iterator[Block]:
        self.filler = 0
        line = 1
        for chunk, is_last in _pieces(text_chunks(self.stream, self.notices)):
            next_line = line + count_lines(chunk)
            if next_line >= start:
                text = chunk.split("\n", start - line)[-1] if line < start else chunk
                line = max(line, start)
                yield Block(filled_rows(self._cells(text, line)), line, text, is_last)
            line = next_line

    def _cells(self, text: str, first_line: int) -> Iterator[tuple[int, list[str]]]:
        self.filler += len(text)
        lines = enumerate(text.split("\n"), first_line)
        for number, line in lines:
            if not line or line == self.declaration:
                continue
            if is_comment(line) and not self.comments.is_data(line, number):
                continue
            line = without_dictionary(line, self.has_weights, self.notices)
            if line.count('"') % 2 and _OPEN_QUOTE.search(line):
                line = _close_quote(line, number, lines)
            cells = split(line, self.delimiter)
            if any(cells):
                self.filler -= min(len(line) + 80, _CHARACTERS_A_CELL * len(cells))
                yield number, cells
        if self.filler > MAX_FILLER:
            raise InputError(f"has more than {MAX_FILLER >> 20} MB of comments and blank space")


def _pieces(chunks: Iterator[str]) -> Iterator[tuple[str, bool]]:
    """The text again, cut neither near its end nor inside quotes, and whether it is the end."""
    text = ""
    for chunk in chunks:
        text += chunk
        cut = text.rfind("\n", 0, -_FOOTER) + 1
        if (quote := text.rfind('"', 0, cut)) > cut - _LONGEST_CELL and quote >= 0:
            cut = text.rfind("\n", 0, quote) + 1 if text.count('"', 0, cut) % 2 else cut
        yield text[:cut], False
        text = text[cut:]
    yield text, True


def count_lines(text: str) -> int:
    """The number of line ends."""
    data = np.frombuffer(text.encode(), np.uint8)  # several times as fast as str.count
    return int(np.count_nonzero(data == ord("\n")))


def _close_quote(line: str, number: int, following: Iterator[tuple[int, str]]) -> str:
    """Join the lines of a row that has a line break inside a quoted cell."""
    while len(line) < _LONGEST_CELL and (more := next(following, None)):
        line += " " + more[1]
        if line.count('"') % 2 == 0:
            return line
    raise InputError("a quote is opened and never closed", line=number)
