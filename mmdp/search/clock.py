"""The time that a run has taken and has left, which all its parts and threads share."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from mmdp.core.stopping import StopReason


class Stopped(Exception):
    """Unwinds a method from wherever it is when a limit is reached."""

    def __init__(self, reason: StopReason) -> None:
        self.reason = reason


class Clock:
    """Starts when it is made. Only the thread that made it may pause it or read its CPU time."""

    def __init__(self, time_limit: float | None) -> None:
        self.other_threads_cpu = 0.0
        self._time_limit = time_limit or math.inf
        self._stop_reason: StopReason | None = None
        self._wall_start, self._cpu_start = time.perf_counter(), time.thread_time()

    @property
    def wall_seconds(self) -> float:
        """Time on the wall clock since the run began."""
        return time.perf_counter() - self._wall_start

    @property
    def seconds_left(self) -> float:
        """Time on the wall clock until the time limit; infinite if there is none."""
        return self._time_limit - self.wall_seconds

    @property
    def cpu_seconds(self) -> float:
        """CPU time of all the run's threads."""
        return time.thread_time() - self._cpu_start + self.other_threads_cpu

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Count neither kind of time meanwhile."""
        wall, cpu = self.wall_seconds, time.thread_time() - self._cpu_start
        try:
            yield
        finally:
            self._wall_start, self._cpu_start = time.perf_counter() - wall, time.thread_time() - cpu

    def stop(self, reason: StopReason) -> None:
        """Make every thread stop at its next `check`. The first reason given stands."""
        self._stop_reason = self._stop_reason or reason

    def check(self) -> None:
        """Raise `Stopped` if the run must end."""
        if self.seconds_left <= 0:
            self.stop(StopReason.TIME_LIMIT)
        if self._stop_reason:
            raise Stopped(self._stop_reason)
