"""A config as plain data, from a file or from Python, and errors that point into it.

A file's scalars are text. The config's schema, or `typed` for a method's parameters, decides what
is a number.
"""

import math
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mmdp.core.errors import InputError

Place = tuple[str | int, ...]  # the keys and list positions that lead to a value

_WHOLE = re.compile(r"[-+]?\d[\d_]{0,99}(?<!_)")
_DECIMAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


class Unquoted(str):
    """A scalar written with no quotes, which may stand for a number or a truth value."""


def typed(value: Any) -> Any:
    """`value` with its unquoted numbers and truth values converted."""
    if isinstance(value, list):
        return [typed(item) for item in value]
    if isinstance(value, dict):
        return {key: typed(item) for key, item in value.items()}
    if not isinstance(value, Unquoted):
        return value
    number = value.replace("−", "-")
    if _WHOLE.fullmatch(number):
        return int(number.replace("_", ""))
    if _DECIMAL.fullmatch(number) and math.isfinite(float(number)):
        return float(number)
    return _BOOLEANS.get(value.lower(), str(value))


class Document:
    """A config as `data`: dicts, lists and scalars. Its paths start from `folder`."""

    def __init__(self, data: Any, name: str = "experiment", folder: Path = Path()) -> None:
        self.data, self.name, self.folder = data, name, folder

    def error(self, cause: str, place: Place) -> InputError:
        """An error at `place`."""
        return InputError(cause, "config" + "".join(f"[{part!r}]" for part in place))

    @contextmanager
    def blaming(self, *place: str | int) -> Iterator[None]:
        """Put any InputError that is raised inside at `place`."""
        try:
            yield
        except InputError as error:
            raise self.error(str(error), place) from None


def plain_data(value: Any, is_method: bool = False) -> Any:
    """A config from Python as a file would give it: a path as text, a range or array as a list.

    Groups and quotas stay as `solve` takes them, unless they are a method's own parameters.
    """
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, Mapping):
        kept = {
            k: item for k, item in value.items() if k in ("group_by", "quota") and not is_method
        }
        return {
            str(key): kept[key] if key in kept else plain_data(item, is_method or key == "methods")
            for key, item in value.items()
        }
    if isinstance(value, list | tuple | range):
        return [plain_data(item, is_method) for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value
