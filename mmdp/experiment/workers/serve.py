"""The worker process: it reads tasks from stdin, does them, and sends messages to stdout."""

import ctypes
import faulthandler
import os
import pickle
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

from numba.core import event

from mmdp.core.errors import MmdpError
from mmdp.core.instance import Instance
from mmdp.core.result import Result
from mmdp.experiment.store.logs import END_OF_RUN
from mmdp.experiment.work import Failure, Outcome, Task, record_of
from mmdp.experiment.workers.messages import Answer, Clock, Finished, Message, Started
from mmdp.methods.plugins import processes
from mmdp.search.method import Method
from mmdp.search.runner import run_method
from mmdp.search.search import Best, Search

Send = Callable[[Message], None]
_ATTEMPTS = 3  # at a run that compiles; the last pays for its compiling


def main(scratch: str) -> None:
    """Serve until stdin ends."""
    tasks, messages, log = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"), os.dup(2)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # whatever a method prints goes to the run's log
    faulthandler.enable()
    processes.adopt_orphans()
    sending = threading.Lock()

    def send(message: Message) -> None:
        with sending:
            pickle.dump(message, messages)
            messages.flush()

    instance: Any = None
    with suppress(EOFError):
        while True:
            task, instance_file, is_new_instance = pickle.load(tasks)
            if is_new_instance:
                instance = None  # make room first
                instance = pickle.load(tasks)
            finished = _perform(
                task, instance, instance_file, Path(scratch, str(os.getpid())), send
            )
            if task.recipe.code and sys.platform != "win32":
                ctypes.CDLL(None).fflush(None)  # what compiled code has printed
            os.write(log, END_OF_RUN)
            send(finished)


def _perform(task: Task, instance: Instance, file: Path, scratch: Path, send: Send) -> Finished:
    """Do one run. Whatever the method raises becomes a failure."""
    outcome: Outcome
    before, watcher = None, _Watcher(send)
    try:
        method, params = task.recipe.build(file, scratch, watcher.watching)
        if task.recipe.code:  # what importing it has started is no run's
            before = set(threading.enumerate()), processes.descendants()
        outcome = record_of(task, instance, _run(task, instance, method, params, watcher))
    except MmdpError as error:
        outcome = Failure.of(task, str(error))
    except BaseException as error:  # users' code may also call sys.exit
        outcome = Failure.of(task, f"{type(error).__name__}: {error}", traceback.format_exc())
    if before is None:
        return Finished(outcome, is_spent=False)
    threads = set(threading.enumerate()) - before[0]
    return Finished(outcome, processes.end_descendants(spare=before[1]) or bool(threads))


def _run(
    task: Task, instance: Instance, method: Method, params: Any, watcher: "_Watcher"
) -> Result:
    """Users' functions have no warm-up, so a run in which Numba compiled is done again."""
    for attempt in range(1, _ATTEMPTS + 1):
        watcher.pauses_to_compile, watcher.has_compiled = attempt < _ATTEMPTS, False
        result = run_method(
            instance,
            method,
            params,
            seed=task.seed,
            limits=task.limits,
            threads=task.recipe.threads,
            constraints=task.constraints,
            on_improvement=watcher.pass_on if task.is_killed_if_late else None,
        )
        if not watcher.has_compiled:
            break
    return result


class _Watcher(event.Listener):
    """Keeps the `Worker` informed of the clock and the answers of a user's function."""

    def __init__(self, send: Send) -> None:
        self.pauses_to_compile, self.has_compiled = True, False
        self._send = send
        self._pause, self._depth = ExitStack(), 0

    @contextmanager
    def watching(self, search: Search) -> Iterator[None]:
        self._search = search
        with search.off_the_clock():
            self._send(Started(processes.cpu_of_other_threads() + time.thread_time()))
        listening = event.install_listener("numba:compiler_lock", self)
        try:
            with listening if self.pauses_to_compile else nullcontext():
                yield
        finally:
            self._send(Clock(None))  # rescoring and cleaning up are not its time

    def pass_on(self, best: Best) -> None:
        search = self._search
        self._send(Answer(best.seconds, best.value, best.selected, search.iterations))

    def on_start(self, _: object) -> None:
        self.has_compiled = True
        self._depth += 1
        if self._depth == 1:
            self._pause.enter_context(self._search.off_the_clock())
            self._send(Clock(None))

    def on_end(self, _: object) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._pause.close()
            self._send(Clock(self._search.wall_seconds))
