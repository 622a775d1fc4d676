"""Reads who is selected in the table that `mmdp solve --table` writes, even once it is edited."""

import csv
import io
import re
from collections.abc import Collection
from pathlib import Path

from mmdp.core.errors import InputError
from mmdp.core.files import WORKBOOK_SUFFIXES
from mmdp.formats.containers.numbers import quoted
from mmdp.formats.containers.text import read_text

_HEADER = re.compile(
    r'(?:sep=.\n)?(?:.*[,;\t])?"?element"?([,;\t])(?:.*\1)?"?selected"?(?:\1|$)', re.M
)
_YES, _NO = ("true", "1", "yes", "x"), ("false", "0", "no", "")


def selection_text(path: str | Path) -> str:
    """The text of a file, or a workbook's table with tabs between its cells."""
    if Path(path).suffix.lower() not in WORKBOOK_SUFFIXES or _is_json(Path(path)):
        return read_text(path)
    from mmdp.formats.records import read_records

    records = read_records(path)
    rows = (row.cells for row in (records.header, *records.rows))
    csv.writer(text := io.StringIO(), delimiter="\t", lineterminator="\n").writerows(rows)
    return text.getvalue()


def members_in_table(text: str, known: Collection[str]) -> list[list[tuple[str, int | None]]]:
    """The names and lines of each subset's members, or no subset if this is not such a table."""
    if not (header := _HEADER.match(text)):
        return []
    rows = csv.reader(io.StringIO(text), delimiter=header[1])
    titles = next(row for row in rows if "element" in row)
    subsets: dict[str, list[tuple[str, int | None]]] = {}
    for row in filter(any, rows):
        cells = dict(zip(titles, row, strict=False))
        name, answer = cells.get("element", ""), cells.get("selected", "").strip().lower()
        if answer not in _YES + _NO:
            cause = f"'selected' is True or False, not {quoted(cells['selected'])}"
            raise InputError(cause, line=rows.line_num)
        if answer in _YES:  # an apostrophe keeps a name such as =x from being a formula
            mention = name if name in known else name.removeprefix("'"), rows.line_num
            subsets.setdefault(cells.get("subset") or "1", []).append(mention)
    return [subsets[key] for key in sorted(subsets, key=lambda key: (len(key), key))] or [[]]


def _is_json(path: Path) -> bool:
    """`--out` writes JSON whatever the file is called."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(1) == b"{"
