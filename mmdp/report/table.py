"""A table, apart from the format that it is written in."""

import math
import re
from dataclasses import dataclass, field, replace

import pandas as pd

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\u2028\u2029\ufffe\uffff]")


@dataclass(frozen=True)
class Table:
    """`formats` has a format for each column of numbers.

    People see the `shown` columns, or else all, and a CSV file has all. The lines in `bold` are the
    best. The columns in `groups` hold the same for many lines, and may be shown as their heading.
    Those in `spare` are left out where room is short.
    """

    title: str
    caption: str
    data: pd.DataFrame
    formats: dict[str, str]
    notes: list[str] = field(default_factory=list)
    shown: list[str] | None = None
    bold: list[int] = field(default_factory=list)
    groups: tuple[str, ...] = ()
    spare: tuple[str, ...] = ()

    @property
    def headers(self) -> list[str]:
        """The columns that people see."""
        return self.shown or list(self.data.columns)

    @property
    def numeric(self) -> list[bool]:
        """Which of them hold numbers."""
        return [header in self.formats for header in self.headers]

    def narrowed(self) -> "Table":
        """Without the spare columns, and the notes that say what they are."""
        shown = [name for name in self.headers if name not in self.spare]
        notes = [note for note in self.notes if note.partition(" is ")[0] not in self.spare]
        return replace(
            self, shown=shown, notes=notes, groups=tuple(g for g in self.groups if g in shown)
        )

    def cells(self) -> list[list[str]]:
        """The rows as text."""
        specs = [self.formats.get(header) for header in self.headers]
        return [
            [_cell(value, spec) for value, spec in zip(row, specs, strict=True)]
            for row in self.data[self.headers].itertuples(index=False)
        ]


def printable(text: str) -> str:
    """`text` on one line, with its control characters spelt out."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def _cell(value: str | float, spec: str | None) -> str:
    if isinstance(value, str):
        return printable(value)
    if math.isnan(value):
        return "–"
    if spec == "objective":  # six decimals, unless they would hide it or make it absurdly long
        spec = ".6f" if value == 0 or 1e-2 <= abs(value) < 1e12 else ".6e"
    if spec == "total":  # a whole number in full, as papers print it
        spec = ".12g"
        value = round(value, 4) if abs(value) > 1 else value
    return format(value, spec or "")
