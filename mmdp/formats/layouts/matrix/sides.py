"""Leaves out what stands beside a matrix that is named on both sides, and belongs to no element."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median_low

from mmdp.formats.containers.numbers import is_number, is_word, listed
from mmdp.formats.containers.table import Row
from mmdp.formats.layouts.labels import clean_name, merely_counts
from mmdp.formats.sections.shape import filled_cells, skipped
from mmdp.formats.sections.splitting import Sections

_NAME_COLUMNS = 6  # the rows' names are in one of the first few, or in the last


def without_sides(sections: Sections, ignore: Sequence[str]) -> Sections:
    """Drop text, row numbers, and rows and columns to `ignore`. The rows' names come first."""
    table, named = sections.table, sections
    if not sections.header and len(sections.body) > 2:
        named = replace(sections, header=sections.body[0], body=sections.body[1:])
    if not named.header or not (found := _find_names(named.header, named.body)):
        return sections
    (header, at), body = found, named.body
    titles, row_names = set(header.cells), set(filled_cells(body, at))
    if not sections.header and any(map(is_number, titles - row_names)):
        return sections  # its first row holds distances
    notes = [
        x for x in body if titles.isdisjoint(filled_cells([x], at)) and all(map(is_word, x.filled))
    ]
    body, width = [row for row in body if row not in notes], max(len(row.cells) for row in body)
    if len(body) > 1 and len(body[0].cells) > len(body[1].cells) > len(body[-1].cells) - 1 < 2 + at:
        return sections  # an upper triangle that is pushed to the left has no columns
    unwanted = {clean_name(name) for name in ignore}
    gone, kept, left_out = unwanted & (row_names - titles), [at], []
    for k, title in enumerate(header.cells + [""] * (width - len(header.cells))):
        if k == at or (title in row_names and title not in unwanted):
            kept += [k] * (k != at)
            continue
        cells = filled_cells(body, k)
        is_text = 2 * sum(map(is_word, cells)) > len(cells) or (table.is_whole and not cells)
        is_counter = len(cells) > 3 and is_word(title) and merely_counts(cells)
        if title in unwanted and not (title in row_names and all(map(is_number, cells))):
            gone.add(title)
        elif title not in row_names and (
            k < at < _NAME_COLUMNS or is_text or is_counter or not title
        ):
            left_out += [title or f"column {table.column_name(k)}"] * bool(title or cells)
        else:
            kept.append(k)
    if kept == list(range(k + 1)) and not notes and not gone:
        return sections
    sections.notices.update(notice for row in notes for notice in skipped([row], "a note"))
    if left_out:
        sections.notices.add(f"columns that belong to no element are left out: {listed(left_out)}")
    sections.ignored.update(name for name in ignore if clean_name(name) in gone)

    def elements(rows: Iterator[Row]) -> Iterator[Row]:
        next(rows)
        yield header
        yield from (
            row for row in rows if row not in notes and gone.isdisjoint(filled_cells([row], at))
        )

    return named.changed(elements, kept, k + 1)


def _find_names(header: Row, body: list[Row]) -> tuple[Row, int] | None:
    """The header with its corner, and the column that repeats most of its names."""
    line, cells, width = header
    is_narrower = median_low(row.width for row in body) == width + 1
    if (
        cells[0]
        and cells[0] not in cells[1:]
        and (is_narrower or cells[0] in filled_cells(body, 0))
    ):
        header = Row(line, cells := ["", *cells], width + 1)  # R leaves out the corner
    for at in [*range(min(_NAME_COLUMNS, len(cells) - 1)), len(cells) - 1]:
        names, others = filled_cells(body, at), set(cells[at + 1 :] or cells[:at])
        shared = [name for name in names if name in others]
        are_names = any(map(is_word, shared)) or (not is_number(cells[at]) and at < len(cells) - 1)
        if are_names and max(2, len(names) / 2) <= len(set(shared)) == len(shared):
            return header, at
    return None
