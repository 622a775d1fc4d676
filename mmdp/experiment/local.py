"""Runs tasks in worker processes on this machine.

Each worker has an executor and a feeding thread of its own. So a worker that dies fails only the
run that it was doing, and a matrix is sent once to each worker that needs it.
"""

import ctypes
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool

from joblib.externals.loky import ProcessPoolExecutor

from mmdp.core.instance import Instance
from mmdp.experiment.work import Failure, Outcome, Task, perform

_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
_PR_SET_PDEATHSIG = 1

_instance: Instance | None = None  # in a worker, the instance that it was last sent


def run_locally(
    work: Iterator[tuple[Task, Instance]], deliver: Callable[[Task, Outcome], None], jobs: int
) -> None:
    """Hand each outcome to `deliver` as it arrives, from any thread."""
    workers = [_Worker() for _ in range(jobs)]
    taking = threading.Lock()

    def feed(worker: _Worker) -> None:
        while not worker.closed:
            with taking:
                item = next(work, None)
            if item is None:
                return
            if (outcome := worker.perform(*item)) is not None:
                deliver(item[0], outcome)

    with ThreadPoolExecutor(jobs) as threads:
        try:
            feeding = {threads.submit(feed, worker) for worker in workers}
            while feeding:  # with a timeout, since another thread may be the one to get Ctrl-C
                ended, feeding = wait(feeding, 0.1, FIRST_EXCEPTION)
                for future in ended:
                    future.result()
        finally:
            for worker in workers:
                worker.close()


class _Worker:
    """One process, started on demand and again after it dies."""

    def __init__(self) -> None:
        self.closed = False
        self._executor: ProcessPoolExecutor | None = None
        self._lock = threading.Lock()

    def perform(self, task: Task, instance: Instance) -> Outcome | None:
        """The task's outcome, or None if the worker was closed first."""
        try:
            return self._call(task, instance.fingerprint) or self._call(task, instance)
        except Exception as error:
            if self.closed:
                return None
            if not isinstance(error, BrokenProcessPool):
                raise
            self._stop()
            return Failure.of(task, "its worker process died", str(error))

    def close(self) -> None:
        """Kill the process, and start no other."""
        self.closed = True
        self._stop()

    def _call(self, task: Task, instance: Instance | str) -> Outcome | None:
        with self._lock:
            if self.closed:
                return None
            if self._executor is None:
                self._executor = ProcessPoolExecutor(
                    1, initializer=_start, initargs=(os.getpid(),), env=_ONE_THREAD
                )
                if sys.platform != "win32":  # inherited, so Ctrl-C spares a worker that is starting
                    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            future = self._executor.submit(_perform, task, instance)
        outcome: Outcome | None = future.result()
        return outcome

    def _stop(self) -> None:
        with self._lock:
            if self._executor:
                self._executor.shutdown(kill_workers=True)
                self._executor = None


def _perform(task: Task, instance: Instance | str) -> Outcome | None:
    """Given only the fingerprint of an instance that this worker does not hold, returns None."""
    global _instance
    if isinstance(instance, Instance):
        _instance = instance
    elif _instance is None or _instance.fingerprint != instance:
        _instance = None  # make room for the next
        return None
    return perform(task, _instance)


def _start(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr  # what users' methods print stays out of the table
    if sys.platform == "linux":  # works even while compiled code holds the GIL
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()


def _exit_with(parent: int) -> None:
    import psutil

    while os.getppid() == parent and psutil.pid_exists(parent):
        time.sleep(0.5)
    os._exit(1)
