"""Rows of `i j distance` or `i j`, numbered from 0 or 1. Martí and Sandoya's layout."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import median_low

import numpy as np
from numpy.typing import NDArray

from mmdp.core.capacity import MAX_ELEMENTS, MAX_NETWORK_ELEMENTS, require_network_room
from mmdp.core.errors import InputError, spelt
from mmdp.formats.containers.bulk import Bulk
from mmdp.formats.containers.numbers import (
    CellError,
    is_number,
    is_zero_padded,
    quoted,
    whole_number,
)
from mmdp.formats.containers.table import Block
from mmdp.formats.layouts.pairs.columns import Columns
from mmdp.formats.layouts.pairs.gaps import commented_size, listed_distances
from mmdp.formats.layouts.pairs.konect import konect_kind, set_sides_apart
from mmdp.formats.layouts.pairs.pair_list import PAIR, Batch, PairList
from mmdp.formats.layouts.raw import Raw
from mmdp.formats.notices import ABSENT_NUMBERS
from mmdp.formats.options import ReadOptions
from mmdp.formats.sections.size import Size

_HARMLESS_SIZE = 5000


def resembles(columns: Columns) -> bool:
    """Two columns that are mostly element numbers."""
    cells = [cell for k in columns.positions[:2] for cell in columns.sample(k)[:20]]
    wholes = sum(whole_number(cell) is not None for cell in cells)
    return 4 * wholes >= 3 * len(cells) and has_numbered_elements(columns)


def has_numbered_elements(columns: Columns, highest: int = MAX_ELEMENTS) -> bool:
    """Whether the elements are numbers, and not names such as NA, 007 or 20240117."""
    cells, size = columns.elements, columns.sections.size
    if not cells or not all(map(is_number, cells)) or any(map(is_zero_padded, cells)):
        return False
    highest = max(highest, size.n if size else 0)
    return median_low(whole_number(cell) or 0 for cell in cells) <= highest


def read(columns: Columns, options: ReadOptions) -> Raw:
    """Elements keep the file's numbers."""
    columns = replace(columns, notices=(notices := list(columns.notices)))  # for this reading
    table, size = columns.sections.table, columns.sections.size
    if size:
        size.require_room(is_full=False)
    pairs = numbered_pairs(columns)
    if konect_kind(table) == "bip":
        pairs, names = set_sides_apart(pairs, table)
        return listed_distances(pairs, np.arange(len(names)) + 1, names, columns, None, options)
    if not (columns.is_weighted or size or columns.header or options.header or konect_kind(table)):
        size = _find_size_line(pairs, columns.sections.body[0].line, notices)
    if size:
        require_within(pairs, size, first := min(1, int(pairs.used[0])))
        labels: Sequence[int] = range(first, first + size.n)
    else:
        commented = None if options.missing else commented_size(table)
        labels = _elements(pairs, commented, columns.is_weighted, notices)
    require_network_room(len(labels), 0)
    numbers = np.arange(labels.start, labels.stop) if isinstance(labels, range) else pairs.used
    return listed_distances(pairs, numbers, labels, columns, size, options)


def _find_size_line(pairs: PairList, line: int, notices: list[str]) -> Size | None:
    """In two columns, only the rows below it can show that the first one is `n m`."""
    n, m, _ = pairs.batches[0].pairs[0].tolist()
    others = [pairs.column(end)[1:] for end in "ij"]
    if pairs.count < 2 or max(int(ends.max()) for ends in others) > n:
        return None
    if pairs.count - 1 == m or (m > n and pairs.count - 1 == 2 * m):
        pairs.drop_first()
        if m <= n:  # or else m could be no element
            notices.append(
                f"line {line} is taken for the numbers of elements and pairs; "
                f"if it is a pair, use {spelt('header', 'no')}"
            )
        return Size(line, n, pairs.count)
    if m > n + 1:
        raise InputError(
            f"announces {m:,} pairs, but the file has {pairs.count - 1:,}; "
            f"if this line is itself a pair, use {spelt('header', 'no')}",
            line=line,
        )
    return None


def _elements(
    pairs: PairList, commented: int | None, is_weighted: bool, notices: list[str]
) -> Sequence[int]:
    """All numbers from 0 or 1 to the highest, unless they are so few that they must be IDs."""
    used = pairs.used
    first, last = min(1, int(used[0])), int(used[-1])
    is_complete = pairs.count >= len(used) * (len(used) - 1) // 2
    if commented and commented > last - first and not (is_complete and is_weighted):
        return range(first, first + commented)
    is_thin = 2 * len(used) < last + 1 - first
    if not is_thin or not ((is_complete and len(used) > 2) or last > _HARMLESS_SIZE):
        if absent := last + 1 - first - len(used):
            notices.append(f"{ABSENT_NUMBERS}: {absent:,} from {first} to {last}; {_if_names()}")
        return range(first, last + 1)
    if not is_complete and len(used) > 2 and 2 * len(used) >= used[-2]:
        raise InputError(
            f"element {last} is named, but only {len(used):,} different ones occur. "
            f"If that is no typing error, give n on a first line; {_if_names()}",
            line=pairs.line_of(last),
        )
    notices.append(f"only the {len(used):,} numbers that occur count as elements")
    return used.tolist()


def require_within(pairs: PairList, size: Size, first: int) -> None:
    """Raise if an element is not among the n that are numbered from `first`."""
    used = pairs.used
    outside = used[(used < first) | (used >= first + size.n)]
    if len(outside):
        raise InputError(
            f"element {outside[0]} is outside {first} to {first + size.n - 1}, "
            f"the {size.n:,} elements that line {size.line} announces",
            line=pairs.line_of(outside[0]),
        )


def numbered_pairs(columns: Columns) -> PairList:
    """All the pairs, by the file's own numbers."""
    return gathered(columns, lambda bulk, x: _plain_pairs(bulk.numbers(x), columns), element_number)


def gathered(
    columns: Columns,
    plain: Callable[[Bulk, Block], NDArray | None],
    number: Callable[[str, int], int],
) -> PairList:
    """`plain` reads a faultless block at once. Any other is read by rows, to name the fault."""
    table, bulk = columns.sections.table, Bulk(columns.sections.table)

    def batch(block: Block) -> Batch:
        if (pairs := plain(bulk, block)) is not None:
            return Batch(pairs, range(block.line, block.line + len(pairs)))
        rows = ((row.line, *columns.pick(row)) for row in block.rows)
        return Batch.of([(line, number(i, line), number(j, line), d) for line, i, j, d in rows])

    return PairList(map(batch, table.blocks(columns.sections.body[0].line)))


def _plain_pairs(values: NDArray | None, columns: Columns) -> NDArray | None:
    if values is None or values.shape[1] != columns.width:
        return None
    pairs = np.empty(len(values), PAIR)
    pairs["d"] = values[:, columns.positions[2]] if columns.is_weighted else 1
    for name, position in zip("ij", columns.positions, strict=False):
        column = np.ascontiguousarray(values[:, position])
        elements = column.clip(0, MAX_NETWORK_ELEMENTS).astype(np.int32)
        if (elements != column).any():
            return None
        pairs[name] = elements
    return pairs


def element_number(cell: str, line: int) -> int:
    """The number of the element in `cell`."""
    number = int(cell) if cell.isdecimal() and len(cell) < 10 else whole_number(cell)
    if number is None:
        raise CellError.at(cell, line, f"is not an element number; {_if_names()}")
    if number > MAX_NETWORK_ELEMENTS:
        cause = f"element {quoted(cell)} is past the limit of {MAX_NETWORK_ELEMENTS:,} elements"
        raise InputError(f"{cause}; {_if_names()}", line=line)
    return number


def _if_names() -> str:
    return f"if the elements are names or IDs, use {spelt('format', 'edges')}"
