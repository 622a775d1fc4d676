"""Makes one DataFrame of a table of items. Plain numbers are parsed, and the rest stays text."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import chain, zip_longest

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mmdp.core.errors import InputError
from mmdp.formats.containers.numbers import NumberStyle, quoted
from mmdp.formats.items.header import IDENTIFYING, find_titles, positions
from mmdp.formats.items.kinds import GAPS
from mmdp.formats.items.parsing import parse
from mmdp.formats.layouts.labels import clean_name
from mmdp.formats.options import ReadOptions
from mmdp.formats.sections.splitting import Sections

_WHOLE = re.compile(r"[-+]?(0\d?|[1-9]\d{0,14})")
_NUMBER = re.compile(
    rf"{_WHOLE.pattern}|[-+]?(\d*[.,]\d*(?<![.,])|\d+\.|\d+(?=[eE]))([eE][-+]?\d+)?"
)
_SERIAL, _FEWEST_SERIAL = re.compile(r"0|[1-9]\d{0,11}"), 100


@dataclass
class ItemTable:
    """`titles` are empty where the source has none. `place` says where a cell is, in an error."""

    frame: pd.DataFrame
    titles: list[str]
    place: Callable[[int, int, str], InputError]
    first_number: int = 1
    has_index: bool = False  # whether the first column is a DataFrame's index
    is_typed: bool = True  # whether its source has types, so that digits in text are meant so
    margin: int = 0
    style: NumberStyle = field(default_factory=lambda: NumberStyle("."))


def of_frame(frame: pd.DataFrame, first_number: int) -> ItemTable:
    """An index that does more than count from 0 becomes the first column."""
    index, titles = frame.index, [clean_name(str(title)) for title in frame.columns]
    frame = frame.reset_index(drop=True)
    if has_index := not index.equals(frame.index):
        frame = pd.concat([pd.Series(index.to_flat_index()), frame], axis=1)
        titles.insert(0, str(index.name or ""))
    frame.columns = [title or f"column {k + 1}" for k, title in enumerate(titles)]

    def place(row: int, k: int, fault: str) -> InputError:
        return InputError(f"row {quoted(index[row])}: {quoted(frame.iat[row, k])} {fault}")

    return ItemTable(frame, titles, place, first_number, has_index)


def of_points(points: NDArray[np.float64]) -> ItemTable:
    """From rows of a point's number and its coordinates."""
    index = pd.Index(points[:, 0].astype(int), name="node")
    return of_frame(pd.DataFrame(points[:, 1:], index, list("xyz")[: points.shape[1] - 1]), 0)


def of_sections(sections: Sections, options: ReadOptions, first_number: int) -> ItemTable:
    """The first rows show which columns hold numbers. One that later has text is read again."""
    sections, titles = find_titles(sections, options)
    table = sections.table
    head = chain(
        zip_longest(*(row.cells for row in sections.body), fillvalue=""), [()] * len(titles)
    )
    cells = [set(column) - GAPS for _, column in zip(titles, head, strict=False)]
    is_number = np.array([all(map(_NUMBER.fullmatch, column)) for column in cells])
    for k, title in enumerate(titles):  # codes keep their spelling
        if title == options.groups or IDENTIFYING.fullmatch(title):
            is_number[k] &= title != options.groups and _are_serial(cells[k], len(sections.body))
    is_number[positions([options.names, *options.categorical], titles, sections.margin)] = False
    while (part := parse(table, sections.body, is_number)) is None:
        pass
    lines, numbers, texts = part
    is_whole = np.array([all(map(_WHOLE.fullmatch, column)) for column in cells])
    frame = _frame(numbers, texts, is_number, is_whole[is_number])
    frame.columns = [title or f"column {table.column_name(k)}" for k, title in enumerate(titles)]

    def place(row: int, k: int, fault: str) -> InputError:
        line, cells, _ = next(table.rows(int(lines[row])))
        cell = quoted(cells[k]) if any(cells[k : k + 1]) else "the empty cell"
        return InputError(f"{cell} {fault}", line=line, column=table.column_name(k))

    return ItemTable(
        frame, titles, place, first_number, False, False, sections.margin, table.numbers
    )


def _are_serial(cells: set[str], rows: int) -> bool:
    """Whether these are plain numbers, one for each of many rows, and so lose nothing as such."""
    return len(cells) == rows > _FEWEST_SERIAL and all(map(_SERIAL.fullmatch, cells))


def _frame(numbers: NDArray, texts: NDArray, is_number: NDArray, is_whole: NDArray) -> pd.DataFrame:
    """Its floats stay in `numbers`, where the features share them. Whole numbers stay whole."""
    numeric, some = np.flatnonzero(is_number), numbers[:, is_whole]
    is_exact = ((some == np.rint(some)) & (np.abs(some) < 2**53)) | np.isnan(some)
    is_whole[is_whole] = is_exact.all(axis=0)
    wholes = pd.DataFrame(numbers[:, is_whole], columns=numeric[is_whole], copy=False)
    has_gaps = wholes.isna().any().to_numpy()
    texts[texts == ""] = None
    parts = [
        pd.DataFrame(numbers, columns=numeric, copy=False).loc[:, ~is_whole],
        wholes.loc[:, ~has_gaps].astype(np.int64),
        wholes.loc[:, has_gaps].astype("Int64"),
        pd.DataFrame(texts, columns=np.flatnonzero(~is_number), dtype=object),
    ]
    return pd.concat(parts, axis=1).sort_index(axis=1)
