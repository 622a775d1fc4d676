"""Tells a network, which leaves out the pairs that are 0, from a list that has lost some."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mmdp.core.errors import InputError, spelt
from mmdp.core.instance import Label
from mmdp.core.network import is_sparse
from mmdp.formats.containers.numbers import is_word, listed, whole_number
from mmdp.formats.containers.table import Table
from mmdp.formats.layouts.pairs.columns import Columns
from mmdp.formats.layouts.pairs.konect import konect_kind
from mmdp.formats.layouts.pairs.pair_list import PairList, positions
from mmdp.formats.layouts.raw import Raw, missing_pairs, pair_name
from mmdp.formats.options import ReadOptions
from mmdp.formats.sections.size import Size

_FEWEST_EDGES = 20  # a shorter list is too short to be a network on its looks alone


def commented_size(table: Table) -> int | None:
    """The n of a first line `# n`."""
    first = "".join(table.comments[:1]).strip()
    return whole_number(first[1:].strip()) if first.startswith("#") else None


def listed_distances(
    pairs: PairList,
    numbers: NDArray,
    labels: Sequence[Label],
    columns: Columns,
    size: Size | None,
    options: ReadOptions,
) -> Raw:
    """The distances of a list. Raises if pairs are missing and nothing says that they are 0."""
    n, table, notices = len(numbers), columns.sections.table, columns.notices
    m = size.m if size else None
    is_counted = m is not None and _count_fits(pairs, n, m)
    if size and m is not None and m > n and not is_counted:
        raise InputError(f"announces {m:,} pairs, but the file has {pairs.count:,}", line=size.line)
    is_short = pairs.count < n * (n - 1) // 2
    is_network = not columns.is_weighted or (is_counted and (m or 0) < n * (n - 1) // 2)
    is_network |= columns.has_signs or konect_kind(table) is not None
    if not (options.header or columns.names_its_ends or size):
        _note_doubtful_header(pairs, columns)
    if not is_network and not options.allows_gaps and is_short:
        is_network = (commented_size(table) or 0) >= len(pairs.used)
        looks_sparse = is_sparse(n, pairs.count // 2 if pairs.count > 1000 else pairs.count)
        is_long = pairs.count >= _FEWEST_EDGES or columns.names_its_ends
        is_likely = looks_sparse and is_long and not _lists_items(pairs, columns)
        if not (is_network or is_likely) or _is_cut_short(pairs):
            raise _missing(pairs, numbers, labels, columns, size)
    elif is_short and not konect_kind(table) and _lists_items(pairs, columns):
        notices.append(f"each row is read as a pair of elements; {_if_items()}")
    raw = pairs.raw(numbers, labels)
    raw.notices[:0] = notices
    raw.is_network = is_network
    if table.delimiter is None and columns.is_weighted:  # a sheet's cells have names
        raw.column_of = lambda i, j: columns.positions[2]
    if size and not is_counted:
        raw.state_subset_size(size)
    return raw


def _count_fits(pairs: PairList, n: int, m: int) -> bool:
    """Whether m counts the pairs. A list may also hold both directions, or the diagonal."""
    return pairs.count == m or (m > n and pairs.count in (2 * m, m + n, 2 * m + n))


def _is_cut_short(pairs: PairList) -> bool:
    """Whether the rows start as a complete list does: each element with all the others in turn."""
    first, second = pairs.column("i"), pairs.column("j")
    size, distinct = int(pairs.used[-1]) + 1, first != second
    degrees = np.bincount(first[distinct], minlength=size)
    degrees += np.bincount(second[distinct], minlength=size)
    finished = first[first != first[-1]]
    return bool((degrees[finished if len(finished) else first] >= len(pairs.used) - 1).all())


def _lists_items(pairs: PairList, columns: Columns) -> bool:
    """Whether the rows look like items and their features, more than like edges."""
    if columns.names_its_ends:
        return False
    first, second = np.zeros((2, int(pairs.used[-1]) + 1), bool)
    first[pairs.column("i")] = second[pairs.column("j")] = True
    has_own_row = bool(columns.header) and int(first.sum()) == pairs.count
    return pairs.count > 2 and (has_own_row or not (first & second).any())


def _if_items() -> str:
    return f"if each is an item with its features, use {spelt('features', 'euclidean')} or such"


def _note_doubtful_header(pairs: PairList, columns: Columns) -> None:
    row, way = columns.sections.body[0], spelt("header", "yes")
    if columns.header and not columns.is_weighted:
        way = spelt("header", "no")
        columns.notices.append(f"{listed(columns.header)} name the columns; if not, use {way}")
    if columns.header or pairs.count < 3:
        return
    ends, delimiter = columns.pick(row)[:2], columns.sections.table.delimiter
    is_counting = delimiter in (",", None) and row.cells == list("012"[: columns.width])
    i, j, _ = pairs.batches[0].pairs[0]
    is_alone = all(map(is_word, ends)) and not any(
        np.isin(batch.pairs[end][k == 0 :], (i, j)).any()
        for k, batch in enumerate(pairs.batches)
        for end in "ij"
    )
    if is_counting or is_alone:
        columns.notices.append(
            f"line {row.line} is read as a pair; if {listed(row.cells)} name the columns, use {way}"
        )


def _missing(
    pairs: PairList, numbers: NDArray, labels: Sequence[Label], columns: Columns, size: Size | None
) -> InputError:
    n, position = len(numbers), positions(numbers)
    first, second = position[pairs.column("i")], position[pairs.column("j")]
    keys = np.minimum(first, second) * np.int64(n) + np.maximum(first, second)
    keys = np.sort(keys[first != second])
    low, high = np.divmod(keys[np.diff(keys, prepend=-1) > 0], n)
    i = int(np.argmax(np.bincount(low, minlength=n) < np.arange(n)[::-1]))
    j = int(np.setdiff1d(np.arange(i + 1, n), high[low == i])[0])
    cause = missing_pairs(n * (n - 1) // 2 - len(low), n, pair_name(labels[i], labels[j]))
    remarks = []
    if _lists_items(pairs, columns):
        remarks.append(f"the rows may not be pairs: {_if_items()}")
    if len(pairs.used) < n and not size:
        last = int(pairs.used[-1])
        remarks.append(
            f"some elements never occur; the highest, {last}, is on line {pairs.line_of(last)}"
        )
    return InputError(cause).with_remarks(remarks + columns.notices)
