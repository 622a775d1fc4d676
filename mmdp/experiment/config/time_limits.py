"""A config's time limit: one for all instances, or one for each range of sizes."""

import math
from dataclasses import dataclass
from typing import Any

from mmdp.core.errors import InputError
from mmdp.core.stopping import parse_duration


@dataclass(frozen=True)
class TimeLimit:
    """`steps` holds (largest n, seconds) in ascending order. With none, there is no limit."""

    steps: tuple[tuple[float, float], ...] = ()

    @classmethod
    def parse(cls, value: Any) -> "TimeLimit":
        """Read `30`, `2m`, `{500: 1s, 5000: 3m}` or None."""
        if value is None:
            return cls()
        if not isinstance(value, dict):
            return cls(((math.inf, parse_duration(value)),))
        if not value or not all(size.isdecimal() and len(size) < 10 for size in value):
            raise InputError("time limits by size go from n to a time, as in {500: 1s, 5000: 3m}")
        return cls(tuple(sorted((int(n), parse_duration(time)) for n, time in value.items())))

    def seconds(self, n: int) -> float | None:
        """The limit for an instance of n elements."""
        for largest, seconds in self.steps:
            if n <= largest:
                return seconds
        if self.steps:
            raise InputError(f"time_limit stops at n = {largest}, and an instance has n = {n}")
        return None

    def __str__(self) -> str:
        return "/".join(f"{seconds:g}s" for _, seconds in self.steps) or "none"
