"""Reads one item a row, and refuses a feature that has no value."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mmdp.core.errors import InputError
from mmdp.core.instance import Label
from mmdp.formats.containers.numbers import CellError, NumberStyle, listed, quoted
from mmdp.formats.containers.table import Row, Table
from mmdp.formats.features.roles import TRUTHS, Roles, find_roles
from mmdp.formats.layouts.labels import as_labels, clean_name, kept_positions, require_distinct
from mmdp.formats.layouts.totals import adds_up, doubted, left_out, names_a_total
from mmdp.formats.options import NOTHING, ReadOptions

_NO_CATEGORY = ("", "NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "?")
_LARGEST = 1e150  # squares stay finite


@dataclass
class Items:
    """A row an item. Equal categories have equal codes."""

    labels: Sequence[Label]
    numbers: NDArray[np.float64]
    categories: NDArray[np.float64]
    notices: list[str]


def read_items(table: Table, options: ReadOptions, first_number: int = 1) -> Items:
    """Items keep their names, or else are numbered."""
    roles = find_roles(table, options)
    ignored = set(map(clean_name, options.ignore))
    names, lines, numbers, texts, seen = [], [], [], [], []
    for number, row in enumerate(table.rows(roles.start), first_number):
        cells = _padded(row, roles)
        seen.append(str(number) if roles.names is None else clean_name(cells[roles.names]))
        if seen[-1] not in ignored:
            names.append(seen[-1])
            lines.append(row.line)
            numbers.append(_values([cells[k] for k in roles.numbers], table.numbers, row.line))
            texts.append([cells[k] for k in roles.categories])
    kept_positions(seen + roles.titles, options.ignore)  # which refuses an unknown name
    if len(names) < 2:
        raise InputError(f"an instance needs at least 2 elements, and this has {len(names)}")
    values = np.array(numbers).reshape(len(names), -1)
    n = len(names) if NOTHING in options.ignore else _count_items(names, values, roles.notices)
    require_distinct(names[:n], lines[:n])
    categories = np.array(texts[:n], str).reshape(n, len(roles.categories))
    _require_values(~(np.abs(values[:n]) < _LARGEST), roles.numbers, roles, table, lines)
    _require_values(np.isin(categories, _NO_CATEGORY), roles.categories, roles, table, lines)
    codes = np.unique(categories, return_inverse=True)[1].reshape(categories.shape)
    return Items(as_labels(names[:n]), values[:n], codes.astype(np.float64), roles.notices)


def _padded(row: Row, roles: Roles) -> list[str]:
    width = len(roles.titles)
    if extra := [cell for cell in row.cells[width:] if cell]:
        cause = f"has {len(row.cells):,} columns, where {width:,} are expected: {listed(extra)}"
        raise InputError(cause, line=row.line, column=len(row.cells) - 1)
    return row.cells + [""] * (width - len(row.cells))


def _values(cells: list[str], style: NumberStyle, line: int) -> NDArray[np.float64]:
    try:
        return style.values(cells, line)
    except CellError:
        return style.values([TRUTHS.get(cell.lower(), cell) for cell in cells], line)


def _count_items(names: list[str], values: NDArray, notices: list[str]) -> int:
    """The number of rows, less the last ones if they are named as totals and add up."""
    n = len(names)
    while n > 2 and names_a_total(names[n - 1]):
        n -= 1
    extras = range(n, len(names))
    if extras and all(adds_up(values[:n].T, values[k], names[k]) for k in extras):
        notices.append(left_out(names[n:]))
        return n
    notices += map(doubted, names[n:])
    return len(names)


def _require_values(
    is_missing: NDArray, positions: list[int], roles: Roles, table: Table, lines: list[int]
) -> None:
    if not is_missing.any():
        return
    item, feature = np.argwhere(is_missing)[0].tolist()
    k, line = positions[feature], lines[item]
    cell = _padded(next(table.rows(line)), roles)[k]
    found = f"holds {quoted(cell)}" if cell else "is empty"
    more = f". In all, {is_missing.sum():,} values are missing" if is_missing.sum() > 1 else ""
    cause = f"the feature {quoted(roles.titles[k])} lacks a usable value: the cell {found}{more}"
    raise InputError(cause, line=line, column=k)
