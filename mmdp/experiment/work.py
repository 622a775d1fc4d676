"""The unit of work, wherever it is done: a task goes in, and a record or a failure comes out."""

import platform
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np

from mmdp.core.constraints import Constraints
from mmdp.core.errors import MmdpError
from mmdp.core.instance import Instance
from mmdp.core.result import Result
from mmdp.core.stopping import Limits
from mmdp.core.version import __version__
from mmdp.methods.plugins.command import Command
from mmdp.methods.plugins.function import Watching, function_method
from mmdp.methods.plugins.pickled_function import PickledFunction
from mmdp.methods.plugins.program import program_method
from mmdp.methods.plugins.user_code import UserCode
from mmdp.methods.registry import find_method
from mmdp.search.method import Method

Record = dict[str, Any]  # one line of runs.jsonl


@dataclass(frozen=True)
class Recipe:
    """All that another process needs to rebuild a method: ours, a function's or a command's."""

    method: str
    options: dict[str, Any] = field(default_factory=dict)
    threads: int = 1
    version: str | None = None
    deterministic: bool = False
    code: UserCode | PickledFunction | None = None
    command: Command | None = None

    def build(
        self, instance_file: Path = Path(), scratch: Path = Path(), watching: Watching = nullcontext
    ) -> tuple[Method, Any]:
        """The method and its parameters. The arguments matter only if it is to be run."""
        if self.command:
            method = program_method(self.method, self.command, self.options, instance_file, scratch)
            return method, method.configure({})
        if self.code:
            method = function_method(self.method, *self.code.load(), self.options, watching)
        else:
            method = find_method(self.method)
        if self.version not in (None, method.version):
            raise MmdpError(f"the worker has another version of {self.method} than the plan")
        return method, method.configure(self.options)


@dataclass(frozen=True)
class Task:
    """One run. `setup` and `repetition` identify it; `label` and `instance` are for people.

    `is_killed_if_late` is `overrun: stop` on a function. Other methods need no killing: ours stop
    by themselves, and the method that runs a command stops it.
    """

    setup: str
    repetition: int
    label: str
    instance: str
    recipe: Recipe
    seed: int
    limits: Limits
    constraints: Constraints
    is_killed_if_late: bool

    def __str__(self) -> str:
        return f"{self.label} on {self.instance}, repetition {self.repetition}"


@dataclass(frozen=True)
class Failure:
    """A run that gave no result. `log` is the file with what it printed, if anything."""

    label: str
    instance: str
    repetition: int
    cause: str
    details: str = field(default="", repr=False)
    log: Path | None = None

    @classmethod
    def of(cls, task: Task, cause: str, details: str = "") -> "Failure":
        """The failure of this task."""
        return cls(task.label, task.instance, task.repetition, cause, details)

    def __str__(self) -> str:
        text = f"{self.label} on {self.instance}, repetition {self.repetition}: {self.cause}"
        return f"{text}; see {self.log}" if self.log else text


Outcome = Record | Failure
Deliver = Callable[[Task, Outcome, bytes], None]  # the bytes are what the run printed


def record_of(task: Task, instance: Instance, result: Result) -> Record:
    """What is stored of a run."""
    recipe = task.recipe
    return result.to_dict() | {
        "params": recipe.options,
        "setup": task.setup,
        "repetition": task.repetition,
        "label": task.label,
        "fingerprint": instance.fingerprint,
        "method_version": recipe.version,
        "deterministic": recipe.deterministic,
        "time_limit": task.limits.time_limit,
        "target": task.limits.target,
        "threads": recipe.threads,
        "overrun": "stop" if task.is_killed_if_late or recipe.command else "note",
        "wall_seconds": result.wall_seconds,
        "clock": "wall",
        "trace": [(round(seconds, 7), value) for seconds, value in result.trace],
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
        "provenance": _provenance(),
    }


@cache
def _provenance() -> dict[str, str]:
    return {
        "mmdp": __version__,
        "python": platform.python_version(),
        "numpy": np.__version__,
        "numba": numba.__version__,
        "system": f"{platform.system()} {platform.machine()}",
        "cpu": _cpu_model(),
    }


def _cpu_model() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
