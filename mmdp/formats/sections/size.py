"""The line above the distances that gives the number of elements."""

from typing import NamedTuple

from mmdp.core.capacity import BYTES_AN_ENTRY, require_network_room, require_room
from mmdp.core.errors import InputError
from mmdp.formats.containers.numbers import is_word, whole_number
from mmdp.formats.containers.table import Row


class Size(NamedTuple):
    """A line `n` or `n m`."""

    line: int
    n: int
    m: int | None = None

    def require_room(self, is_full: bool = True) -> None:
        """Raise unless n is a possible size that fits in memory, in full or as a network."""
        if self.n < 2:
            raise InputError(f"{self.n} cannot be the number of elements", line=self.line)
        if is_full:
            require_room(self.n, BYTES_AN_ENTRY, line=self.line)
        else:
            require_network_room(self.n, 0, self.line)


def size_in(row: Row) -> Size | None:
    """The size that `row` would give, if it is just one or two whole numbers."""
    cells = row.filled
    if len(cells) > 2:
        return None
    numbers = [number for number in map(whole_number, cells) if number is not None]
    return Size(row.line, *numbers) if len(numbers) == len(cells) else None


def gives_size(row: Row, below: list[Row]) -> bool:
    """Whether `row` is a size, and not the short first row of the rows `below`."""
    size, lengths = size_in(row), [len(other.filled) for other in below[:3]]
    if size is None or size.n < 2 or not below:
        return False
    if any(map(is_word, below[0].cells[:50])):
        return True
    if row.margin > below[0].margin:
        return False
    if size.m is None:  # or else it is the tip of a lower triangle
        return not (lengths[:2] == [2, 3] or (lengths == [2] and size.n != 3))
    if lengths[0] == 2:  # in a list of two columns, only counting its rows can tell
        return lengths == [2, 1]
    are_names = sorted(row.filled) == sorted(other.filled[0] for other in below[:3])
    return not are_names and lengths != [1] and lengths[:2] != [3, 4]
