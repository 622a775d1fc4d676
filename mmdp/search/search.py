"""One run in progress: what a method is given, and where it hands in subsets and bounds."""

import math
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import FeasibleSet, Mask
from mmdp.core.instance import Instance
from mmdp.core.objectives.objective import Objective
from mmdp.core.objectives.registry import find_objective
from mmdp.core.rounding import float_above
from mmdp.core.stopping import Limits, StopReason
from mmdp.search.clock import Clock, Stopped
from mmdp.search.optimality import is_optimal

Bound = Fraction | float


@dataclass(frozen=True, eq=False)
class Best:
    """The best subset so far, and when it was found, by the wall clock."""

    value: float
    selected: Mask
    seconds: float


@dataclass(frozen=True)
class ProofProgress:
    """A value that no subset exceeds, and an estimate of the share of the proof that is done."""

    upper_bound: float
    share_done: float | None


class Proven(Stopped):
    """Unwinds a method that has nothing left to find. The runner still judges for itself."""

    def __init__(self) -> None:
        super().__init__(StopReason.ROUNDING)


class Search:
    """What a method gets: the distances, the feasible set, the objective, a seed and limits.

    It holds no name and no best-known value. A method calls `offer` with each subset worth
    keeping and `check` every few milliseconds; both raise `Stopped` when a limit is reached.
    Values and bounds are handed in times `scale`, as the instance hands out its distances.
    """

    def __init__(
        self,
        instance: Instance,
        seed: int,
        limits: Limits,
        threads: int = 1,
        on_improvement: Callable[[Best], None] | None = None,
        *,
        feasible: FeasibleSet | None = None,
        objective: Objective | None = None,
        on_proof_progress: Callable[[ProofProgress], None] | None = None,
    ) -> None:
        self._instance = instance.nameless()
        self.feasible = feasible or FeasibleSet.free(instance.n)
        self.objective = objective or find_objective()
        self.scale, self.is_integer = instance.scale, instance.is_integer
        self.seed, self.limits, self.threads = seed, limits, threads
        self.iterations = 0
        self.elements_left: int | None = None
        self.bound: Bound = math.inf  # in the units of the distances
        self.trace: list[tuple[float, float]] = []
        # Until the first offer some subset stands in, so a run stopped at once has an answer.
        self.best = Best(-math.inf, self.feasible.first(), 0.0)
        self._rescored: tuple[Best, tuple[float, float]] | None = None
        self._on_improvement, self._on_proof_progress = on_improvement, on_proof_progress
        self._lock = threading.Lock()
        self.clock = Clock(limits.time_limit)

    @property
    def instance(self) -> Instance:
        """The distances, as the kind of instance that they came in."""
        return self._instance

    @property
    def matrix(self) -> NDArray:
        """The full matrix. Asking for it builds it, or raises InputError if it does not fit."""
        return self.instance.matrix

    @property
    def n(self) -> int:
        """The number of elements."""
        return len(self.feasible.included)

    @property
    def upper_bound(self) -> float | None:
        """A value that no feasible subset exceeds, if one is known."""
        return None if self.bound == math.inf else float_above(self.bound)

    @property
    def wall_seconds(self) -> float:
        """Time on the wall clock since the run began."""
        return self.clock.wall_seconds

    @property
    def seconds_left(self) -> float:
        """Time on the wall clock until the time limit; infinite if there is none."""
        return self.clock.seconds_left

    def offer(
        self, selected: Mask, value: float, *, is_better: bool = False, seconds: float | None = None
    ) -> None:
        """Keep a copy of `selected` if it is feasible and the best so far.

        `is_better` says that it is, though its value may not show that, as when it wins a tie.
        `seconds` is when it was found, if that is not now.
        """
        value /= self.scale
        with self._lock:
            is_new = is_better or value > self.best.value
            if is_new and self.best.value > -math.inf:
                # On floats, rounding can make the same subset look a little better the next time.
                is_new = bool((selected != self.best.selected).any())
            if is_new and self.feasible.allows(selected):
                self._keep(Best(value, selected.copy(), seconds or self.wall_seconds))
        self.check()

    def bound_by(self, bound: Bound) -> None:
        """Record that no feasible subset is worth more. `bound` includes its rounding error."""
        if bound < math.inf:
            self._lower_bound_to(Fraction(bound) / self.scale)

    def stop_if_proven(self) -> None:
        """Raise `Proven` if the best subset meets the bound. Call it from the run's own thread."""
        is_near = self.best.value > -math.inf and is_optimal(self.best.value, self.bound)
        if is_near and is_optimal(self.rescored()[0], self.bound):
            raise Proven

    def rescored(self) -> tuple[float, float]:
        """The best subset's value and total from the data, whatever value it was offered with."""
        if self._rescored is None or self._rescored[0] is not self.best:
            positions = np.flatnonzero(self.best.selected)
            self._rescored = self.best, self.objective.value_and_total(self.instance, positions)
        return self._rescored[1]

    def report_proof(self, share_done: float | None) -> None:
        """Show `upper_bound` and how far the proof has got, to whoever is watching."""
        if self._on_proof_progress and self.upper_bound is not None:
            self._on_proof_progress(ProofProgress(self.upper_bound, share_done))

    def report_left(self, elements: int) -> None:
        """Record how many elements are left, once those that cannot be in are dropped."""
        self.elements_left = elements

    def off_the_clock(self) -> AbstractContextManager[None]:
        """Stop the run's clocks meanwhile, to compile. Use it from the run's own thread."""
        return self.clock.paused()

    def count(self, iterations: int) -> None:
        """Add to the run's iterations, from any thread."""
        with self._lock:
            self.iterations += iterations

    def check(self) -> None:
        """Raise `Stopped` if the run must end."""
        self.clock.check()

    def _keep(self, best: Best) -> None:
        self.best = best
        while self.trace and self.trace[-1][1] >= best.value:
            self.trace.pop()
        self.trace.append((best.seconds, best.value))
        if self.limits.reaches_target(best.value):
            self.clock.stop(StopReason.TARGET)
        if self._on_improvement:
            self._on_improvement(best)

    def _lower_bound_to(self, bound: Bound) -> None:
        self.bound = min(self.bound, bound)
