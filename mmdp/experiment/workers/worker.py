"""One worker process, seen from outside: it is given runs, watched, and killed if need be."""

import os
import pickle
import queue
import subprocess
import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mmdp.core.instance import Instance
from mmdp.experiment.store.logs import split_into_runs
from mmdp.experiment.work import Failure, Outcome, Task
from mmdp.experiment.workers import keeper
from mmdp.experiment.workers.deadline import Deadline
from mmdp.experiment.workers.messages import Finished, Message
from mmdp.methods.plugins.processes import cpu_of, descendants, end_descendants

_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
_POLL_SECONDS = 0.1
_OVERDUE_SECONDS = 0.5  # past the grace, after which a run is named


@dataclass(frozen=True)
class Observer:
    """Whoever waits for a run: is told if it is overdue, and is asked if it is still wanted."""

    notify: Callable[[str], None]
    has_left: Callable[[], bool]


class Worker:
    """A process that does one run at a time, until one kills it or leaves something running."""

    def __init__(self, scratch: Path) -> None:
        self._keeper: Any = subprocess.Popen(
            keeper.python_command(keeper.__name__, os.getpid(), str(scratch)),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=os.environ | _ONE_THREAD,
            start_new_session=True,  # so that Ctrl-C reaches the experiment alone
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._messages: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        self._logs: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._held: Callable[[], Instance | None] = lambda: None
        for read in (self._read_messages, self._read_logs):
            threading.Thread(target=read, daemon=True).start()

    @property
    def is_alive(self) -> bool:
        """Whether it can take another run."""
        return self._keeper.poll() is None

    def perform(
        self, task: Task, instance: Instance, instance_file: Path | None, observer: Observer
    ) -> tuple[Outcome, bytes]:
        """The run's outcome, and what it printed."""
        is_new = self._held() is not instance
        self._held = weakref.ref(instance)
        with suppress(OSError):  # the process has died, as the messages will show
            for part in [(task, instance_file, is_new), *[instance] * is_new]:
                pickle.dump(part, self._keeper.stdin, pickle.HIGHEST_PROTOCOL)
            self._keeper.stdin.flush()
        outcome = self._await(task, instance, observer)
        try:
            return outcome, self._logs.get(timeout=5)
        except queue.Empty:  # some process escaped, and holds the log open
            return outcome, b""

    def close(self) -> None:
        """End the process and all that it started."""
        if self.is_alive:
            end_descendants(self._keeper.pid)
            self._keeper.terminate()
            self._keeper.wait()
        with suppress(OSError):
            self._keeper.stdin.close()

    def _await(self, task: Task, instance: Instance, observer: Observer) -> Outcome:
        deadline, is_named = Deadline(task), False
        while not observer.has_left():
            left = deadline.allowed - deadline.seconds
            if left < -_OVERDUE_SECONDS and not is_named and not task.is_killed_if_late:
                is_named = True
                observer.notify(_overdue(task))
            patience = min(max(left, 0), _POLL_SECONDS) if task.is_killed_if_late else _POLL_SECONDS
            try:
                message = self._messages.get(timeout=patience)
            except queue.Empty:
                if left <= 0 and task.is_killed_if_late:
                    return self._cut_off(deadline, instance)
                continue
            if message is None:
                status = self._keeper.wait()
                return Failure.of(task, "its worker process died", f"exit status {status}")
            if not isinstance(message, Finished):
                deadline.follow(message)
            elif task.is_killed_if_late and _wall_seconds(message.outcome) > deadline.allowed:
                return self._cut_off(deadline, instance)
            else:
                if message.is_spent:
                    self.close()
                return message.outcome
        self.close()
        return Failure.of(task, "the experiment was stopped")

    def _cut_off(self, deadline: Deadline, instance: Instance) -> Outcome:
        process_cpu, wall_seconds = cpu_of(descendants(self._keeper.pid)), deadline.seconds
        self.close()
        return deadline.cut_off(instance, process_cpu, wall_seconds)

    def _read_messages(self) -> None:
        with self._keeper.stdout as stream, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._messages.put(pickle.load(stream))
        self._messages.put(None)

    def _read_logs(self) -> None:
        with self._keeper.stderr as stream:
            for log in split_into_runs(iter(stream.read1, b"")):
                self._logs.put(log)


def _overdue(task: Task) -> str:
    limit = f"its time limit of {task.limits.time_limit:g} s"
    return f"{task} is still running, past {limit}; 'overrun: stop' would end it"


def _wall_seconds(outcome: Outcome) -> float:
    return 0 if isinstance(outcome, Failure) else outcome["wall_seconds"]
