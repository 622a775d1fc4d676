"""Mends PHYLIP's habits: names of ten characters or with spaces, and rows wrapped over lines."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice, pairwise

from mmdp.formats.containers.delimiters import is_comment
from mmdp.formats.containers.numbers import is_number, is_word
from mmdp.formats.containers.table import Row, Table, blocks_of
from mmdp.formats.sections.size import size_in

_NAME_LENGTH, _SAMPLED_ROWS = 10, 8
Splitter = Callable[[str, int], tuple[str, list[str]]]  # a line and n → a name and its numbers


def unwrapped(table: Table) -> Table:
    """After a line with n, one row of each name and its numbers, if those make a matrix."""
    top, size = table.head[0], size_in(table.head[0])
    if not size or size.m not in (None, size.n) or table.delimiter not in (" ", "\t"):
        return table
    if len(first := table.head[1 : _SAMPLED_ROWS + 1]) < 2 or not is_word(first[0].cells[0]):
        return table
    if _is_matrix(first[: size.n], size.n):
        return table

    def rows(splitter: Splitter) -> Iterator[Row]:
        lines = (
            line
            for block in table.blocks(top.line + 1)
            for line in enumerate(block.text.split("\n"), block.line)
        )
        return _joined(lines, splitter, size.n)

    for splitter in (_by_words, _by_length):
        sample = list(islice(rows(splitter), min(size.n, _SAMPLED_ROWS)))
        if _is_matrix(sample, size.n):
            if sample[-1].line > table.head[len(sample)].line:
                table.notices.add("lines that start with a number continue the row above")
            return replace(table, blocks=blocks_of(lambda: chain([top], rows(splitter))))  # noqa: B023
    return table


def _joined(lines: Iterable[tuple[int, str]], splitter: Splitter, n: int) -> Iterator[Row]:
    start, cells = 0, list[str]()
    for number, line in (x for x in lines if not is_comment(x[1])):
        if (tokens := line.split()) and is_word(tokens[0]):
            yield from [Row(start, cells, len(cells))] if cells else []
            name, numbers = splitter(line, n)
            start, cells = number, [name, *numbers]
        else:
            cells += tokens
    yield Row(start, cells, len(cells))


def _by_words(line: str, n: int) -> tuple[str, list[str]]:
    """A name is the first words, and in a full row also one number, as in Sample 1."""
    cells = line.split()
    words = next((k for k, cell in enumerate(cells) if not is_word(cell)), len(cells))
    words += len(cells) - words == n + 1
    return " ".join(cells[:words]), cells[words:]


def _by_length(line: str, n: int) -> tuple[str, list[str]]:
    return line[:_NAME_LENGTH].strip(), line[_NAME_LENGTH:].split()


def _is_matrix(rows: list[Row], n: int) -> bool:
    """Whether the names differ, and their rows start a square or a triangle."""
    lengths = [len(row.cells) - 1 for row in rows]
    steps = {later - earlier for earlier, later in pairwise(lengths)}
    starts = [(n, {0}), (0, {1}), (1, {1}), (n, {-1}), (n - 1, {-1})]
    is_named = len({row.cells[0] for row in rows}) == min(n, _SAMPLED_ROWS)
    are_numbers = all(is_number(cell) for row in rows for cell in row.cells[1:50])
    return (lengths[0], steps) in starts and is_named and are_numbers
