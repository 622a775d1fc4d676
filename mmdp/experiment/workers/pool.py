"""The worker processes of one machine, and the instance files that their programs read."""

import shutil
import tempfile
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from mmdp.core.errors import InputError
from mmdp.core.instance import Instance
from mmdp.experiment.work import Failure, Outcome, Task
from mmdp.experiment.workers.worker import Observer, Worker
from mmdp.methods.plugins.instance_file import write_instance_file


class Pool:
    """Does runs for any number of threads, each in a worker that is free or else a new one."""

    def __init__(self) -> None:
        self._scratch = Path(tempfile.mkdtemp(prefix="mmdp-"))
        self._idle: list[Worker] = []
        self._readers: Counter[Path] = Counter()  # of each instance file that exists
        self._taking, self._writing = threading.Lock(), threading.Lock()

    def perform(self, task: Task, instance: Instance, observer: Observer) -> tuple[Outcome, bytes]:
        """The run's outcome, and what it printed."""
        worker = self._take()
        try:
            needs_file = task.recipe.command and "instance" in task.recipe.command.placeholders
            with self._file_of(instance) if needs_file else nullcontext() as file:
                return worker.perform(task, instance, file, observer)
        except InputError as error:  # no room for the file
            return Failure.of(task, str(error)), b""
        finally:
            self._idle.append(worker)

    def close(self) -> None:
        """End the workers and delete the files. No run may be in progress."""
        while self._idle:
            self._idle.pop().close()
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _take(self) -> Worker:
        with self._taking:
            while self._idle:
                if (worker := self._idle.pop()).is_alive:
                    return worker
                worker.close()
        return Worker(self._scratch)

    @contextmanager
    def _file_of(self, instance: Instance) -> Iterator[Path]:
        """Runs go instance by instance, so a file is deleted once the next is needed."""
        path = self._scratch / f"{instance.fingerprint[:16]}.txt"  # a name would give it away
        with self._writing:
            if not path.exists():
                for old in [old for old, readers in self._readers.items() if not readers]:
                    old.unlink(missing_ok=True)
                    del self._readers[old]
                write_instance_file(instance, path)
            self._readers[path] += 1
        try:
            yield path
        finally:
            with self._writing:
                self._readers[path] -= 1
