"""What a method is: a search function, its parameters, and what a runner must know of it."""

import dataclasses
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from mmdp.core.errors import InputError, did_you_mean
from mmdp.core.stopping import StopReason
from mmdp.search.search import Search


@dataclass(frozen=True)
class NoParams:
    """The parameters of a method that has none."""


@dataclass(frozen=True)
class Method:
    """`search(run, params)` hands subsets and bounds to `run`, and returns why it ended.

    `params` is a frozen dataclass that validates itself. Raise `version` whenever the same seed
    would give another answer, so that experiments do not reuse stale runs.
    """

    name: str
    search: Callable[[Search, Any], StopReason]
    params: type = NoParams
    version: str = "1"
    deterministic: bool = False
    threaded: bool = False
    takes_constraints: bool = False  # it chooses from `search.feasible` only
    takes_networks: bool = False  # it takes every kind of instance as it is, with no full matrix
    objectives: Collection[str] = ("mean",)  # those that it can search by
    # Run on a tiny instance before the clock starts, to compile; None if nothing is compiled.
    warm_up: Callable[[Search, Any], object] | None = None

    @property
    def option_names(self) -> list[str]:
        """The parameters that the method takes."""
        return [field.name for field in dataclasses.fields(self.params)]

    def configure(self, options: Mapping[str, Any]) -> Any:
        """Return the method's parameters, with defaults for those not in `options`."""
        for key in options:
            if key not in self.option_names:
                takes = ", ".join(self.option_names) or "no parameters"
                hint = did_you_mean(key, self.option_names)
                raise InputError(f"{self.name} does not take '{key}'{hint}; it takes {takes}")
        return self.params(**options)


def require_whole(name: str, value: object, least: int) -> None:
    """Raise InputError unless `value` is an int of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, int) or value < least:
        raise InputError(f"{name} is a whole number of at least {least}, not {value!r}")
