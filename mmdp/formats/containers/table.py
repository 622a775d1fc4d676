"""Rows of cells, from text, a sheet or an array: what every layout reads."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from mmdp.core.errors import InputError
from mmdp.formats.containers.numbers import CellError, NumberStyle

MAX_NOTES = 20  # rows, above the data and below it
_HEAD_ROWS = MAX_NOTES + 4
_HEAD_CELLS = 6000
_BLOCK_CELLS = 2**16


class Row(NamedTuple):
    """A row that is not blank. `width` also counts the empty cells cut from its end."""

    line: int
    cells: list[str]
    width: int

    @property
    def filled(self) -> list[str]:
        """The cells that are not empty."""
        return [cell for cell in self.cells if cell]

    @property
    def margin(self) -> int:
        """The number of empty cells at the start."""
        return next(k for k, cell in enumerate(self.cells) if cell)

    def without(self, margin: int) -> "Row":
        """The row less its first `margin` cells."""
        return Row(self.line, self.cells[margin:], self.width - margin)


def filled_rows(rows: Iterable[tuple[int, list[str]]], width: int = 0) -> Iterator[Row]:
    """Rows from (line, cells), less the blank ones. Each is at least `width` cells wide."""
    for line, cells in rows:
        full_width = max(width, len(cells))
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(line, cells, full_width)


@dataclass(frozen=True)
class Block:
    """Some consecutive rows. Where they come from text, `text` is their lines from `line` on.

    The last block is short, but long enough to hold a footer.
    """

    rows: Iterable[Row]
    line: int = 0
    text: str = ""
    is_last: bool = False


Blocks = Callable[[int], Iterator[Block]]  # from a line on


def blocks_of(all_rows: Callable[[], Iterable[Row]]) -> Blocks:
    """The blocks of the rows that `all_rows()` yields."""

    def blocks(start: int) -> Iterator[Block]:
        rows, held = (row for row in all_rows() if row.line >= start), list[Row]()
        while taken := _take(rows, _BLOCK_CELLS, 1):
            held += taken
            yield Block(held[:-MAX_NOTES])
            del held[:-MAX_NOTES]
        yield Block(held, is_last=True)

    return blocks


@dataclass
class Table:
    """Rows that can be read any number of times, and are never all held at once.

    `head` is the first rows: all of a small table, and enough of a large one to tell its layout.
    `comments` are those above the first row of a text file. `column_name` turns a position in a
    row into what the user calls that column. Reading may add to `notices`.
    """

    blocks: Blocks
    notices: set[str]
    delimiter: str | None = None
    comments: Sequence[str] = ()
    column_name: Callable[[int], int | str] = lambda k: k + 1
    file: Path | None = None  # if the rows are just its lines

    def __post_init__(self) -> None:
        rows = self.rows(1)
        self.head = _take(rows, _HEAD_CELLS, _HEAD_ROWS)
        self.is_whole = next(rows, None) is None  # whether the head is all of it
        cells = chain.from_iterable(row.cells for row in self.head)
        self.numbers = NumberStyle.of(islice(cells, 2 * _HEAD_CELLS), self.notices)
        if self.delimiter == ";" and not any("." in row.cells[-1] for row in self.head):
            # Spreadsheets choose semicolons because the comma is their decimal mark.
            self.numbers = NumberStyle(self.numbers.decimal or ",", self.notices)

    def rows(self, start: int) -> Iterator[Row]:
        """The rows from line `start` on."""
        return chain.from_iterable(block.rows for block in self.blocks(start))

    def changed(
        self,
        change: Callable[[Iterator[Row]], Iterator[Row]],
        kept: Sequence[int] = (),
        of: int = 0,
    ) -> "Table":
        """The rows that `change` makes of these, with only the `kept` `of` the first columns."""

        def rows() -> Iterator[Row]:
            for line, cells, width in change(self.rows(1)):
                new = [cells[k] if k < len(cells) else "" for k in kept if k < width] + cells[of:]
                yield from filled_rows([(line, new)], width - of + len(kept))

        def column_name(k: int) -> int | str:
            return self.column_name(kept[k] if k < len(kept) else k - len(kept) + of)

        return replace(self, blocks=blocks_of(rows), column_name=column_name, file=None)

    def located(self, error: InputError) -> InputError:
        """`error`, with its column as the user knows it. A layout counts this table's from 0."""
        position = error.column
        if isinstance(error, CellError) and position is None and error.line:
            row = next(self.rows(error.line))
            start = 0 if error.text else row.margin
            position = [*row.cells, error.text].index(error.text, start)
        column = self.column_name(position) if isinstance(position, int) else position
        return InputError(error.cause, error.source, error.line, column)


def _take(rows: Iterator[Row], cells: int, at_least: int) -> list[Row]:
    taken = []
    for row in rows:
        taken.append(row)
        cells -= len(row.cells)
        if cells <= 0 and (len(taken) >= at_least or cells < -(2**22)):
            break
    return taken
