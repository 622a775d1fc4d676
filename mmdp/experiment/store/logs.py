"""What each run prints: cut to a bounded size, and kept in a file of its own."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from mmdp.core.errors import InputError
from mmdp.core.files import replacing
from mmdp.experiment.work import Task

FOLDER = "logs"
KEPT_BYTES = 32 * 1024  # of a log's start, and as many of its end
END_OF_RUN = b"\0\xffmmdp: end of run\xff\0"  # a worker prints it between runs


class _BoundedLog:
    def __init__(self) -> None:
        self._start = self._end = b""
        self._size = 0

    def add(self, data: bytes) -> None:
        room = KEPT_BYTES - len(self._start)
        self._start += data[:room]
        self._end = (self._end + data[room:])[-KEPT_BYTES:]
        self._size += len(data)

    def content(self) -> bytes:
        dropped = self._size - len(self._start) - len(self._end)
        gap = f"\n[{dropped:,} bytes left out]\n".encode() if dropped else b""
        return self._start + gap + self._end


def split_into_runs(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """A worker's output as a log for each run. The last is that of a run which did not end."""
    log, pending = _BoundedLog(), b""
    for chunk in chunks:
        *ended, pending = (pending + chunk).split(END_OF_RUN)
        for part in ended:
            log.add(part)
            yield log.content()
            log = _BoundedLog()
        log.add(pending[: -len(END_OF_RUN)])
        pending = pending[-len(END_OF_RUN) :]  # which may be the start of the mark
    log.add(pending)
    yield log.content()


def write_log(folder: Path, task: Task, content: bytes) -> Path | None:
    """Replace the run's log, and return its path. A run that printed nothing has none."""
    names = [
        re.sub(r"[^\w.=-]+", "_", text, flags=re.ASCII)[:60] for text in (task.label, task.instance)
    ]
    path = folder / FOLDER / f"{'-'.join(names)}-{task.repetition}-{task.setup[:8]}.log"
    with suppress(OSError, InputError):  # a log is not worth stopping the experiment for
        if content:
            with replacing(path) as file:
                file.write(content)
            return path
        path.unlink(missing_ok=True)
    return None
