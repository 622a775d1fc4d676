"""Tells what a column holds, and gives its values as numbers or as codes."""

import re
import warnings
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.types import infer_dtype

from mmdp.core.errors import InputError
from mmdp.formats.containers.numbers import SHEET_ERROR, NumberStyle, is_number, is_word
from mmdp.formats.layouts.labels import look_alikes

GAPS = frozenset(("", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "?"))
_NO_NUMBER = re.compile(r"\.+|_+|\*+|unknown|missing|n\.[ad]\.?|not (available|applicable)", re.I)
_TRUTHS = {"true": "1", "false": "0"}
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = re.compile(
    r"((?P<iso>[12]\d{3}(-[01]\d|[-/][01]?\d[-/][0-3]?\d))"
    r"|(?P<first>[0-3]?\d)(?P<mark>[-/.])(?P<second>[0-3]?\d)(?P=mark)(\d\d){1,2}"
    rf"|\d\d?\.?[- ]{_MONTH}[- ](\d\d){{1,2}}|{_MONTH} (\d\d?,? )?\d{{4}})([T ]\d\d?:\d\d.*)?",
    re.IGNORECASE,
)
_SAMPLED_CELLS, _MOST_CATEGORIES = 400, 10_000
_FEWEST_CODES = 0.1  # words that are a smaller share of a column of numbers are faults


class Kind(Enum):
    """What a column holds. Only Gower's distance takes more than numbers."""

    NUMBERS = auto()
    DATES = auto()
    RANKS = auto()  # ordered categories
    TEXT = auto()
    CODES = auto()  # numbers that are no quantities


class Column(NamedTuple):
    """A value is NaN for a gap, and infinite for a faulty cell. Equal text has equal values."""

    kind: Kind
    values: NDArray[np.float64]
    notice: str = ""


def as_text(column: pd.Series) -> list[str]:
    """The cells as they are spelt, and "" where there is none."""
    cells = column.to_numpy(object, na_value="")
    if column.dtype.kind == "f":
        return [str(x).removesuffix(".0") for x in cells]
    return list(map(str.strip, map(str, cells.tolist())))


def typed(
    column: pd.Series, style: NumberStyle, is_coded: bool, takes_text: bool, is_typed: bool
) -> Column:
    """`is_coded` says that any numbers are codes, and `takes_text` that the metric can use them."""
    dtype = column.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        ranks = np.where(column.isna(), np.nan, column.cat.codes)
        return Column(Kind.RANKS if dtype.ordered and not is_coded else Kind.CODES, ranks)
    if dtype.kind in "mM" and not is_coded:
        return Column(Kind.DATES, _days(column))
    if dtype.kind in "biuf" and not is_coded:
        return Column(Kind.NUMBERS, column.to_numpy(np.float64, na_value=np.nan))
    if dtype.kind in "iu":
        return Column(Kind.CODES, np.asarray(column.rank(method="dense").astype(float)))
    codes, distinct = pd.factorize(np.array(as_text(column), object))
    cells, counts = distinct.tolist(), np.bincount(codes)
    values = np.where(pd.Index(distinct, dtype=object).isin(GAPS), np.nan, np.arange(len(cells)))
    values[[k for k, x in enumerate(cells) if x[:1] in "#E" and SHEET_ERROR.fullmatch(x)]] = np.inf
    given = np.flatnonzero(np.isfinite(values))
    kind, notice = Kind.CODES if is_coded else Kind.TEXT, ""
    sample = given[:: len(given) // _SAMPLED_CELLS + 1]
    numbers, dates, words = (
        sum(counts[k] for k in sample if test(cells[k]))
        for test in (_is_number, _DATE.fullmatch, _is_word)
    )
    cells, counts = [cells[k] for k in given], counts[given]
    if is_coded or not cells:
        pass
    elif 2 * dates > numbers + words:
        kind, (values[given], notice) = Kind.DATES, _dates(cells)
    elif numbers >= max(words, 1):
        quantities = np.array([_number(cell, style) for cell in cells])
        strays = sum(counts[k] for k in np.flatnonzero(np.isinf(quantities)) if is_word(cells[k]))
        are_whole = not (quantities[np.isfinite(quantities)] % 1).any()
        is_padded = any(len(x) > 2 and x[0] == "0" and x.isdecimal() for x in cells)
        is_padded |= is_typed and all(map(str.isdecimal, cells)) and infer_dtype(column) == "string"
        if are_whole and (
            is_padded or (strays > _FEWEST_CODES * counts.sum() and strays > (not takes_text))
        ):
            kind, notice = Kind.CODES, "numbers are taken for codes"
        else:
            kind, values[given] = Kind.NUMBERS, quantities
    if kind is Kind.TEXT and takes_text and len(cells) <= _MOST_CATEGORIES:
        notice = "".join(look_alikes(cells))
    return Column(kind, values[codes], notice)


def _is_number(cell: str) -> bool:
    return is_number(_TRUTHS.get(cell.lower(), cell))


def _is_word(cell: str) -> bool:
    return is_word(_TRUTHS.get(cell.lower(), cell)) and not _NO_NUMBER.fullmatch(cell)


def _number(cell: str, style: NumberStyle) -> float:
    if not (_is_number(cell) or _is_word(cell) or "inf" in cell.lower()):
        return np.nan
    try:
        return style.value(_TRUTHS.get(cell.lower(), cell), 0)
    except InputError:
        return np.inf


def _dates(cells: list[str]) -> tuple[NDArray[np.float64], str]:
    """The day comes first if a date shows that, or if dots part it from the month."""
    found = [_DATE.fullmatch(cell) for cell in cells]
    short = [date for date in found if date and date["first"]]
    is_day_first = any(int(date["first"]) > 12 or date["mark"] == "." for date in short)
    is_unclear = short and not is_day_first and all(int(date["second"]) <= 12 for date in short)
    shown: Any = pd.Series([date and date[0] for date in found], dtype=object)
    spelling = "ISO8601" if all(date["iso"] for date in found if date) else "mixed"
    with warnings.catch_warnings(action="ignore"):
        dates = pd.to_datetime(
            shown, errors="coerce", dayfirst=is_day_first, utc=True, format=spelling
        )
    days = np.where(dates.isna() & np.array(list(map(_is_word, cells))), np.inf, _days(dates))
    return days, "dates are read with the month first; write others as 2024-12-31" * bool(
        is_unclear
    )


def _days(times: pd.Series) -> NDArray[np.float64]:
    return ((times - times.min()) / pd.Timedelta(days=1)).to_numpy(np.float64, na_value=np.nan)
