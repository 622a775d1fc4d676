"""When a search must stop, and the words for why it did."""

import math
import re
from dataclasses import dataclass
from enum import StrEnum

from mmdp.core.errors import InputError

_SECONDS_IN = {"": 1.0, "ms": 0.001, "s": 1.0, "m": 60.0, "min": 60.0, "h": 3600.0}
_DURATION = re.compile(r"(\d+\.?\d*(?:e[+-]?\d+)?|\.\d+)\s*(ms|s|min|m|h|)")


class StopReason(StrEnum):
    """Why a search ended."""

    TIME_LIMIT = "time_limit"
    TARGET = "target"
    INTERRUPTED = "interrupted"
    LOCAL_OPTIMUM = "local_optimum"  # cdes, vnd
    K_MAX = "k_max"  # bvns, gvns
    COMPLETED = "completed"  # grasp-pr, and users' own methods
    STAGNATION = "stagnation"  # tabu and memetic with no time limit
    OPTIMAL = "optimal"  # the best subset meets a bound; only the runner says so
    ROUNDING = "rounding"  # a proof finished, and its rounding errors leave a gap
    OUT_OF_REACH = "out_of_reach"  # exact with no time limit, where a proof would never end


def parse_duration(duration: str | float) -> float:
    """Seconds in `30`, `"30"`, `"500ms"`, `"2m"` or `"1.5h"`."""
    match = _DURATION.fullmatch(str(duration).strip().lower())
    seconds = float(match[1]) * _SECONDS_IN[match[2]] if match else 0.0
    if not 0 < seconds < math.inf:
        raise InputError(f"a time limit is a positive time such as 30, 2m or 1h, not '{duration}'")
    return seconds


@dataclass(frozen=True)
class Limits:
    """Stop after `time_limit` seconds on the wall clock, or on reaching the value `target`."""

    time_limit: float | None = None
    target: float | None = None

    def __post_init__(self) -> None:
        if self.target is not None and not math.isfinite(self.target):
            raise InputError(f"a target is a finite number, not {self.target}")

    def reaches_target(self, value: float) -> bool:
        """Whether `value` is at the target, allowing for a target copied from six decimals."""
        if self.target is None:
            return False
        return value >= self.target - min(5e-7, 1e-6 * abs(self.target)) - 1e-12 * abs(self.target)
