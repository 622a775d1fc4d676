"""Presents data from Python as a matrix, a DataFrame of items or a table, without changing it."""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mmdp.core.capacity import BYTES_AN_ENTRY, require_bytes, require_network_room, require_room
from mmdp.core.errors import InputError, spelt
from mmdp.formats.containers.numbers import EMPTY, NOT_FINITE
from mmdp.formats.containers.table import Row, Table, blocks_of, filled_rows
from mmdp.formats.declared.graphs import finite
from mmdp.formats.layouts.labels import as_label, match_columns, require_distinct
from mmdp.formats.layouts.pairs.columns import names_a_distance
from mmdp.formats.layouts.placeholders import clear_placeholders
from mmdp.formats.layouts.raw import NOISE, Raw, RawMatrix, RawPairs
from mmdp.formats.options import ReadOptions


def as_frame(x: Any) -> Any:
    """A DataFrame, or an array of numbers as one with no titles. None for rows that hold text."""
    import pandas as pd

    if isinstance(x, pd.DataFrame):
        return x
    if (array := _array(x)).dtype.kind in "OU":
        return None
    values = np.ma.filled(array.astype(np.float64, copy=False), np.nan)
    return pd.DataFrame(values, columns=[""] * values.shape[1], copy=False)


def as_matrix(x: Any, options: ReadOptions) -> Raw | None:
    """A square matrix, numbered from 0 unless a DataFrame names it. None for anything else."""
    if hasattr(x, "tocoo") and x.dtype.kind in "biuf" and x.shape == x.shape[:1] * 2:
        require_network_room(x.shape[0], x.nnz)
        (rows := x.tocsr(copy=True)).sum_duplicates()
        entries = rows.tocoo(copy=False)
        pairs = entries.row, entries.col, entries.data.astype(np.float64)
        traits: dict[str, Any] = {"is_matrix": True, "is_network": True, "noise": _noise(x.dtype)}
        return finite(RawPairs(range(x.shape[0]), *pairs, **traits))
    array = _array(x)
    if array.shape[0] != array.shape[1] or _lists_pairs(x, options):
        return None
    require_room(len(array), BYTES_AN_ENTRY)
    try:
        with np.errstate(over="ignore"):
            matrix = np.array(array, np.float64, order="C")
    except (ValueError, TypeError, OverflowError):
        return None
    for row in matrix:
        row[np.isnan(row)] = NOT_FINITE
    if np.ma.is_masked(array):
        matrix[np.ma.getmask(array)] = EMPTY
    raw = RawMatrix(range(len(matrix)), matrix, noise=_noise(array.dtype))
    if _is_frame(x):
        _label(raw, x.index.tolist(), x.columns.tolist())
    return clear_placeholders(raw, options)


def as_table(x: Any, options: ReadOptions, notices: set[str]) -> tuple[Table, str | None]:
    """The rows as a file would hold them, and whether the first is a header, if that is known."""
    array, index = _array(x), []
    header = [str(name) for name in x.columns] if _is_frame(x) else []
    is_text = array.dtype.kind in "OU"
    has_names = is_text and array.size and isinstance(array[0, 0], str)
    if header and x.index.dtype.kind == "O" and len(set(header) & set(map(str, x.index))) > 1:
        header, index = ["", *header], x.index.tolist()
    elif array.shape[1] not in (2, 3) and not (options.columns or options.features or has_names):
        is_square = array.shape[0] == array.shape[1]
        found = "holds values that are not numbers" if is_square else f"has shape {array.shape}"
        raise InputError(
            f"the array {found}; give a square matrix, or rows of (i, j, distance), "
            f"or for one item a row use {spelt('features', 'euclidean')} or such"
        )
    if header == [str(k) for k in range(len(header))]:
        header = []

    def rows() -> Iterator[Row]:
        yield from filled_rows([(1, list(header))])
        for k, row in enumerate(array):
            values = row.tolist() if array.dtype.itemsize == 8 else list(row)  # as float32 prints
            cells = ["" if v is None or v is np.ma.masked else str(v).strip() for v in values]
            yield from filled_rows([(k + 1 + bool(header), [*map(str, index[k : k + 1]), *cells])])

    has_header = (options.header or "yes") if header else options.header if is_text else "no"
    return Table(blocks_of(rows), notices), has_header


def _is_frame(x: Any) -> bool:
    pandas = sys.modules.get("pandas")  # x can be a DataFrame only if pandas is loaded
    return pandas is not None and isinstance(x, pandas.DataFrame)


def _lists_pairs(x: Any, options: ReadOptions) -> bool:
    is_headed = _is_frame(x) and x.shape[1] == 3 and names_a_distance(str(x.columns[2]))
    is_said = options.format in ("triples", "edges") or bool(options.columns)
    return is_said or (is_headed and x.index.dtype.kind == "i")


def _array(x: Any) -> NDArray:
    """`x` as a two-dimensional array of numbers or text, with its mask if it has one."""
    if hasattr(x, "toarray"):  # a SciPy sparse matrix
        require_bytes(2 * 8 * int(np.prod(x.shape, dtype=float)), f"the values of shape {x.shape}")
        x = x.toarray()
    try:
        array = x if np.ma.isMaskedArray(x) else np.asarray(x)
    except ValueError:
        raise InputError("the rows of the array differ in length") from None
    if array.ndim != 2:
        hint = "; scipy.spatial.distance.squareform makes one" if array.ndim == 1 else ""
        raise InputError(f"distances come as a matrix, not in shape {array.shape}{hint}")
    if array.dtype.kind not in "biufOU":
        raise InputError(f"the array holds values of type {array.dtype}, not real numbers")
    if _is_frame(x) and array.dtype == object:
        return x.to_numpy(object, copy=True, na_value=np.nan)  # pandas.NA is no float
    return array


def _noise(dtype: np.dtype) -> float:
    return max(NOISE, 4 * float(np.finfo(dtype).eps)) if dtype.kind == "f" else NOISE


def _label(raw: RawMatrix, index: list[object], columns: list[object]) -> None:
    row_names, column_names = list(map(str, index)), list(map(str, columns))
    for names in (row_names, column_names):
        require_distinct(names, [None] * len(names))
    names, order = match_columns(row_names, column_names, None, raw.notices)
    raw.labels = list(map(as_label, index if names is row_names else columns))
    if order:
        raw.reorder_columns(order)
