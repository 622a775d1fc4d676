"""Makes one DataFrame of a table of items. Plain numbers are parsed, and the rest stays text."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from io import BytesIO
from itertools import chain, zip_longest
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mmdp.core.capacity import require_bytes
from mmdp.core.errors import InputError
from mmdp.formats.containers.delimited import count_lines
from mmdp.formats.containers.delimiters import SPACES
from mmdp.formats.containers.numbers import NumberStyle, listed, quoted
from mmdp.formats.containers.table import Block, Table
from mmdp.formats.items.header import IDENTIFYING, find_titles, positions
from mmdp.formats.items.kinds import GAPS
from mmdp.formats.layouts.labels import clean_name
from mmdp.formats.options import ReadOptions
from mmdp.formats.sections.splitting import Sections

_WHOLE = re.compile(r"[-+]?(0\d?|[1-9]\d{0,14})")
_NUMBER = re.compile(
    rf"{_WHOLE.pattern}|[-+]?(\d*[.,]\d*(?<![.,])|\d+\.|\d+(?=[eE]))([eE][-+]?\d+)?"
)
_JOINED_CHARACTERS, _FEWEST_FOR_PANDAS = 2**22, 200
_STRIP = np.frompyfunc(str.strip, 1, 1)
# From pandas 3.1 on, that is the default.
_EXACT: Any = {"float_precision": "round_trip"} if pd.__version__ < "3.1" else {}

Part = tuple[NDArray, NDArray[np.float64], NDArray]  # some rows' lines, numbers and text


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
    table, start = sections.table, sections.body[0].line
    head = chain(
        zip_longest(*(row.cells for row in sections.body), fillvalue=""), [()] * len(titles)
    )
    cells = [set(column) - GAPS for _, column in zip(titles, head, strict=False)]
    is_number = np.array([all(map(_NUMBER.fullmatch, column)) for column in cells])
    is_number &= [not IDENTIFYING.fullmatch(x) and x != options.groups for x in titles]
    is_number[positions([options.names, *options.categorical], titles, sections.margin)] = False
    while (part := _read(table, start, is_number)) is None:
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


def _read(table: Table, start: int, is_number: NDArray[np.bool_]) -> Part | None:
    """All the rows, or None once columns that hold text have been taken out of `is_number`."""
    numbers, lines, texts = np.empty((0, int(is_number.sum()))), [], []
    for blocks in _joined(table.blocks(start)):
        part = _by_pandas(blocks, table, is_number) or _by_rows(blocks, table, is_number)
        if part is None:
            return None
        count = len(numbers) + len(part[0])
        require_bytes(count * len(is_number) * 16, f"more than {count:,} items")
        numbers.resize((count, numbers.shape[1]), refcheck=False)  # in place, with no second copy
        numbers[count - len(part[0]) :] = part[1]
        lines.append(part[0])
        texts.append(part[2])
    return np.concatenate(lines), numbers, np.concatenate(texts)


def _joined(blocks: Iterator[Block]) -> Iterator[list[Block]]:
    """Runs of blocks that are long enough to be worth a call of pandas."""
    run: list[Block] = []
    for block in blocks:
        if run and (not block.text or sum(len(x.text) for x in run) > _JOINED_CHARACTERS):
            yield run
            run = []
        run.append(block)
    yield run


def _by_pandas(blocks: list[Block], table: Table, is_number: NDArray[np.bool_]) -> Part | None:
    """Plain lines of text, or None if any needs a closer look."""
    text, numeric = "".join(block.text for block in blocks), np.flatnonzero(is_number).tolist()
    has_comments = any(mark in text and f"\n{mark}" in f"\n{text}" for mark in "#%/")
    if not blocks[0].text or has_comments or (count := count_lines(text)) < _FEWEST_FOR_PANDAS:
        return None
    gaps: Any = dict.fromkeys(numeric, GAPS)
    try:
        frame: Any = pd.read_csv(
            BytesIO(text.encode()),
            sep=r"\s+" if table.delimiter == SPACES else table.delimiter,
            names=range(len(is_number)),
            dtype={k: np.float64 if x else object for k, x in enumerate(is_number)},
            na_values=gaps,
            keep_default_na=False,
            decimal=table.numbers.decimal or ".",
            skipinitialspace=table.delimiter != "\t",
            **_EXACT,
        )
    except ValueError:
        return None
    numbers = frame[numeric].to_numpy(np.float64)
    texts: Any = _STRIP(frame.drop(columns=numeric).to_numpy(object, na_value=""))
    has_blank_row = (np.isnan(numbers[~texts.astype(bool).any(axis=1)]).all(axis=1)).any()
    is_plain = frame.index.equals(pd.RangeIndex(count)) and not has_blank_row
    return (blocks[0].line + np.arange(count), numbers, texts) if is_plain else None


def _by_rows(blocks: list[Block], table: Table, is_number: NDArray[np.bool_]) -> Part | None:
    rows, width = [row for block in blocks for row in block.rows], len(is_number)
    cells = np.full((len(rows), width), "", object)
    for padded, row in zip(cells, rows, strict=True):
        if len(row.cells) > width:
            cause = f"has {len(row.cells):,} columns, where {width:,} are expected: "
            extra = listed([cell for cell in row.cells[width:] if cell])
            raise InputError(cause + extra, line=row.line, column=table.column_name(width))
        padded[: len(row.cells)] = row.cells
    if (numbers := _numbers(cells[:, is_number], table.numbers)) is None:
        for k in np.flatnonzero(is_number):
            is_number[k] = _numbers(cells[:, k], table.numbers) is not None
        return None
    return np.array([row.line for row in rows], np.int64), numbers, cells[:, ~is_number]


def _numbers(cells: NDArray, style: NumberStyle) -> NDArray[np.float64] | None:
    values = np.full(cells.shape, np.nan)
    is_given = ~np.frompyfunc(GAPS.__contains__, 1, 1)(cells).astype(bool)
    try:
        values[is_given] = style.values(cells[is_given].tolist(), 0)
    except InputError:
        return None
    return None if np.isinf(values).any() else values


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
