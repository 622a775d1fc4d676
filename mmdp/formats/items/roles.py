"""Decides which column names the items, and which are their features."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mmdp.core.errors import InputError, spelt
from mmdp.formats.containers.numbers import listed, quoted
from mmdp.formats.items.frames import ItemTable
from mmdp.formats.items.header import IDENTIFYING, NAMING, positions
from mmdp.formats.items.kinds import Column, Kind, typed
from mmdp.formats.layouts.labels import clean_name
from mmdp.formats.options import NOTHING, ReadOptions

_MANY = 10  # items; among fewer, a column may be distinct or may count by chance
_YEARS = range(1500, 2200)
_SERIAL = 10**5  # a number this long, in a first column with no title, is no measurement


@dataclass
class Roles:
    """Positions of columns. `columns` has the values of those that are not numbers already."""

    names: int | None
    numbers: list[int]
    categories: list[int]
    columns: dict[int, Column]
    notices: list[str]


def find_roles(table: ItemTable, options: ReadOptions) -> Roles:
    """What the user says, and for the rest a guess, which a notice states."""
    frame, titles, takes_text = table.frame, table.titles, options.features == "gower"
    chosen, coded, named = (
        positions(names or (), titles, table.margin)
        for names in (options.columns, options.categorical, [options.names])
    )
    left_out = {*map(clean_name, options.ignore), options.groups}
    dtypes, is_filled = list(frame.dtypes), frame.notna().any().tolist()
    used = [k for k, title in enumerate(frame.columns) if title not in left_out and is_filled[k]]
    spare = set() if options.names == NOTHING else set(used).difference(chosen, coded, named)
    codes = {*coded, *(k for k in spare if IDENTIFYING.fullmatch(titles[k]))}
    columns = {
        k: typed(frame.iloc[:, k], table.style, k in codes, takes_text, table.is_typed)
        for k in used
        if k in codes or dtypes[k].kind not in "biuf"
    }
    naming = _naming(table, used, spare, columns)
    wanted = set(used).difference(named, naming, range(table.has_index)).union(coded, chosen)
    features = [k for k in chosen or used if k in wanted and frame.columns[k] not in left_out]
    roles = Roles(next(iter(named or naming), None), [], [], columns, [])
    for k in features:
        kind = columns[k].kind if k in columns else Kind.NUMBERS
        is_quantity = kind is Kind.NUMBERS or (
            kind in (Kind.DATES, Kind.RANKS) and (takes_text or chosen)
        )
        (roles.numbers if is_quantity else roles.categories).append(k)
    _report(roles, list(frame.columns), used, options)
    return roles


def _naming(
    table: ItemTable, used: list[int], spare: set[int], columns: dict[int, Column]
) -> list[int]:
    """The columns that tell the items apart and measure nothing, the best for names first."""
    frame, ranks = table.frame, {}
    steps = frame.head(3).select_dtypes("integer").astype(float).diff().iloc[1:]
    counting = set(steps.columns[(steps == 1).all()])
    for k in sorted(spare):
        title, is_first = (
            table.titles[k],
            k == used[0] or (k in used[:2] and used[0] in ranks and not table.titles[used[0]]),
        )
        is_titled = bool(NAMING.fullmatch(title) or IDENTIFYING.fullmatch(title))
        if k not in columns and not (is_first or is_titled or frame.columns[k] in counting):
            continue
        kind, values, _ = columns.get(k) or typed(frame.iloc[:, k], table.style, False, False, True)
        is_rising = (np.diff(values) > 0).all()  # spares hashing a million IDs
        distinct = 1 if is_rising else len(pd.unique(values[~np.isnan(values)])) / len(values)
        if k < table.has_index or title.lower() == "id":
            is_naming = True
        elif kind is Kind.NUMBERS:
            is_naming = frame.dtypes.iloc[k].kind in "iu" and _numbers_items(
                values, distinct, title, is_first, any(table.titles)
            )
        elif kind in (Kind.DATES, Kind.RANKS):
            is_naming = False
        else:
            is_naming = _names_items(
                kind, distinct, len(values), is_titled, is_first, table.is_typed
            )
        if is_naming:
            ranks[k] = (distinct < 1, kind is not Kind.TEXT, k)
    first = columns.get(used[0]) if used and used[0] in spare else None
    if not ranks and first and first.kind is Kind.DATES and not table.is_typed and len(used) > 1:
        return [used[0]] * pd.Index(first.values).is_unique  # a series in time
    return sorted(ranks, key=ranks.__getitem__)


def _numbers_items(
    values: NDArray, distinct: float, title: str, is_first: bool, has_header: bool
) -> bool:
    """Whether whole numbers are an index, a counter or serial numbers."""
    n, start = len(values), values[0]
    if distinct == 1 and (NAMING.fullmatch(title) or (is_first and has_header and not title)):
        return True
    if (np.diff(values) == 1).all():
        is_serial = is_first and n >= _MANY and start >= 100 and int(start) not in _YEARS
        return is_serial or (start in (0, 1) and n >= (5 if is_first else _MANY))
    return is_first and not title and n >= _MANY and distinct > 0.9 and np.median(values) > _SERIAL


def _names_items(
    kind: Kind, distinct: float, n: int, is_titled: bool, is_first: bool, is_typed: bool
) -> bool:
    """Whether text or codes are names, of which some may be repeated or missing."""
    if is_titled:
        return distinct > 0.5 or (is_first and kind is Kind.TEXT and n <= _MANY)
    if kind is Kind.CODES and (is_typed or not is_first):
        return False
    return distinct >= 0.9 if is_first else distinct >= 1 - 1 / n > 1 - 1 / _MANY


def _report(roles: Roles, titles: list[str], used: list[int], options: ReadOptions) -> None:
    def named(columns: list[int]) -> str:
        return listed([titles[k] for k in columns])

    read = {*roles.numbers, *roles.categories}
    notes = ((k, column.notice) for k, column in roles.columns.items() if k in read)
    roles.notices += [f"in the column {quoted(titles[k])}, {note}" for k, note in notes if note]
    if roles.categories and options.features != "gower":
        text, roles.categories = named(roles.categories), []
        gower = spelt("features", "gower")
        cause = f"columns of text, codes or dates are not used: {text}; {gower} uses them"
        if options.columns or not roles.numbers:
            raise InputError(cause)
        roles.notices.append(cause)
    if not (features := sorted(roles.numbers + roles.categories)):
        way = f"; if they name nothing, use {spelt('names', NOTHING)}"
        raise InputError(f"has no column of features, only {named(used)}{way}")
    parts = [f"the features are {named(features)}"]
    if roles.names is not None:
        parts.append(f"the names are in {named([roles.names])}")
    if unused := [k for k in used if k not in read and k != roles.names]:
        parts.append(f"not used: {named(unused)}")
    way = f"for others, give {spelt('columns')}, {spelt('ignore')} or {spelt('names')}"
    roles.notices.append("; ".join(parts if options.columns else [*parts, way]))
