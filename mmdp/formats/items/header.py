"""Finds the titles of the columns of a table of items, and what they say of their columns."""

import re
from collections.abc import Sequence

import numpy as np

from mmdp.core.errors import InputError, spelt
from mmdp.formats.containers.numbers import PLAIN, is_number, is_word
from mmdp.formats.layouts.labels import clean_name
from mmdp.formats.options import NOTHING, ReadOptions
from mmdp.formats.sections.shape import Shape
from mmdp.formats.sections.splitting import Sections, column_position

# Titles of columns whose numbers are never quantities, and of those that may name the items.
IDENTIFYING = re.compile(
    r"(?i:(.*[ _.#-])?(id|uuid|guid|sku|isbn|zip|fips|(zip|post|postal)[ _]?code)|id[ _.-].*)"
    r"|.*[a-z\d](ID|Id)|[A-Z]+(?<!AC|IP|OV|UM|AL|PA|GR)ID"
)
NAMING = re.compile(
    r"(.*[ _.-])?(id|name|label|no\.?|nr\.?|code|key)|.*(user|customer|record|row)(id|name)s?|item"
    r"|index|idx|row|sample|subject|respondent|participant|patient|case|#|unnamed: 0",
    re.IGNORECASE,
)
_SAMPLE = 50  # rows, and cells of each
_BEYOND_CHANCE = 8  # numbers in order


def find_titles(sections: Sections, options: ReadOptions) -> tuple[Sections, list[str]]:
    """The sections with any such header moved out of the body, and a title or "" a column."""
    (line, cells, _), *others = sections.body
    shape, notices = Shape(sections.body), sections.table.notices
    is_commented = sections.table.delimiter != " " and sections.titles(shape.width)
    if not (sections.header or options.header or is_commented) and others:
        if _heads(sections, shape):
            sections = sections.with_header()
        elif any(map(is_word, cells)) or all(map(str.isdecimal, cells)):
            way = spelt("header", "yes")
            notices.add(f"line {line} is read as an item; if it names the columns, use {way}")
    if (
        (top := sections.header)
        and not options.header
        and (top.line == line or shape.tally(top)[1])
    ):
        way = spelt("header", "no")
        notices.add(f"line {top.line} is taken to name the columns; if it is an item, use {way}")
    notices.update(sections.notices)
    titles = [clean_name(title) for title in sections.titles(shape.width)]
    return sections, titles + [""] * (max(len(row.cells) for row in sections.body) - len(titles))


def positions(names: Sequence[str | None], titles: list[str], margin: int) -> list[int]:
    """The columns that these titles, numbers and ranges such as 2-6 mean."""
    found: list[int] = []
    for name in (clean_name(name) for name in names if name and name != NOTHING):
        ends = name.split("-") if name.count("-") == 1 and name not in titles else [name]
        ends = [end.strip().removeprefix("column " * (name not in titles)) for end in ends]
        span = [column_position(end, titles, len(titles), margin) for end in ends]
        if span[0] > span[-1]:
            raise InputError(f"the range of columns {name} runs backwards")
        found += range(span[0], span[-1] + 1)
    return list(dict.fromkeys(found))


def _heads(sections: Sections, shape: Shape) -> bool:
    """Whether the first row is unlike those below: in its words, or as a scale of numbers."""
    top, *below = (row.cells[:_SAMPLE] for row in sections.body[:_SAMPLE])
    numeric = [k for k, cell in enumerate(top) if is_number(cell) and k not in shape.text]
    is_titled = 0 in shape.text and bool(NAMING.fullmatch(top[0]))
    if not numeric:  # in a matrix, x marks an empty cell
        is_text = len(shape.text) >= min(len(top), shape.width)
        titles = sections.body[0].filled
        is_distinct = len(set(titles)) == len(titles) and not shape.recurs(sections.body[0])
        return is_titled or (is_distinct and (is_text or "x" in map(str.lower, top)))
    if is_titled or (not top[0] and all(row[0] for row in below)):
        return True
    cells = [[row[k] for k in numeric] for row in [top, *below] if len(row) > numeric[-1]]
    if len(numeric) < 2 or top == list(map(str, range(max(3, len(top))))):
        return len(numeric) > 1  # as pandas numbers them
    values = np.array([[_rough(cell) for cell in row] for row in cells])
    scale, items, is_sorted = (
        values[0],
        values[1:],
        np.abs(np.sign(np.diff(values)).sum(axis=1)) == len(numeric) - 1,
    )
    if not is_sorted[0] or not (known := items[np.isfinite(items)]).size:
        return False
    is_whole, spread = not (scale % 1).any(), np.ptp(known)
    is_far = (np.abs(scale - known.mean()) > 10 * spread).all() and (known % 1).any()
    are_years = is_whole and 1900 <= scale[0] < scale[-1] < 2200
    is_rare = len(numeric) >= _BEYOND_CHANCE and not is_sorted[1:].any()
    return bool(are_years or is_rare or (is_far and is_whole and len(numeric) > 2))


def _rough(cell: str) -> float:
    return float(cell.replace(",", ".")) if PLAIN.fullmatch(cell) else np.nan
