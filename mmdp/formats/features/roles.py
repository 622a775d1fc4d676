"""Finds the header of a table of items, and what each of its columns is for."""

import re
from collections import Counter
from dataclasses import dataclass, field

from mmdp.core.errors import InputError, spelt
from mmdp.formats.containers.numbers import is_number, is_word, listed, undressed
from mmdp.formats.containers.table import Row, Table
from mmdp.formats.layouts.labels import clean_name, is_zero_padded, merely_counts
from mmdp.formats.layouts.pairs.finding import column_position
from mmdp.formats.layouts.preamble import MAX_PREAMBLE_ROWS, skipped
from mmdp.formats.options import ReadOptions

TRUTHS = {"true": "1", "false": "0"}
_NAMING = re.compile(r"(.*[ _.])?(id|name|label)|item|index|key|code|no\.?|#|unnamed: 0", re.I)


@dataclass
class Roles:
    """The positions of the columns, by what they hold. Items start on line `start`."""

    start: int
    titles: list[str]  # of the columns
    names: int | None = None
    numbers: list[int] = field(default_factory=list)
    categories: list[int] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def find_roles(table: Table, options: ReadOptions) -> Roles:
    """A column holds numbers if most of its cells in the head do."""
    head = table.head
    width, _ = Counter(len(row.cells) for row in reversed(head)).most_common(1)[0]
    top = head[:MAX_PREAMBLE_ROWS]
    first = next((k for k in range(len(top)) if _starts_table(head[k : k + 2], width)), 0)
    notices, rows = skipped(head[:first]), head[first:]
    header = _header(rows, options.header, notices)
    rows = rows[bool(header) :]
    if len(rows) < 2:
        raise InputError(f"an instance needs at least 2 elements, and this has {len(rows)}")
    lacks_corner = bool(header) and len(header) == width - 1 and bool(header[0])  # as in R
    header = [""] * lacks_corner + header
    width = max(width, len(header))
    columns = [
        [cell for row in rows for cell in row.cells[k : k + 1] if cell] for k in range(width)
    ]
    header += [""] * (width - len(header))
    titles = [name or f"column {table.column_name(k)}" for k, name in enumerate(header)]
    roles = Roles(rows[0].line, titles, notices=notices)
    ignored = {*map(clean_name, options.ignore), options.group_column}
    used = [k for k in range(width) if (columns[k] or header[k]) and titles[k] not in ignored]
    chosen = [column_position(name, header, width) for name in options.columns or ()]
    spare = [k for k in used if k not in chosen]
    naming = [k for k in spare if _holds_names(header, columns, k, used, len(rows))]
    roles.names = next(
        (k for k in naming if not _is_numeric(columns[k])), min(naming, default=None)
    )
    for k in chosen or [k for k in used if k not in naming]:
        (roles.numbers if _is_numeric(columns[k]) else roles.categories).append(k)
    _report(roles, used, options)
    return roles


def _starts_table(rows: list[Row], width: int) -> bool:
    """A title is much shorter than an item, or has no numbers and stands above more text."""
    row, below = rows[0], rows[-1]
    if len(row.cells) == width:
        return True
    is_text = not any(map(is_number, row.cells))
    is_above_text = not any(map(is_number, below.cells)) and len(below.cells) == width
    is_short = len(row.filled) < max(2, width - 1) or len(row.cells) > width + 1
    return not (is_above_text or (is_text and is_short) or len(row.filled) < width / 2)


def _header(rows: list[Row], answer: str | None, notices: list[str]) -> list[str]:
    line, cells, _ = rows[0]
    names = list(map(clean_name, cells))
    if answer:
        return names if answer == "yes" else []
    below = [[x for row in rows[1:] for x in row.cells[k : k + 1]] for k in range(len(cells))]
    tops = [cell for cell, column in zip(cells, below, strict=True) if _is_numeric(column)]
    if any(map(is_word, tops)) and 2 * sum(_is_numeric([cell]) for cell in tops) < len(tops):
        return names
    has_corner = not cells[0] and any(below[0])
    if tops and (has_corner or not any(_is_numeric([cell]) for cell in cells)):
        return names
    years = [int(cell) for cell in tops if cell.isdecimal() and len(cell) < 5]
    are_years = len(years) == len(tops) > 1 and years == sorted(set(years)) and years[0] >= 1900
    if not tops or are_years or cells == list(map(str, range(max(3, len(cells))))):
        way = spelt("header", "no")
        notices.append(f"line {line} is taken to name the columns; if it is an item, use {way}")
        return names
    if all(cell.isdecimal() or is_word(cell) for cell in tops):
        way = spelt("header", "yes")
        notices.append(f"line {line} is read as an item; if it names the columns, use {way}")
    return []


def _is_numeric(column: list[str]) -> bool:
    cells = [TRUTHS.get(cell.lower()) or undressed(cell) for cell in column]
    numbers = sum(map(is_number, cells))
    return numbers > 0 and numbers >= sum(map(is_word, cells))


def _holds_names(
    header: list[str], columns: list[list[str]], k: int, used: list[int], items: int
) -> bool:
    """Text that differs in every row, or a first column that is headed or filled like an index."""
    column = columns[k]
    is_distinct = len(set(column)) == len(column) >= items - 1
    is_headed = _NAMING.fullmatch(header[k]) is not None
    if not _is_numeric(column):
        return (k == used[0] and (is_distinct or is_headed)) or (
            is_distinct and (is_headed or items > 10 or (k in used[:2] and not header[used[0]]))
        )
    if not is_distinct or not all(map(str.isdecimal, filter(is_number, column))):
        return False
    is_index = any(header) and (not header[k] or (items > 4 and merely_counts(column)))
    return is_headed or (k == used[0] and (is_index or any(map(is_zero_padded, column))))


def _report(roles: Roles, used: list[int], options: ReadOptions) -> None:
    def named(positions: list[int]) -> str:
        return listed([roles.titles[k] for k in positions])

    if roles.categories and options.features != "gower":
        text, roles.categories = roles.categories, []
        cause = (
            f"columns of text are not used: {named(text)}; {spelt('features', 'gower')} uses them"
        )
        if options.columns or not roles.numbers:
            raise InputError(cause)
        roles.notices.append(cause)
        used = [k for k in used if k not in text]
    features = sorted(roles.numbers + roles.categories)
    if not features:
        raise InputError(f"has no column of features, only {named(used)}")
    parts = [f"the features are {named(features)}"]
    if roles.names is not None:
        parts.append(f"the names are in {named([roles.names])}")
    if unused := [k for k in used if k not in features and k != roles.names]:
        parts.append(f"not used: {named(unused)}")
    way = f"for others, give {spelt('columns')} or {spelt('ignore')}"
    roles.notices.append("; ".join(parts if options.columns else [*parts, way]))
