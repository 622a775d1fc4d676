"""Finds the subsets in what a program prints. One is read whole, or else the run fails."""

import re
from collections.abc import Callable, Iterable, Iterator

from mmdp.core.errors import MmdpError

LONGEST_LINE = 2**24  # bytes; a longer one comes in pieces

_ESCAPES = re.compile(rb"\x1b(\[[0-?]*[ -/]*[@-~]|[ -/]+[0-~])")  # colours, and the like
_START = re.compile(rb"\s*solution\s*:", re.IGNORECASE)
_WORD = re.compile(rb"[^\s,\[\](){}]+")
_WHOLE = re.compile(rb"-?[0-9]{1,18}")
_NUMBER_AFTER_BRACKET = re.compile(rb"[\])}]\s*[0-9]")  # R starts each line with [1], [26], …
_SHORT_LINE = 40  # columns; nothing wraps so early


def solutions(
    lines: Iterable[bytes], n: int, log: Callable[[bytes], object]
) -> Iterator[list[int]]:
    """The numbers of each solution, as soon as it is whole. Other lines go to `log`."""
    lines = (_ESCAPES.sub(b"", line) for line in lines)
    unclosed: tuple[bytes, list[int]] | None = None  # a solution that no bracket has ended
    for line in lines:
        if start := _START.match(line):
            text = _until_closed(line[start.end() :], lines)
            numbers = _numbers(text)
            unclosed = None if text.rstrip().endswith((b"]", b")", b"}")) else (line, numbers)
            yield numbers
            continue
        log(line)
        if unclosed and line.strip():
            if _may_continue(*unclosed, line, n):
                raise MmdpError(
                    f"the line {_quoted(line)} may be the rest of the solution above it; print a "
                    "solution on one line or in [brackets], and a word before other numbers"
                )
            unclosed = None


def _until_closed(line: bytes, lines: Iterator[bytes]) -> bytes:
    """The line, and as many more as it takes to close its brackets: NumPy and Node wrap lists."""
    parts, depth = [line], _depth(line)
    while depth > 0:
        if (more := next(lines, None)) is None:
            raise MmdpError(f"the solution {_quoted(line)} has a bracket that is never closed")
        _numbers(more)  # so that a missing bracket fails at once
        parts.append(more)
        depth += _depth(more)
    if len(parts[-1]) >= LONGEST_LINE - _SHORT_LINE:
        raise MmdpError(f"a solution's line is over {LONGEST_LINE:,} bytes; wrap it in [brackets]")
    return b"".join(parts)


def _depth(line: bytes) -> int:
    return sum(map(line.count, b"[({")) - sum(map(line.count, b"])}"))


def _numbers(text: bytes) -> list[int]:
    words = _WORD.findall(text)
    if b"..." in words:
        raise MmdpError("a solution has '...' in place of some elements; print them all")
    if not all(map(_WHOLE.fullmatch, words)) or _NUMBER_AFTER_BRACKET.search(text):
        example = "as in 'solution: 3 7 12'"
        raise MmdpError(f"a solution lists whole numbers, {example}, not {_quoted(text)}")
    return list(map(int, words))


def _may_continue(line: bytes, numbers: list[int], following: bytes, n: int) -> bool:
    """Whether the next line holds just further elements, as when Fortran or R wraps a line."""
    words = _WORD.findall(following)
    if not words or not all(map(_WHOLE.fullmatch, words)):
        return False
    if len(words) == 1 and len(line) < _SHORT_LINE:
        return False
    more = set(map(int, words))
    return len(more) == len(words) and more.isdisjoint(numbers) and 1 <= min(more) <= max(more) <= n


def _quoted(text: bytes) -> str:
    return f"{text.decode(errors='replace').strip()!r:.60}"
