"""Reads the numbers in cells, with decimal points or commas and grouped thousands."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from mmdp.core.errors import InputError
from mmdp.formats.containers.floats import plain_numbers

# In a matrix that is being read, NaN is a cell left empty and infinity a cell with no usable value.
EMPTY = math.nan
NOT_FINITE = math.inf

_LISTED = 8
_MINUS_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑‒", "-"))
SHEET_ERROR = re.compile(r"#(DIV/0!|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|ERROR!)|Err:\d+")
_NO_VALUE = re.compile(r"[+-]?(nan|inf|infinity|∞)|<?na>?|#?n/a|null|none|-+|x|\?", re.IGNORECASE)
PLAIN = re.compile(r"[+-]?(\d+([.,]\d+|\.)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<gap>[,.'’])\d{3}((?P=gap)\d{3})*((?!(?P=gap))[.,]\d+)?", re.ASCII
)
_WIDE_GAP = re.compile(r"(?<=\d)[\u00a0\u202f\u2009](?=\d{3}(?!\d))")
_FORTRAN = re.compile(r"^([+-]?\d*[.,]\d*)[dD]([+-]?\d+)$")
_DRESSED = re.compile(
    r"[$€£¥]?\s*(?P<open>\()?(?P<sign>[-+−]?)[$€£¥]?\s*(?P<number>[-−]?[\d.,'’\s]*\d)"
    r"\s*(?:(?P<percent>%)|[$€£¥])?(?P<close>\))?"
)
_COMMAS_GROUP = re.compile(r"-?([$£]\d{1,3}|\d{1,3},\d{3})(,\d{3})+")  # $4,000 or 1,234,567
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")  # 1,234: about one, or a thousand?


class CellError(InputError):
    """An error in the cell that holds `text`. `Table.located` finds its column."""

    text = ""

    @classmethod
    def at(cls, text: str, line: int, fault: str) -> "CellError":
        """The error that quotes the cell, and then says what is wrong with it."""
        error = cls(f"{quoted(text) if text else 'the cell'} {fault}", line=line)
        error.text = text
        return error


def join_thousands(text: str) -> str:
    """`text` without the no-break spaces that group thousands."""
    return text if text.isascii() else _WIDE_GAP.sub("", text)


def _bare_spelling(cell: str) -> str | None:
    """`cell` in ASCII without grouping, or None if it is no number. 1,234 stays as it is."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", join_thousands(cell)).translate(_MINUS_SIGNS)
    if PLAIN.fullmatch(cell):
        return cell
    grouped = _GROUPED.fullmatch(cell)
    return cell.replace(grouped["gap"], "") if grouped else None


@lru_cache(2**13)
def _spelling(cell: str) -> str | None:
    """The same, and also the number for 80%, (3.85), $5 or 1.5D-01."""
    if spelling := _bare_spelling(cell) or _bare_spelling(_FORTRAN.sub(r"\1e\2", cell)):
        return spelling
    parts = _DRESSED.fullmatch(cell)
    if not parts or bool(parts["open"]) != bool(parts["close"]):
        return None
    spelling = _bare_spelling(("-" if parts["open"] else parts["sign"]) + parts["number"])
    if not spelling or not parts["percent"]:
        return spelling
    return None if "," in spelling and _EITHER_WAY.fullmatch(spelling) else spelling + "e-2"


def is_number(cell: str) -> bool:
    """Whether `cell` spells a number."""
    return _spelling(cell) is not None


@lru_cache(2**13)
def is_word(cell: str) -> bool:
    """Whether `cell` is text: not a number, not empty, and not a mark such as NA or #NUM!."""
    is_mark = _NO_VALUE.fullmatch(cell.translate(_MINUS_SIGNS)) or SHEET_ERROR.fullmatch(cell)
    return bool(cell) and not is_number(cell) and not is_mark


def is_zero_padded(cell: str) -> bool:
    """Whether `cell` is like 007: a name, though it is all digits."""
    return len(cell) > 1 and cell[0] == "0" and cell.isdigit()


def whole_number(cell: str) -> int | None:
    """The value of `12`, `12.0` or `1.2e+01`; None unless it is whole and not negative."""
    spelling = _bare_spelling(cell)
    value = float(spelling.replace(",", ".")) if spelling else -1.0
    return int(value) if value >= 0 and value.is_integer() else None


def quoted(cell: object) -> str:
    """A cell or a label as messages show it."""
    text = str(cell)
    return f"'{text[:40]}…'" if len(text) > 40 else f"'{text}'"


def listed(cells: Sequence[object]) -> str:
    """The first few of these, quoted, and the number of the rest."""
    rest = f" and {len(cells) - _LISTED:,} more" if len(cells) > _LISTED else ""
    return ", ".join(map(quoted, cells[:_LISTED])) + rest


@dataclass(frozen=True)
class NumberStyle:
    """The decimal mark of a file: ".", "," or None if the file does not show it."""

    decimal: str | None
    notices: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, cells: Iterable[str], notices: set[str]) -> "NumberStyle":
        """The style shown by those of `cells` that can be read in only one way."""
        cells = {cell for cell in cells if not cell.isdigit()}
        clear = "".join(
            x for x in filter(None, map(_spelling, cells)) if not _EITHER_WAY.fullmatch(x)
        )
        clear += "." * any(map(_COMMAS_GROUP.fullmatch, cells))
        marks = [mark for mark in ".," if mark in clear]
        return cls(marks[0] if len(marks) == 1 else None, notices)

    def value(self, cell: str, line: int) -> float:
        """The number in `cell`, or EMPTY, or NOT_FINITE."""
        spelling = _spelling(cell)
        if spelling is None:
            if is_word(cell) or SHEET_ERROR.fullmatch(cell):
                raise CellError.at(cell, line, "is not a number")
            return NOT_FINITE if cell else EMPTY
        if spelling != cell and not _bare_spelling(cell):
            self.notices.add("cells such as 80%, $5 and (3.85) are read as 0.8, 5 and −3.85")
        if unclear := _EITHER_WAY.fullmatch(spelling):
            if (unclear[1], self.decimal) == (",", "."):
                return float(spelling.replace(",", ""))
            if unclear[1] != (self.decimal or "."):
                clear = f"{spelling.replace(unclear[1], '')} or {spelling}0"
                fault = f"may have decimals or thousands; write it as {clear}"
                raise CellError.at(cell, line, fault)
        return float(spelling.replace(",", "."))

    def finite(self, cell: str, line: int) -> float:
        """The number in a cell that must hold one."""
        value = self.value(cell, line)
        if not math.isfinite(value):
            raise CellError.at(cell, line, "is not a finite number" if cell else "is empty")
        return value

    def values(self, cells: list[str], line: int) -> NDArray[np.float64]:
        """`value` of every cell, quickly where all are plain numbers."""
        text = self.with_points("\n".join(cells))
        if cells and text is not None and "_" not in text:
            if (values := plain_numbers(text, "\n")) is not None:
                return values
            try:
                values = np.array(text.split("\n") if self.decimal == "," else cells, np.float64)
            except ValueError:
                pass
            else:
                return np.where(np.isfinite(values), values, NOT_FINITE)
        return np.array([self.value(cell, line) if cell else EMPTY for cell in cells], np.float64)

    def with_points(self, text: str) -> str | None:
        """`text` with decimal points, or None if that takes a look at each cell."""
        if self.decimal != ",":
            return text
        return None if "." in text else text.replace(",", ".")
