"""The names of elements: cleaning them, and matching a matrix's columns to its rows."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mmdp.core.errors import InputError, did_you_mean, spelt
from mmdp.core.instance import Label
from mmdp.formats.containers.numbers import is_zero_padded, listed, quoted, whole_number
from mmdp.formats.options import NOTHING

FORMULA_SIGNS = tuple("=+-@")  # an apostrophe before these keeps a name text in a spreadsheet
_MOST_COMPARED = 10_000  # names, for a suggestion
_INTEGER = re.compile(r"0|[1-9][0-9]{0,17}")
_R_COLUMN = re.compile(r"[VX](?=\d+$)")


def clean_name(cell: str) -> str:
    """`cell` with accents composed, so that names that look alike are alike."""
    if cell.startswith("'") and cell[1:].startswith(FORMULA_SIGNS):
        cell = cell[1:]
    return unicodedata.normalize("NFC", cell)


def as_labels(names: Sequence[str]) -> list[Label]:
    """Integers if every name is one as written (7, but not 007), and otherwise the names."""
    if all(map(_INTEGER.fullmatch, names)):
        return [int(name) for name in names]
    return list(names)


def as_label(name: object) -> Label:
    """The label for a DataFrame's index value or a graph's node."""
    return int(name) if isinstance(name, int | np.integer) else str(name)


def kept_positions(names: list[str], ignore: Sequence[str]) -> NDArray[np.intp]:
    """The positions of the names that are not to be ignored. Raises for an unknown one."""
    unwanted = set(map(clean_name, ignore))
    if unknown := sorted(unwanted.difference(names, [NOTHING])):
        hint = did_you_mean(unknown[0], names[:_MOST_COMPARED])
        raise InputError(f"{spelt('ignore')}: no row or column is named {quoted(unknown[0])}{hint}")
    return np.flatnonzero([name not in unwanted for name in names])


def look_alikes(names: Sequence[str]) -> list[str]:
    """The notice for names that differ only in case, spacing, a final stop or a letter's form."""
    folded = (unicodedata.normalize("NFKC", name).casefold().rstrip(".,") for name in names)
    keys = [" ".join(name.split()) for name in folded]
    if len(set(keys)) == len(keys):
        return []
    uses = Counter(keys)
    alike = sorted((key, name) for key, name in zip(keys, names, strict=True) if uses[key] > 1)
    shown = [repr(name)[1:-1] for _, name in alike]  # which spells out a no-break space
    return [f"names that look alike are kept apart: {listed(shown)}"]


def merely_counts(names: Sequence[str]) -> bool:
    """Whether these are positions, not names: 0, 1, … or 1, 2, … or R's V1, V2, …"""
    if any(map(is_zero_padded, names)):
        return False
    numbers = [whole_number(_R_COLUMN.sub("", name)) for name in names]
    return any(numbers == list(range(first, first + len(names))) for first in (0, 1))


def require_distinct(names: Sequence[str], lines: Sequence[int | None]) -> None:
    """Raise unless every name is there and occurs once."""
    seen = set()
    for name, line in zip(names, lines, strict=True):
        if not name:
            raise InputError("an element has no name", line=line)
        if name in seen:
            raise InputError(f"two elements are named {quoted(name)}", line=line)
        seen.add(name)


def match_columns(
    rows: list[str], columns: list[str], line: int | None, notices: list[str]
) -> tuple[list[str], list[int] | None]:
    """The elements' names, and which column belongs to each row unless they are in order."""
    for key in (str, str.casefold, _as_r_keeps_it):
        position = {key(name): k for k, name in enumerate(columns)}
        if len(position) == len(rows) and position.keys() == set(map(key, rows)):
            order = [position[key(name)] for name in rows]
            return rows, None if order == sorted(order) else order
    if merely_counts(columns):
        return rows, None
    if merely_counts(rows):
        return columns, None
    if not set(rows).isdisjoint(columns):
        raise unmatched(rows, columns, line)
    notices.append("columns are named unlike the rows, and were taken in the rows' order")
    return rows, None


def unmatched(rows: list[str], columns: list[str], line: int | None) -> InputError:
    """The error for a matrix with names that stand on one side only."""
    sides = (("column", columns, "row", set(rows)), ("row", rows, "column", set(columns)))
    causes, strangers = [], []
    for side, names, other_side, others in sides:
        if lone := [name for name in names if name not in others]:
            causes.append(f"{side} {listed(lone)} has no {other_side} of that name")
            strangers += lone
    fault = "misspelt" if len(causes) == 2 else "lost"
    way = f"If nothing is {fault}, leave out what is no element: {spelt('ignore', strangers[0])}"
    return InputError(f"{', and '.join(causes)}. {way}", line=line)


def _as_r_keeps_it(name: str) -> str:
    """What survives `make.names`, which turns 007 into X007 and New York into New.York."""
    return re.sub(r"^X(?![^\W\d_])|\W", "", name).casefold()
