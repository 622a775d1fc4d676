"""What a user can say about how an instance is to be read."""

from collections.abc import Collection
from dataclasses import dataclass

from mmdp.core.errors import InputError, did_you_mean

BINARY_FORMATS = ("npy", "xlsx")


@dataclass(frozen=True)
class ReadOptions:
    """`format` names the layout, `missing` may be "zero", and `symmetrize` may be "mean"."""

    format: str | None = None
    missing: str | None = None
    symmetrize: str | None = None

    def __post_init__(self) -> None:
        from mmdp.formats.layouts.registry import LAYOUTS  # the layouts import this module

        _check("format", self.format, [*LAYOUTS, *BINARY_FORMATS])
        _check("missing", self.missing, ["zero"])
        _check("symmetrize", self.symmetrize, ["mean"])


def _check(option: str, value: object, choices: Collection[str]) -> None:
    if value is not None and not (isinstance(value, str) and value in choices):
        allowed = f"one of {', '.join(choices)}" if len(choices) > 1 else f"only {min(choices)}"
        hint = did_you_mean(str(value), choices)
        raise InputError(f"{option} can be {allowed}, not '{value}'{hint}")
