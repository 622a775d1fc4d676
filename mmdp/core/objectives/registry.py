"""The objectives by name. Each is imported only when it is asked for, so `--help` is quick."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mmdp.core.objectives.objective import Objective

DEFAULT = "mean"
MODULES = {"mean": "mmdp.core.objectives.mean", "min": "mmdp.core.objectives.smallest"}


def find_objective(name: str | None = None) -> "Objective":
    """The objective of this name, or for None the default."""
    return import_module(MODULES[name or DEFAULT]).OBJECTIVE
