"""Parses the rows of a table of items: by pandas where they are plain, and otherwise one by one."""

import re
from collections.abc import Iterator
from io import BytesIO
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mmdp.core.capacity import available_memory, require_bytes
from mmdp.core.errors import InputError
from mmdp.formats.containers.delimited import count_lines
from mmdp.formats.containers.delimiters import SPACES
from mmdp.formats.containers.numbers import NumberStyle, listed
from mmdp.formats.containers.table import Block, Row, Table
from mmdp.formats.items.kinds import GAPS

_JOINED_CHARACTERS, _FEWEST_FOR_PANDAS = 2**22, 200
_LARGE_FILE = 2**25  # bytes; in a smaller one, the threads of pandas only take memory
_BYTES_A_VALUE = 16
_COMMENT = re.compile(r"^[#%/]", re.MULTILINE)
# From pandas 3.1 on, that is the default.
_EXACT: Any = {"float_precision": "round_trip"} if pd.__version__ < "3.1" else {}
_STRIP: Any = np.frompyfunc(str.strip, 1, 1)


class Parsed(NamedTuple):
    """Some rows: their lines, their columns of numbers, and the others as text."""

    lines: NDArray
    numbers: NDArray[np.float64]
    texts: NDArray


def parse(table: Table, body: list[Row], is_number: NDArray[np.bool_]) -> Parsed | None:
    """All the rows, or None once columns that hold text have been taken out of `is_number`."""
    if whole := _whole_file(table, body, is_number):
        return whole
    numbers, lines, texts = np.empty((0, int(is_number.sum()))), [], []
    for blocks in _joined(table.blocks(body[0].line)):
        rows = (row for block in blocks for row in block.rows)
        part = _plain_text(blocks, table, is_number) or _by_rows(list(rows), table, is_number)
        if part is None:
            return None
        count = len(numbers) + len(part.lines)
        require_bytes(count * len(is_number) * _BYTES_A_VALUE, f"more than {count:,} items")
        numbers.resize((count, numbers.shape[1]), refcheck=False)  # in place, with no second copy
        numbers[count - len(part.lines) :] = part.numbers
        lines.append(part.lines)
        texts.append(part.texts)
    return Parsed(np.concatenate(lines), numbers, np.concatenate(texts))


def _whole_file(table: Table, body: list[Row], is_number: NDArray[np.bool_]) -> Parsed | None:
    """Given a path, pandas is twice as quick. It must start as we do, and end with no footnote."""
    size = table.file.stat().st_size if table.file and table.file.is_file() else 0
    if size < _LARGE_FILE or table.is_whole:
        return None
    head = _by_rows(body, table, is_number.copy())
    row_bytes = sum(len(cell) + 1 for row in body for cell in row.cells) / len(body)
    needed = size / row_bytes * len(is_number) * 3 * _BYTES_A_VALUE
    if not head or needed > available_memory():
        return None
    whole = _by_pandas(table.file, body[0].line - 1, body[0].line, table, is_number)
    if not whole or np.isnan(whole.numbers[-1]).all():
        return None
    pairs = zip(head, (part[: len(body)] for part in whole), strict=True)
    return whole if all(pd.DataFrame(a).equals(pd.DataFrame(b)) for a, b in pairs) else None


def _joined(blocks: Iterator[Block]) -> Iterator[list[Block]]:
    """Runs of blocks that are long enough to be worth a call of pandas."""
    run: list[Block] = []
    for block in blocks:
        if run and (not block.text or sum(len(x.text) for x in run) > _JOINED_CHARACTERS):
            yield run
            run = []
        run.append(block)
    yield run


def _plain_text(blocks: list[Block], table: Table, is_number: NDArray[np.bool_]) -> Parsed | None:
    text = "".join(block.text for block in blocks)
    if not blocks[0].text or count_lines(text) < _FEWEST_FOR_PANDAS:
        return None
    return _by_pandas(BytesIO(text.encode()), 0, blocks[0].line, table, is_number)


def _by_pandas(
    source: Any, skipped: int, line: int, table: Table, is_number: NDArray[np.bool_]
) -> Parsed | None:
    """A row for each line from `line` on, or None if any needs a closer look."""
    numeric = np.flatnonzero(is_number).tolist()
    gaps: Any = dict.fromkeys(numeric, GAPS)
    try:
        frame: Any = pd.read_csv(
            source,
            sep=r"\s+" if table.delimiter == SPACES else table.delimiter,
            names=range(len(is_number)),
            dtype={k: np.float64 if x else object for k, x in enumerate(is_number)},
            na_values=gaps,
            keep_default_na=False,
            decimal=table.numbers.decimal or ".",
            skipinitialspace=table.delimiter != "\t",
            skiprows=skipped,
            skip_blank_lines=False,
            compression=None,
            **_EXACT,
        )
    except ValueError:
        return None
    numbers = frame[numeric].to_numpy(np.float64)
    texts = _STRIP(frame.drop(columns=numeric).to_numpy(object, na_value=""))
    has_blank_row = (np.isnan(numbers).all(axis=1) & ~texts.astype(bool).any(axis=1)).any()
    has_comment = not is_number[0] and _COMMENT.search("\n".join(texts[:, 0]))
    joined = "".join(texts.ravel())
    if has_blank_row or has_comment or any(mark in joined for mark in "\n\r\ufeff\u200b"):
        return None
    is_aligned = frame.index.equals(pd.RangeIndex(len(frame)))  # or else a row is too long
    return Parsed(line + np.arange(len(frame)), numbers, texts) if is_aligned else None


def _by_rows(rows: list[Row], table: Table, is_number: NDArray[np.bool_]) -> Parsed | None:
    width = len(is_number)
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
    return Parsed(np.array([row.line for row in rows], np.int64), numbers, cells[:, ~is_number])


def _numbers(cells: NDArray, style: NumberStyle) -> NDArray[np.float64] | None:
    values = np.full(cells.shape, np.nan)
    is_given = ~np.frompyfunc(GAPS.__contains__, 1, 1)(cells).astype(bool)
    try:
        values[is_given] = style.values(cells[is_given].tolist(), 0)
    except InputError:
        return None
    return None if np.isinf(values).any() else values
