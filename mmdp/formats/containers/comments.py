"""Tells a comment from a row whose name starts with # or %, and reports the close calls."""

from collections import Counter
from functools import cached_property
from itertools import takewhile

from mmdp.core.errors import spelt
from mmdp.formats.containers.delimiters import SPACES, is_comment, split
from mmdp.formats.containers.numbers import is_number, is_word, quoted

_MARKS = "#%/ \t"


class Comments:
    """Judges marked lines by the `sample`, the file's first lines. It adds to `notices`."""

    def __init__(self, sample: list[str], delimiter: str, notices: set[str]) -> None:
        self.sample, self.delimiter, self.notices = sample, delimiter, notices
        self.leading = list(takewhile(is_comment, sample))
        self._doubtful: dict[int, str] = {}
        self._notice = ""

    def is_data(self, line: str, number: int) -> bool:
        """Whether a line that starts like a comment is a row of data after all."""
        cells = split(line, self.delimiter)
        if not cells or not any(map(str.isalnum, line)):
            return False
        name, bare = cells[0], cells[0].lstrip(_MARKS)
        if bare and name in self._cells:
            return True
        if len(cells) == 1:  # the empty row of a triangle, if it is not a title
            if self._is_ragged and any(is_word(row[0]) for row in self._rows):
                self._report(number, line)
            return False
        if bare and bare not in self._cells and self._starts_with_a_name(cells):
            self.notices.add(
                f"lines that start with {name[0]} and have the shape of data are read as data; "
                f"{spelt('ignore')} leaves an element out"
            )
            return True
        uncommented = split(line.lstrip(_MARKS), self.delimiter)
        is_as_wide = self._is_as_wide(uncommented) and line not in self.leading[-1:]  # or a header
        if is_as_wide or self._has_shape(uncommented):
            self._report(number, line)
        return False

    def _starts_with_a_name(self, cells: list[str]) -> bool:
        name, mark = cells[0], cells[0][0]
        if len(cells) <= 3 and cells[1].startswith(mark) and cells[1][1:2].isalnum():
            return True  # two hashtags
        if not is_word(name.lstrip(_MARKS)):
            return False
        if not self._has_shape(cells):  # a header, if the name has a row too
            return self._starts[name] > 0 and len(cells) + 1 in self._widths
        is_delimited = self.delimiter != SPACES
        return self._starts[name] > 1 or (is_delimited and (mark == "%" or len(cells) > 3))

    def _has_shape(self, cells: list[str]) -> bool:
        """Whether the cells are like those of a row of data, or of a row of a triangle."""
        if len(cells) < 2 or (self.delimiter == SPACES and not any(map(is_number, cells))):
            return False
        if self._is_as_wide(cells) and any(map(is_number, cells)):  # perhaps with gaps
            return True
        return (self._is_ragged and all(map(is_number, cells[1:]))) or _shape(cells) in self._shapes

    def _is_as_wide(self, cells: list[str]) -> bool:
        return self.delimiter != SPACES and len(cells) >= 3 and len(cells) in self._widths

    def _report(self, number: int, line: str) -> None:
        self._doubtful.setdefault(number, line.strip())
        first, more = next(iter(self._doubtful)), len(self._doubtful) - 1
        self.notices.discard(self._notice)
        self._notice = (
            f"line {first} is taken for a comment, though it has the shape of data: "
            f"{quoted(self._doubtful[first])}{f' (and {more:,} more)' if more else ''}. "
            "If a name starts so, put it in quotes"
        )
        self.notices.add(self._notice)

    @cached_property
    def _rows(self) -> list[list[str]]:
        return [split(line, self.delimiter) for line in self.sample if not is_comment(line)]

    @cached_property
    def _cells(self) -> set[str]:
        return {cell for row in self._rows for cell in row}

    @cached_property
    def _shapes(self) -> set[tuple[int, int]]:
        """Those of the rows of data. A header or a title has no numbers, where other rows do."""
        shapes = set(map(_shape, self._rows))
        return {shape for shape in shapes if shape[1]} or shapes

    @cached_property
    def _widths(self) -> set[int]:
        return {width for width, _ in self._shapes}

    @property
    def _is_ragged(self) -> bool:
        return len(self._widths) > 2

    @cached_property
    def _starts(self) -> Counter[str]:
        """How many marked lines with the shape of data start with each cell."""
        rows = (split(line, self.delimiter) for line in self.sample if is_comment(line))
        return Counter(cells[0] for cells in rows if self._has_shape(cells))


def _shape(cells: list[str]) -> tuple[int, int]:
    return len(cells), sum(map(is_number, cells))
