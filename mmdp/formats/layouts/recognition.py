"""Chooses the layout of a table's body, and explains why there is none."""

import re
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from mmdp.core.errors import InputError, spelt
from mmdp.formats.containers.numbers import CellError, is_number, listed
from mmdp.formats.containers.table import Table
from mmdp.formats.layouts.matrix import layout as matrix
from mmdp.formats.layouts.matrix.sides import without_sides
from mmdp.formats.layouts.pairs import edges, triples
from mmdp.formats.layouts.pairs.columns import find_columns
from mmdp.formats.layouts.raw import Raw
from mmdp.formats.layouts.totals import doubted
from mmdp.formats.layouts.triangle import layout as triangle
from mmdp.formats.options import LAYOUT_NAMES, ReadOptions
from mmdp.formats.sections.footer import names_a_total
from mmdp.formats.sections.splitting import Sections

# Files of other programs, by a line near their top.
_FOREIGN = {
    r"\[ ?1\]? \[ ?2\]|^\[\d+ ?\] ": "is a matrix as R prints it; save it with write.csv",
    r"^\S+ \| -?\d*\.\d+": "has a bar after each name, as Stata prints; take out the bars",
    r"^<(\?xml|!doctype|html)": "is XML or HTML; save its table or its edges as CSV",
    r"^(strict )?(di)?graph\b.*\{": "is a DOT graph; save it as GML, or its edges as CSV",
    r'^(\[\[|\[?\{"?|\[$)': "looks like JSON or a printed array; save its table as CSV",
}
_SAMPLE = 30  # rows, and cells of each


class Candidate(NamedTuple):
    """`read` gives the distances in these sections, or raises with the line that does not fit."""

    sections: Sections
    read: Callable[[ReadOptions], Raw]


def candidates(sections: Sections, options: ReadOptions) -> dict[str, Candidate]:
    """The layout that the user names, or else those that the body resembles. Few have two."""
    named = options.format if options.format in LAYOUT_NAMES else None
    found: dict[str, Candidate] = {}
    if named in (None, "triples", "edges") and (columns := find_columns(sections.copy(), options)):
        for name, pairs in (("triples", triples), ("edges", edges)):
            if name == named or (not named and pairs.resembles(columns)):
                found[name] = Candidate(columns.sections, partial(pairs.read, columns))
    for name, layout in (("triangle", triangle), ("matrix", matrix)):
        if name == named or not (named or options.columns):
            own = without_sides(sections.copy(), options.ignore) if layout is matrix else sections
            if name == named or layout.resembles(own, options):
                found[name] = Candidate(own, partial(layout.read, own))
    return found


def unrecognised(sections: Sections, options: ReadOptions) -> InputError:
    """The error for a body that has no candidates."""
    head, line = sections.table.head, sections.body[0].line
    cells = [(cell, row.line) for row in head for cell in row.filled]
    if not any(is_number(cell) for cell, _ in cells):
        for cell, line in reversed(cells):  # the last is least likely to be in a title
            if any(map(str.isdigit, cell)):
                return CellError.at(cell, line, "is not a number, nor is any cell above it")
        return InputError(f"holds no distances, only text such as {listed(head[0].filled)}")
    if options.columns or options.format in LAYOUT_NAMES:
        return InputError("expected rows of two elements and their distance", line=line)
    width, _ = Counter(len(row.filled) for row in sections.body).most_common(1)[0]
    return InputError(
        f"the layout is not recognised. Rows are {width:,} wide, which is not a list of pairs "
        "with distances, a square matrix, or a triangle after a line with n. "
        f"To see what does not fit, use {spelt('format')} ({', '.join(LAYOUT_NAMES)})",
        line=line,
    )


def explained(errors: dict[str, InputError], table: Table, options: ReadOptions) -> InputError:
    """One error for the failures of these layouts, with what the table's looks suggest."""
    for row in table.head[:_SAMPLE]:
        text = " ".join(" ".join(row.filled[:_SAMPLE]).split())
        for pattern, cause in _FOREIGN.items():
            if re.search(pattern, text, re.IGNORECASE):
                return InputError(cause, line=row.line)
    error = next(iter(errors.values()))
    if len({other.cause for other in errors.values()}) > 1:
        causes = (f"as {layout}{', ' if x.line else ': '}{x}" for layout, x in errors.items())
        error = InputError("fits none of the layouts that it resembles").with_remarks(causes)
    ends = (cell for row in table.head for cell in (*row.filled[:2], row.cells[-1]))
    remarks = [doubted(cell) for cell in dict.fromkeys(filter(names_a_total, ends))]
    width, height = Counter(len(row.cells) for row in table.head).most_common(1)[0]
    is_oblong = not table.is_whole or abs(height - width) > 1
    is_list = width <= 3 and "" not in errors
    if width > 1 and 2 * height > len(table.head) and is_oblong and not is_list:
        example = spelt("columns", "1,2,3" if width > 2 else "1,2")
        remarks.append(
            f"if each row is a pair, name its columns, as in {example}; "
            f"if it is an item with its features, use {spelt('features', 'euclidean')} or such"
        )
    return error if options.columns else error.with_remarks(remarks)
