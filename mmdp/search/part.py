"""A run of its own on part of another run's elements, which reports to that parent."""

import dataclasses
import math
import threading
from functools import cached_property

import numpy as np

from mmdp.core.feasible import Mask, mask_of
from mmdp.core.instance import Instance
from mmdp.core.matrix import Matrix
from mmdp.search.search import Best, Bound, Search


class Part(Search):
    """The `kept` elements, or all, and those of the best subset, numbered from 0 in their order.

    It shares its parent's clock, and its subsets and iterations count there too. So do its bounds,
    with `rest`, which no optimal subset that leaves the part exceeds. That is in the distances'
    units, and infinite for a mere region. Meanwhile nothing else may offer to the parent.
    """

    def __init__(self, parent: Search, kept: Mask | None = None, rest: Bound = math.inf) -> None:
        self.parent = parent
        self.elements = np.flatnonzero(parent.best.selected | (True if kept is None else kept))
        self.rest = -math.inf if kept is None else rest
        self.feasible, self.objective = parent.feasible.within(self.elements), parent.objective
        self.scale, self.is_integer = parent.scale, parent.is_integer
        self.seed, self.limits, self.threads = parent.seed, parent.limits, parent.threads
        self.iterations, self.bound, self.clock = 0, parent.bound, parent.clock
        self.best = dataclasses.replace(parent.best, selected=parent.best.selected[self.elements])
        self._lock = threading.Lock()

    @cached_property
    def instance(self) -> Instance:
        """Made on first use, and straight from the whole, so that no part between is copied."""
        search, elements = self.parent, self.elements
        while isinstance(search, Part) and "instance" not in vars(search):
            if len(elements) == search.n:
                return search.instance
            elements = search.elements[elements]
            search = search.parent
        return search.instance if len(elements) == search.n else search.instance.within(elements)

    def as_matrix(self) -> "Part":
        """Hold the distances from now on as a full matrix would, in its type and scale."""
        self.instance = Matrix.of(self.instance)
        self.scale, self.is_integer = self.instance.scale, self.instance.is_integer
        return self

    def by_the_default_rule(self) -> "Part":
        """Show methods no time limit, so that they end by themselves. The limit still holds."""
        self.limits = dataclasses.replace(self.limits, time_limit=None)
        return self

    def report_left(self, elements: int) -> None:
        self.parent.report_left(elements)

    def rescored(self) -> tuple[float, float]:
        return self.parent.rescored()

    def report_proof(self, share_done: float | None) -> None:
        self.parent.report_proof(share_done)

    def count(self, iterations: int) -> None:
        super().count(iterations)
        self.parent.count(iterations)

    def _keep(self, best: Best) -> None:
        self.best = best
        selected = mask_of(self.elements[best.selected], self.parent.n)
        self.parent._keep(dataclasses.replace(best, selected=selected))

    def _lower_bound_to(self, bound: Bound) -> None:
        super()._lower_bound_to(bound)
        self.parent._lower_bound_to(max(bound, self.rest))
