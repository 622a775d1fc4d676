"""What the rows of a body have in common, by which any other row is judged."""

from collections import Counter

from mmdp.formats.containers.numbers import PLAIN, is_number, is_word, is_zero_padded, listed
from mmdp.formats.containers.table import Row

_SAMPLED_ROWS, _SAMPLED_CELLS = 200, 50


def is_name(cell: str) -> bool:
    """Whether `cell` is a word, or a code such as 007."""
    return is_word(cell) or is_zero_padded(cell)


def skipped(rows: list[Row], role: str = "a title") -> list[str]:
    """The notice for rows that were passed over, so that none is dropped silently."""
    if not rows:
        return []
    first, last = rows[0].line, rows[-1].line
    lines = f"line {first} is" if first == last else f"lines {first} to {last} are"
    return [f"{lines} taken for {role}: {listed([' '.join(row.filled) for row in rows])}"]


class Shape:
    """`width` is the usual number of cells, and `text` the columns that hold no numbers."""

    def __init__(self, rows: list[Row]) -> None:
        rows = rows[:_SAMPLED_ROWS]
        self.cells = Counter(cell for row in rows for cell in row.cells[:_SAMPLED_CELLS])
        numeric = [row for row in rows if any(map(is_number, row.cells[:_SAMPLED_CELLS]))]
        data = numeric if len(numeric) > len(rows) // 5 else rows
        widths = Counter(len(row.cells) for row in reversed(data))
        self.width, count = widths.most_common(1)[0]
        self.width = max(widths) if count == 1 and len(widths) > 2 else self.width  # a triangle
        self.is_rectangular = 2 * count > len(data) and count > 1
        lower = data[len(data) // 2 :]  # where titles are least likely
        self.text = {k for k in range(_SAMPLED_CELLS) if _is_text(filled_cells(lower, k))}

    def tally(self, row: Row) -> tuple[int, int]:
        """How many words and how many numbers the row has where the body has numbers."""
        cells = [x for k, x in enumerate(row.cells[:_SAMPLED_CELLS]) if k not in self.text]
        return sum(map(is_name, cells)), sum(is_number(x) and not is_name(x) for x in cells)

    def recurs(self, row: Row) -> bool:
        """Whether most of the row's text stands in other rows too, as that of a note does not."""
        cells = [x for k, x in enumerate(row.cells) if k in self.text and x]
        return len(cells) > 1 and 2 * sum(self.cells[x] > 1 for x in cells) >= len(cells)


def filled_cells(rows: list[Row], k: int) -> list[str]:
    """The cells of column k that are not empty."""
    return [row.cells[k] for row in rows if k < len(row.cells) and row.cells[k]]


def _is_text(column: list[str]) -> bool:
    """Among names, and with no plain number, 5% is a name too."""
    names = list(filter(is_name, column))
    numbers = [cell for cell in column if is_number(cell) and not is_name(cell)]
    if any(map(PLAIN.fullmatch, numbers)):
        return len(names) > len(numbers)
    return bool(column) and len(set(names)) >= len(set(numbers))
