"""Quotas as users write them: `[GROUP=]A:B` as text, or a dict of such ranges in Python."""

import re
from collections.abc import Mapping
from numbers import Integral
from typing import Any, NamedTuple

from mmdp.core.errors import InputError

_RANGE = re.compile(r"(\d{0,18})\s*:\s*(\d{0,18})")


class Quota(NamedTuple):
    """At least `least` and at most `most` members from `group`, or from each one not named."""

    group: str | None
    least: int
    most: int | None

    @classmethod
    def parse(cls, name: str, text: str) -> "Quota":
        """`name` is the option's, for errors."""
        group, equals, limits = (part.strip() for part in text.rpartition("="))
        match = _RANGE.fullmatch(limits)
        if not match or (equals and not group):
            hint = f"; for exactly {limits}, write {limits}:{limits}" if limits.isdecimal() else ""
            forms = "[GROUP=]A:B, such as 1:3, :2 or sales=2:"
            raise InputError(f"{name} takes {forms}, not '{text}'{hint}")
        least, most = int(match[1] or 0), int(match[2]) if match[2] else None
        if most is not None and least > most:
            raise InputError(f"{name} '{text}' asks for at least {least} and at most {most}")
        return cls(group or None, least, most)

    def __str__(self) -> str:
        limits = f"{self.least or ''}:{'' if self.most is None else self.most}"
        return limits if self.group is None else f"{self.group}={limits}"


def as_texts(given: Any) -> Any:
    """Python's forms as text: a pair (A, B), or a dict from groups to pairs, counts or text."""
    if isinstance(given, Mapping):
        return [("" if g is None else f"{g}=") + _range_text(x) for g, x in given.items()]
    return _range_text(given) if _is_pair(given) else given


def _is_pair(given: Any) -> bool:
    is_two = isinstance(given, list | tuple) and len(given) == 2
    return is_two and all(x is None or isinstance(x, Integral) for x in given)


def _range_text(given: Any) -> str:
    limits = (given, given) if isinstance(given, Integral) else given
    return ":".join("" if x is None else str(x) for x in limits) if _is_pair(limits) else str(given)
