"""Reads a file of published values: a line for each method on each instance."""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path

from mmdp.core.errors import InputError
from mmdp.experiment.store.manifest import QuotedValue
from mmdp.experiment.wording import list_names
from mmdp.formats.containers.numbers import NumberStyle, whole_number
from mmdp.formats.containers.table import Row
from mmdp.formats.records import read_records

_COLUMNS = ("method", "instance", "size", "value", "total", "seconds")
_NO_FIGURE = {"", "-", "–", "—", "na", "n/a", "#n/a", "nan"}


@dataclass(frozen=True)
class Figure:
    """What a paper prints for a method on an instance, whose name is here in lower case."""

    line: int
    method: str
    instance: str
    size: int | None
    printed: QuotedValue
    is_total: bool


def read_figures(path: Path, notify: Callable[[str], None]) -> list[Figure]:
    """The file's figures. It is read as an instance's file is."""
    records = read_records(path)
    rows = [records.header, *records.rows]
    start = next((k for k, row in enumerate(rows) if _is_header(row)), None)
    if start is None:
        cause = "should start with the header method,instance,value, or with total for value"
        raise InputError(cause, path, records.header.line)
    header = _titles(rows[start])
    if twice := [name for name in _COLUMNS if header.count(name) > 1]:
        raise InputError(f"has two columns called {twice[0]}", path, rows[start].line)
    notices = [*records.notices, *(f"skipped line {row.line}" for row in rows[:start])]
    if unused := [name for name in header if name and name not in _COLUMNS]:
        notices.append(f"these columns are not used: {list_names(unused)}")
    for notice in notices:
        notify(f"{path}: {notice}")
    figures: dict[tuple[str, str, int | None], Figure] = {}
    for row in rows[start + 1 :]:
        try:
            new = _figure(row, header, records.numbers)
            if new and figures.setdefault((new.method, new.instance, new.size), new) is not new:
                raise InputError(f"{new.method} has a second value for {new.instance}")
        except InputError as error:
            raise InputError(error.cause, path, row.line) from None
    if not figures:
        raise InputError("holds no values", path)
    return _with_trailing_zeros(figures.values()) if records.is_workbook else list(figures.values())


def _with_trailing_zeros(figures: Collection[Figure]) -> list[Figure]:
    """A workbook holds 45.90 as 45.9. So give each figure the decimals that most have, at least."""
    counts = Counter(figure.printed.rounding for figure in figures)
    usual = min(counts, key=lambda rounding: (-counts[rounding], rounding))
    for figure in figures:
        figure.printed.rounding = min(figure.printed.rounding, usual)
    return list(figures)


def _titles(row: Row) -> list[str]:
    return [cell.lower() for cell in row.cells]


def _is_header(row: Row) -> bool:
    titles = set(_titles(row))
    return {"method", "instance"} <= titles and not titles.isdisjoint({"value", "total"})


def _figure(row: Row, header: list[str], numbers: NumberStyle) -> Figure | None:
    if any(row.cells[len(header) :]):
        raise InputError(f"has {len(row.cells)} cells, and the header has {len(header)}")
    texts = (" ".join(cell.split()) for cell in row.cells)  # also no-break spaces, from a PDF
    cells = dict.fromkeys(_COLUMNS, "") | dict(zip(header, texts, strict=False))
    if not cells["method"] or not cells["instance"]:
        raise InputError("needs a method and an instance")
    given = {key: cells[key] for key in _COLUMNS[2:] if cells[key].lower() not in _NO_FIGURE}
    figures = {}
    for key in given:
        try:
            figures[key] = numbers.finite(row.cells[header.index(key)], row.line)
        except InputError as error:
            raise InputError(f"{key} should be a number such as 1234.56: {error.cause}") from None
    size = whole_number(given["size"]) if "size" in given else None
    if "size" in given and (size or 0) < 2:
        raise InputError(f"size is a whole number of at least 2, not '{given['size']}'")
    key = "total" if "total" in given else "value"  # of the two, the total has more digits
    if key not in given:
        return None
    rounding = _last_place(given[key], figures[key]) / 2
    printed = QuotedValue(value=figures[key], rounding=rounding, seconds=figures.get("seconds"))
    name = cells["instance"].lower().removesuffix(".txt")
    return Figure(row.line, cells["method"], name, size, printed, key == "total")


def _last_place(cell: str, value: float) -> float:
    """What the last digit is worth, whichever marks stand between the digits."""
    digits = re.sub(r"\D", "", cell.lower().partition("e")[0])
    if not value:
        return 10.0 ** (1 - len(digits))
    return 10.0 ** round(math.log10(abs(value)) - math.log10(int(digits)))
