"""`runs.jsonl`: one line for each finished run, only ever appended to.

Of the lines of a run that was done again, the last counts.
"""

import json
import os
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from filelock import FileLock, Timeout
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from mmdp.core.errors import InputError, MmdpError
from mmdp.core.result import FORMAT_VERSION
from mmdp.experiment.store.manifest import refuse_newer
from mmdp.experiment.wording import HOW_TO_RESUME, counted, list_names

FILE_NAME = "runs.jsonl"
RunId = tuple[str, int]  # setup and repetition

_LINE_START = b'{"format_version"'
_SYNC_SECONDS = 1.0  # the most that a power cut can lose
_FUNCTION = re.compile(r"[\w.]+:[\w<>]+")
LEAST_SHARE = 0.7  # of a core for each thread; a run with less was starved


class StoredRun(BaseModel):
    """The fields of a line that resuming and reporting need."""

    model_config = ConfigDict(allow_inf_nan=False)
    format_version: int = Field(le=FORMAT_VERSION)
    setup: str
    repetition: int = Field(ge=1)
    label: str
    method: str
    deterministic: bool
    instance: str
    n: int
    fingerprint: str
    objective: float
    optimal: bool
    cpu_seconds: float
    time_to_best: float
    time_limit: float | None
    threads: int
    trace: list[tuple[float, float]] = Field(min_length=1)
    provenance: dict[str, str]
    params: dict[str, Any] = Field(default_factory=dict)
    method_version: str | None = None
    seed: int | None = None
    target: float | None = None
    size: int | None = None
    # Not in the runs of release 1.0.
    wall_seconds: float | None = None
    overrun: str = "note"
    constraints: dict[str, Any] = Field(default_factory=dict)
    reading: dict[str, Any] = Field(default_factory=dict)
    # Nor in those of 1.1.
    clock: str | None = None
    started_by: str | None = None

    @property
    def id(self) -> RunId:
        """What identifies the run."""
        return self.setup, self.repetition

    @property
    def is_program(self) -> bool:
        """Whether the method is a command. Only a command or a function is ever stopped."""
        return self.overrun == "stop" and not _FUNCTION.fullmatch(self.method)

    @property
    def is_cpu_timed(self) -> bool:
        """Whether its trace is in CPU time, as one thread's was: in 1.1, only a built-in's."""
        if self.clock or self.threads > 1:
            return False
        return self.wall_seconds is None or not (self.is_program or ":" in self.method)

    @property
    def is_starved(self) -> bool:
        """Whether it lasted about as long as its limit, on too little of the processor."""
        wall, limit = self.wall_seconds, self.time_limit
        if not wall or not limit:
            return False
        return wall > 0.8 * limit and self.cpu_seconds / self.threads < LEAST_SHARE * wall


# The marks whose runs can be done again.
REDOABLE: dict[str, Callable[[StoredRun], bool]] = {
    "starved": lambda run: run.is_starved,
    "cpu-timed": lambda run: run.is_cpu_timed,
}


def read_runs(folder: Path, notify: Callable[[str], None]) -> Iterator[StoredRun]:
    """The stored runs, oldest first. A damaged line is skipped, so its run counts as missing."""
    return (run for run, _ in read_lines(folder, notify))


def read_lines(folder: Path, notify: Callable[[str], None]) -> Iterator[tuple[StoredRun, bytes]]:
    """As `read_runs`, with the whole line of each."""
    path = folder / FILE_NAME
    damaged = []
    try:
        with path.open("rb") as file:
            for number, line in enumerate(file, 1):
                try:
                    line = line.removeprefix(b"\xef\xbb\xbf")
                    yield StoredRun.model_validate_json(line), line
                except ValidationError:
                    refuse_newer(line, FORMAT_VERSION, path, number)
                    if line.strip() and not _is_torn(line):
                        damaged.append(str(number))
    except FileNotFoundError:
        return
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", path) from None
    if damaged:
        lines = counted(len(damaged), "damaged line")
        notify(f"{FILE_NAME}: skipped {lines} ({list_names(damaged, 5)})")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Create the folder and keep other experiments out. The lock ends with this process."""
    lock = FileLock(folder / ".lock", blocking=False)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        cause = "another experiment is running in this folder; wait for it, or choose another --out"
        raise InputError(cause, folder) from None
    except OSError as error:
        raise InputError(f"cannot be used as a folder: {error.strerror}", folder) from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def appending(folder: Path) -> Iterator[Callable[[dict[str, Any]], None]]:
    """Yield a function that stores one run, whole or not at all. Hold the lock meanwhile."""
    path = folder / FILE_NAME
    synced = time.monotonic()

    def append(record: dict[str, Any]) -> None:
        nonlocal synced
        line = json.dumps(record, separators=(",", ":")).encode() + b"\n"
        with _reporting_failure(path):
            _write_whole(file, line)
            if time.monotonic() - synced > _SYNC_SECONDS:
                os.fsync(file.fileno())
                synced = time.monotonic()

    with _reporting_failure(path):
        _mend_last_line(path)
        file = path.open("ab", buffering=0)
    with file:
        yield append


def _write_whole(file: BinaryIO, line: bytes) -> None:
    end = file.seek(0, os.SEEK_END)
    try:
        while line:
            line = line[file.write(line) :]
    except OSError:
        with suppress(OSError):
            file.truncate(end)
        raise


def _mend_last_line(path: Path) -> None:
    with path.open("a+b") as file:
        file.seek(0)
        last = b""
        for last in file:  # noqa: B007
            pass
        if _is_torn(last):
            file.truncate(file.tell() - len(last))
        elif last and not last.endswith(b"\n"):
            file.write(b"\n")


def _is_torn(line: bytes) -> bool:
    """Whether this is the start of a run's line, whose writing was cut off."""
    if line.endswith(b"\n") or not _LINE_START.startswith(line[: len(_LINE_START)].rstrip(b"\0")):
        return False
    try:
        json.loads(line)
    except ValueError:
        return True
    return False


@contextmanager
def _reporting_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise MmdpError(f"{path}: cannot be written: {error.strerror}. {HOW_TO_RESUME}") from None
