"""Follows a run's clock from outside its process, and makes a result of a run that is cut off."""

import dataclasses
import math
import time
from typing import Any

from mmdp.core.instance import Instance
from mmdp.core.stopping import Limits, StopReason
from mmdp.experiment.work import Failure, Outcome, Task, record_of
from mmdp.experiment.workers.messages import Answer, Clock, Message, Started
from mmdp.methods.plugins.answers import with_grace
from mmdp.search.method import Method, NoParams
from mmdp.search.runner import run_method
from mmdp.search.search import Search


class Deadline:
    """The time that one run has left, and the answers that it gave in time."""

    def __init__(self, task: Task) -> None:
        self.allowed = with_grace(task.limits.time_limit)
        self._task = task
        self._began = math.inf  # by our clock; infinite while the run's clock stands still
        self._cpu_before = 0.0
        self._trace: list[tuple[float, float]] = []
        self._best: Answer | None = None

    @property
    def seconds(self) -> float:
        """How long the run has lasted."""
        return max(0, time.monotonic() - self._began)

    def follow(self, message: Message) -> None:
        """Take note of what the worker process says."""
        match message:
            case Started(cpu_seconds):
                self._began, self._cpu_before = time.monotonic(), cpu_seconds
                self._trace, self._best = [], None
            case Clock(seconds):
                self._began = math.inf if seconds is None else time.monotonic() - seconds
            case Answer(seconds, value) if seconds <= self.allowed:
                self._trace.append((seconds, value))
                self._best = message

    def cut_off(self, instance: Instance, process_cpu: float, wall_seconds: float) -> Outcome:
        """The outcome of a run that was killed, when its process had used `process_cpu` in all."""
        task, best = self._task, self._best
        if best is None:
            limit = f"{task.limits.time_limit:g} s"
            return Failure.of(task, f"gave no answer within its time limit of {limit}")

        def replay(search: Search, _: Any) -> StopReason:
            search.offer(best.selected, best.value * search.scale)
            return StopReason.TIME_LIMIT

        method = Method(
            task.recipe.method,
            replay,
            takes_constraints=True,
            takes_networks=True,
            objectives=[task.constraints.measure.name],
        )
        rescored = run_method(
            instance,
            method,
            NoParams(),
            seed=task.seed,
            limits=Limits(),
            constraints=task.constraints,
        )
        result = dataclasses.replace(
            rescored,
            cpu_seconds=max(0, process_cpu - self._cpu_before),
            wall_seconds=max(wall_seconds, self.allowed),
            time_to_best=best.seconds,
            iterations=best.iterations,
            trace=[*self._trace[:-1], (best.seconds, rescored.objective)],
        )
        return record_of(task, instance, result)
