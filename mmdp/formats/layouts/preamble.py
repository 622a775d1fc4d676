"""What may stand above the distances: titles, and a line that gives the number of elements."""

from typing import NamedTuple

from mmdp.core.capacity import BYTES_AN_ENTRY, require_network_room, require_room
from mmdp.core.errors import InputError, spelt
from mmdp.formats.containers.numbers import listed, whole_number
from mmdp.formats.containers.table import Row, Table
from mmdp.formats.layouts.raw import Raw
from mmdp.formats.notices import STATED_SIZE

MAX_PREAMBLE_ROWS = 20


class Size(NamedTuple):
    """A line `n` or `n m`."""

    line: int
    n: int
    m: int | None = None

    def require_room(self, is_full: bool = True) -> None:
        """Raise unless n is a possible size that fits in memory, in full or as a network."""
        if self.n < 2:
            cause = f"is too short for data, and {self.n} cannot be the number of elements"
            raise InputError(cause, line=self.line)
        if is_full:
            require_room(self.n, BYTES_AN_ENTRY, line=self.line)
        else:
            require_network_room(self.n, 0, self.line)

    def state_subset_size(self, raw: Raw) -> None:
        """Take m for the size of the subset, as MDPLIB means it."""
        if self.m is not None and 2 <= self.m <= self.n:
            raw.stated_size = self.m
            way = f"which holds only with {spelt('size', 'stated')}"
            raw.notices.append(f"{STATED_SIZE}, {self.m} on line {self.line}, {way}")
        elif self.m is not None:
            raw.notices.append(f"the {self.m} on line {self.line} is ignored")


def size_in(row: Row) -> Size | None:
    """The size that `row` gives, if it is just one or two whole numbers."""
    cells = row.filled
    if len(cells) > 2:
        return None
    numbers = [number for number in map(whole_number, cells) if number is not None]
    return Size(row.line, *numbers) if len(numbers) == len(cells) else None


def declared_layout(table: Table) -> str | None:
    """The layout that the file's first line declares, and so the only one that it can be in."""
    if table.banner.lstrip().lower().startswith("%%matrixmarket"):
        return "matrix-market"
    keywords = (row.cells[0].lower().partition(" ")[0] for row in table.head[:2])
    return "pajek" if "*vertices" in keywords else None


def skipped(rows: list[Row], role: str = "a title") -> list[str]:
    """The notice for rows that were passed over, so that none is dropped silently."""
    if not rows:
        return []
    first, last = rows[0].line, rows[-1].line
    lines = f"line {first} is" if first == last else f"lines {first} to {last} are"
    return [f"{lines} taken for {role}: {listed([' '.join(row.filled) for row in rows])}"]
