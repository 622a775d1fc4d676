"""Matrix Market files, dense or sparse, general or symmetric."""

from typing import IO

import numpy as np

from mmdp.core.errors import InputError
from mmdp.formats.containers.delimited import text_table
from mmdp.formats.containers.numbers import quoted, whole_number
from mmdp.formats.containers.table import Table
from mmdp.formats.declared.numbered import network, require_count
from mmdp.formats.layouts.pairs.columns import Columns
from mmdp.formats.layouts.pairs.pair_list import REPEATS
from mmdp.formats.layouts.pairs.triples import numbered_pairs
from mmdp.formats.layouts.placeholders import clear_placeholders
from mmdp.formats.layouts.raw import Raw, RawMatrix, RawPairs
from mmdp.formats.layouts.triangle.layout import shapes
from mmdp.formats.layouts.triangle.values import read_values
from mmdp.formats.options import ReadOptions
from mmdp.formats.sections.size import Size
from mmdp.formats.sections.splitting import Sections

_BANNER_WORDS = (
    ("matrix",),
    ("coordinate", "array"),
    ("real", "double", "integer", "unsigned-integer", "pattern"),
    ("general", "symmetric"),
)


def read(stream: IO[bytes], options: ReadOptions, notices: set[str]) -> Raw:
    """Elements are numbered from 1. Entries that a sparse file leaves out are 0 by definition."""
    table = text_table(stream, notices)
    banner, *words = "".join(table.comments[:1]).lower().split() or [""]
    if banner != "%%matrixmarket" or not table.head or len(words) != len(_BANNER_WORDS):
        raise InputError("expected %%MatrixMarket matrix coordinate real general, or such", line=1)
    for word, allowed in zip(words, _BANNER_WORDS, strict=True):
        if word not in allowed:
            raise InputError(f"expected {' or '.join(allowed)}, not {quoted(word)}", line=1)
    is_sparse, is_symmetric = words[1] == "coordinate", words[3] == "symmetric"
    size = _size(table, is_sparse)
    raw: Raw
    if is_sparse:
        pairs = _sparse(table, size, is_weighted=words[2] != "pattern")
        pairs.is_matrix = not is_symmetric
        raw, values = pairs, pairs.values
    else:
        matrix = _dense(table, size, is_symmetric)
        raw, values = matrix if is_symmetric else clear_placeholders(matrix, options), matrix.matrix
    if is_symmetric and options.symmetrize == "sum":
        values *= 2  # each entry stands for both directions
    return raw


def _size(table: Table, is_sparse: bool) -> Size:
    line, cells, _ = table.head[0]
    numbers = [number for number in map(whole_number, cells) if number is not None]
    if not len(numbers) == len(cells) == (3 if is_sparse else 2):
        expected = "rows, columns and entries" if is_sparse else "rows and columns"
        raise InputError(f"expected the numbers of {expected}", line=line)
    if numbers[0] != numbers[1]:
        raise InputError(f"a {numbers[0]} × {numbers[1]} matrix is not square", line=line)
    size = Size(line, *numbers[1:])
    size.require_room(is_full=not is_sparse)
    return size


def _dense(table: Table, size: Size, is_symmetric: bool) -> RawMatrix:
    # The lower triangle by columns is the upper triangle by rows.
    shape = shapes(size.n)["upper with diagonal" if is_symmetric else "square"]
    stream = read_values(table, size)
    require_count(size, len(stream.values), int(shape.ends[-1]))
    return shape.raw_matrix(stream)


def _sparse(table: Table, size: Size, is_weighted: bool) -> RawPairs:
    if len(table.head) == 1:
        require_count(size, 0, size.m or 0)
        nobody = np.zeros(0, int)
        return RawPairs(range(1, size.n + 1), nobody, nobody, np.zeros(0), is_network=True)
    positions = (0, 1, 2) if is_weighted else (0, 1)
    pairs = numbered_pairs(
        Columns(Sections(table, size, None, table.head[1:]), len(positions), positions)
    )
    require_count(size, pairs.count, size.m or 0)
    scipy_differs = "; SciPy would add up such entries"
    try:
        raw = network(pairs, size)
    except InputError as error:
        raise InputError(
            error.cause + scipy_differs * ("twice" in error.cause), line=error.line
        ) from None
    assert isinstance(raw, RawPairs)
    raw.notices = [notice + scipy_differs * notice.startswith(REPEATS) for notice in raw.notices]
    return raw
