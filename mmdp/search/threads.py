"""Shares a run's work among threads, in a way that repeats."""

import time
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from mmdp.core.stopping import StopReason
from mmdp.search.search import Search

T = TypeVar("T")
_TASKS_PER_THREAD = 4  # in flight, so that one slow task leaves no thread idle


def run_in_order(
    search: Search, tasks: Iterable[Callable[[], T]], take: Callable[[T], object]
) -> None:
    """Run the tasks on the run's threads, and hand their results to `take` in the tasks' order.

    `tasks` is read lazily, a fixed number ahead of `take`, so each task can build on earlier
    results and still not depend on which thread was quicker.
    """
    if search.threads == 1:
        for task in tasks:
            take(task())
        return
    cpu_seconds: list[float] = []

    def timed(task: Callable[[], T]) -> T:
        start = time.thread_time()
        try:
            search.check()
            return task()
        finally:
            cpu_seconds.append(time.thread_time() - start)

    pending: deque[Future[T]] = deque()
    pool = ThreadPoolExecutor(search.threads)
    try:
        for task in tasks:
            pending.append(pool.submit(timed, task))
            if len(pending) == _TASKS_PER_THREAD * search.threads:
                take(pending.popleft().result())
        while pending:
            take(pending.popleft().result())
    except BaseException:
        search.clock.stop(StopReason.INTERRUPTED)
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        search.clock.other_threads_cpu += sum(cpu_seconds)
