"""The errors that users see as one message, with no traceback."""

from collections.abc import Iterable
from difflib import get_close_matches
from os import PathLike


class MmdpError(Exception):
    """A run or a check failed."""


class InputError(MmdpError, ValueError):
    """Bad input. The message names the file and the line, where there are any."""

    def __init__(
        self, cause: str, source: str | PathLike[str] | None = None, line: int | None = None
    ) -> None:
        super().__init__(cause, source, line)
        self.cause = cause
        self.source = source
        self.line = line

    def __str__(self) -> str:
        place = [] if self.source is None else [str(self.source)]
        if self.line is not None:
            place.append(f"line {self.line}")
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Return " (did you mean 'x'?)" for the closest known word, or "" if none is close."""
    by_lowercase = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), by_lowercase, n=1)
    return f" (did you mean '{by_lowercase[close[0]]}'?)" if close else ""
