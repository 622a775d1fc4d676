"""Rows of `name name distance` or `name name`."""

from contextlib import suppress
from dataclasses import replace
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from mmdp.core.capacity import MAX_ELEMENTS, MAX_NETWORK_ELEMENTS
from mmdp.core.errors import InputError
from mmdp.formats.containers.numbers import SHEET_ERROR, CellError, is_number, whole_number
from mmdp.formats.layouts.labels import as_labels, clean_name, look_alikes
from mmdp.formats.layouts.pairs import triples
from mmdp.formats.layouts.pairs.columns import Columns
from mmdp.formats.layouts.pairs.gaps import listed_distances
from mmdp.formats.layouts.pairs.pair_list import PAIR
from mmdp.formats.layouts.raw import Raw
from mmdp.formats.options import ReadOptions


def resembles(columns: Columns) -> bool:
    """Two columns of names. Fractions and negative numbers are no names."""
    cells = columns.elements
    distances = sum(is_number(x) and whole_number(x) is None and x[-1] != "%" for x in cells)
    return 4 * distances < len(cells) and not triples.has_numbered_elements(columns)


def read(columns: Columns, options: ReadOptions) -> Raw:
    """Elements are in the order in which they first occur."""
    if not options.format and triples.has_numbered_elements(columns, MAX_NETWORK_ELEMENTS):
        with suppress(InputError):  # high numbers are IDs, unless there are that many elements
            if len((raw := triples.read(columns, options)).labels) > MAX_ELEMENTS:
                return raw
    numbering = _Numbering()
    pairs = triples.gathered(
        columns,
        lambda bulk, block: _plain_pairs(bulk.columns(block, columns.width), columns, numbering),
        numbering.number,
    )
    names = numbering.names
    if (size := columns.sections.size) and size.n != len(names):
        cause = f"announces {size.n:,} elements, but the file names {len(names):,}"
        raise InputError(cause, line=size.line)
    columns = replace(columns, notices=columns.notices + look_alikes(names))
    return listed_distances(pairs, np.arange(len(names)), as_labels(names), columns, size, options)


class _Numbering(dict[str, int]):
    """Gives each cell the number of its name, and a new name the next number."""

    def __init__(self) -> None:
        self.names: list[str] = []

    def __missing__(self, cell: str) -> int:
        name = clean_name(cell.strip())
        if not name or SHEET_ERROR.fullmatch(name):
            raise KeyError(cell)
        if name not in self:
            self[name] = len(self.names)
            self.names.append(name)
        return self.setdefault(cell, self[name])

    def number(self, cell: str, line: int) -> int:
        try:
            return self[cell]
        except KeyError:
            raise CellError.at(cell, line, "should name an element") from None


def _plain_pairs(
    cells: list[tuple[str, ...]] | None, columns: Columns, numbering: _Numbering
) -> NDArray | None:
    if cells is None:
        return None
    first, second, *distances = (cells[k] for k in columns.positions)
    pairs = np.empty(len(first), PAIR)
    try:
        pairs["d"] = (
            columns.sections.table.numbers.values(list(distances[0]), 0) if distances else 1
        )
        if not np.isfinite(pairs["d"]).all():
            return None
        ends = chain.from_iterable(zip(first, second, strict=True))
        numbers = np.fromiter(map(numbering.__getitem__, ends), np.int32, 2 * len(first))
    except (InputError, KeyError):
        return None
    pairs["i"], pairs["j"] = numbers[::2], numbers[1::2]
    return pairs
