"""Finds the footnotes under a table, as reading reaches its end."""

import copy
import re
from collections.abc import Callable, Iterator

from mmdp.formats.containers.numbers import is_word
from mmdp.formats.containers.table import MAX_NOTES, Block, Row, Table
from mmdp.formats.sections.shape import Shape, skipped

_TOTAL = re.compile(
    r"\(?((grand|row|col|column|overall|sub)[ _]?)?(totals?|sums?|all|means?|average|avg)\)?:?"
    r"|gesamt(ergebnis)?|summe|total (general|général|geral)|(eind)?totaal|totale( complessivo)?",
    re.IGNORECASE,
)
_PROSE = re.compile(r"[*†‡©(\[]|.*(:( |$)| = |\w\w\w\w\.$)|(\S+ ){4}")


def names_a_total(name: object) -> bool:
    """Whether spreadsheets call their totals so."""
    return _TOTAL.fullmatch(str(name)) is not None


def without_footer(table: Table, lists_items: bool, unwanted: Callable[[str], bool]) -> Table:
    """The table less its last rows that are unlike data. `unwanted` names go too, if short."""
    shape = Shape(table.head)
    is_note = _is_no_item if lists_items else _holds_no_distances

    def cut(rows: list[Row], above: list[Row]) -> list[Row]:
        rows, count = above + rows, len(rows)
        stop = len(rows)
        while stop > max(1, len(rows) - min(count, MAX_NOTES)):
            row = rows[stop - 1]
            is_short = len(row.filled) < shape.width and len(shape.text) > 1 and not lists_items
            if not (
                is_note(row, rows[: stop - 1], shape) or (is_short and unwanted(row.filled[0]))
            ):
                break
            stop -= 1
        stop = len(rows) if stop == 1 else stop
        table.notices.update(skipped(rows[stop:], "a footnote"))
        return rows[len(above) : stop]

    def blocks(start: int) -> Iterator[Block]:
        for block in table.blocks(start):
            yield Block(cut(list(block.rows), table.head)) if block.is_last else block

    trimmed = copy.copy(table)
    if table.is_whole:
        head = trimmed.head = cut(table.head, [])
        trimmed.blocks = lambda start: iter([Block([x for x in head if x.line >= start])])
    else:
        trimmed.blocks = blocks
    return trimmed


def _is_no_item(row: Row, above: list[Row], shape: Shape) -> bool:
    """An item may have any number of gaps and faulty cells."""
    first, (words, numbers) = row.filled[0], shape.tally(row)
    if first.endswith(":") and not numbers:
        return True
    is_padded = row.width >= shape.width
    if is_padded and 2 * len(row.filled) > max(shape.width, 4):
        return False
    if len(row.filled) > 1 or shape.width == 1:
        opening = first if " " in "".join(row.filled) else " ".join(row.filled[:3])
        is_prose = _PROSE.match(opening) and len(row.filled) < shape.width
        is_unlike = words > numbers or (not numbers and not shape.recurs(row))
        return bool(is_prose and is_unlike and is_word(first)) or (is_unlike and not is_padded)
    stands_apart = row.line > above[-1].line + 1
    return is_word(first) and bool(words or stands_apart or not is_padded or _PROSE.match(first))


def _holds_no_distances(row: Row, above: list[Row], shape: Shape) -> bool:
    cells, (words, numbers) = row.filled, shape.tally(row)
    if not is_word(cells[0]):
        return 2 * sum(map(is_word, cells)) > len(cells) and words > 1  # "2024 survey of teams"
    is_known = any(cells[0] in other.cells for other in above[:200])
    if cells[0].endswith(":"):
        return not (is_known and numbers and not words)
    if is_known:
        return False
    if len(cells) == 1:
        return bool(_PROSE.match(cells[0])) or not _ends_triangle(above)
    if len(cells) == shape.width:  # a row of data with one faulty cell must give its error
        return words > 1
    if names_a_total(cells[0]) and len(shape.text) != 1:
        return True
    return words > max(1 - len(shape.text), 0) or (not numbers and row.width < shape.width)


def _ends_triangle(above: list[Row]) -> bool:
    """Whether a lone name would come next, as the last element of an upper triangle."""
    last = [row.filled for row in above[-2:]]
    has_diagonal = len({"".join(row.filled[1:2]) for row in above[-4:]}) == 1
    is_named = any(is_word(cells[0]) for cells in [*last, above[0].filled])
    return is_named and list(map(len, last)) == [3, 2] and not has_diagonal
