"""The errors that users see as one message, with no traceback, and how messages name options."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from os import PathLike
from typing import Literal

Interface = Literal["python", "command line", "config"]
_interface: ContextVar[Interface] = ContextVar("interface", default="python")


class MmdpError(Exception):
    """A run or a check failed."""


class InputError(MmdpError, ValueError):
    """Bad input. The message names the file, the line and the column, where there are any.

    `column` counts from 1, or is a spreadsheet's letters.
    """

    def __init__(
        self,
        cause: str,
        source: str | PathLike[str] | None = None,
        line: int | None = None,
        column: int | str | None = None,
    ) -> None:
        super().__init__(cause, source, line, column)
        self.cause = cause
        self.source = source
        self.line = line
        self.column = column

    def with_remarks(self, remarks: Iterable[str]) -> "InputError":
        """The same error, with each of these that it does not have yet on a line of its own."""
        cause = "\n  ".join([self.cause, *(x for x in remarks if x not in self.cause)])
        return InputError(cause, self.source, self.line, self.column)

    def __str__(self) -> str:
        place = [] if self.source is None else [str(self.source)]
        if isinstance(self.column, str):
            place.append(f"cell {self.column}{self.line}")
        elif self.line is not None:
            place.append(f"line {self.line}" + (f", column {self.column}" if self.column else ""))
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


@contextmanager
def options_from(interface: Interface) -> Iterator[None]:
    """Make `spelt` write options as this interface takes them. Outside, it writes Python's."""
    token = _interface.set(interface)
    try:
        yield
    finally:
        _interface.reset(token)


def spelt(option: str, value: object = None) -> str:
    """An option as the user would give it: `--min-size 3`, `min_size=3` or `min_size: 3`.

    With no value it is the bare name, and with True a switch that is on.
    """
    interface = _interface.get()
    name = "--" + option.replace("_", "-") if interface == "command line" else option
    if value is None:
        return name
    if interface == "python":
        return f'{name}="{value}"' if isinstance(value, str) else f"{name}={value}"
    if value is True:
        return f"{name}: true" if interface == "config" else name
    plain_signs = ",.-_/" if interface == "config" else ",.-_/:="
    is_bare = all(letter.isalnum() or letter in plain_signs for letter in str(value))
    shown = value if is_bare else f'"{value}"'
    return f"{name}: {shown}" if interface == "config" else f"{name} {shown}"


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Return " (did you mean 'x'?)" for the closest known word, or "" if none is close."""
    by_lowercase = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), by_lowercase, n=1)
    return f" (did you mean '{by_lowercase[close[0]]}'?)" if close else ""
