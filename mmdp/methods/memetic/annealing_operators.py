"""The operators for large subsets: annealing and then tabu search, on the one-byte matrix."""

import dataclasses
import math
from typing import NamedTuple

import numpy as np

from mmdp.core.feasible import Quotas
from mmdp.methods.memetic.annealer import Annealer, Cooling
from mmdp.methods.memetic.annealing import Pull
from mmdp.methods.memetic.operators import Goal, Operators
from mmdp.methods.memetic.quantized import KEY_OFFSET, Rounding, quantize
from mmdp.methods.tabu.tabu_search import TabuSearch
from mmdp.methods.tabu.walk import SizePenalty
from mmdp.methods.tabu.walker import LocalOptimum, Walker
from mmdp.search.randomness import Stream, new_stream, uniform
from mmdp.search.runner import exercise_once
from mmdp.search.search import Search
from mmdp.search.subset import Subset, move_towards


class Recipe(NamedTuple):
    """How a subset is annealed, and the range of its change of size, as a share of the reach."""

    cooling: Cooling
    resize: tuple[float, float]


# Deep basins tend to be smaller than wide ones, so the changes of size lean that way.
SMALL_RESIZE, LARGE_RESIZE = (-0.035, 0.025), (-0.065, 0.035)
_START = Recipe(Cooling(0.52, 80, scrambles=True), (-0.17, 0.04))
_STRONG_MUTATION = Recipe(Cooling(0.38, 18), LARGE_RESIZE)
_WEAK_MUTATION = Recipe(Cooling(0.25, 18), SMALL_RESIZE)
_CROSSOVER = Recipe(Cooling(0.3, 30), SMALL_RESIZE)
_STIFFNESS = 2.5  # spreads of pull on a subset that is a whole reach from the size it is held near
_FIXED_SIZE_STIFFNESS = 6.0
_SHORT_WALK, _LONG_WALK = 0.45, 2.5  # depths, in reaches
_PROMISING = 0.3  # spreads by which a total may trail the best one's, and earn the long walk
_TENURE = 8
_DOUBT = 0.5  # rounding errors an element, by which a total may trail and be the better one
_POLISH_DEPTH = 100
_LEAST_SIDE = 200  # with fewer elements inside or outside, tabu search alone does as well
_SMALL_SIDE = 600


def choose_operators(tabu: TabuSearch, typical: Subset, rng: Stream) -> Operators:
    """Annealing, if subsets like `typical` are large and one byte holds a distance well enough."""
    inside, outside = tabu.movable_sides(typical)
    if min(len(inside), len(outside)) >= _LEAST_SIDE:
        rounding = Rounding.suited_to(typical, tabu.feasible)
        if rounding.is_faithful:
            with tabu.search.off_the_clock():
                exercise_once(
                    _call_every_kernel, bool(tabu.feasible.quotas), tabu.search.is_integer
                )
            return AnnealingOperators(tabu, typical, rounding, rng)
    return Operators(tabu)


class AnnealingOperators(Operators):
    """They work in units that suit subsets like `typical`.

    The *spread* is the standard deviation of a potential, were the distances independent. The
    *reach* is the smaller side of a subset, or more for a small one, whose rivals differ more.
    """

    def __init__(self, tabu: TabuSearch, typical: Subset, rounding: Rounding, rng: Stream) -> None:
        super().__init__(tabu)
        search, (side, other) = tabu.search, sorted(map(len, tabu.movable_sides(typical)))
        self._spread = rounding.deviation * math.sqrt(side * other / (side + other))
        self._reach = max(side, math.sqrt(_SMALL_SIDE * side))
        self._typical, self._feasible = quantize(search, typical, rounding)
        self._annealer = Annealer(search, self._typical, self._feasible, self._spread, rng)
        self._walker = Walker(search, self._typical, self._feasible, KEY_OFFSET, _TENURE)
        stiffness = _FIXED_SIZE_STIFFNESS if search.feasible.has_fixed_size else _STIFFNESS
        self._stiffness, self._mean = stiffness * self._spread / self._reach, rounding.mean
        self._doubt = _DOUBT * rounding.error * side / typical.size.item()
        self._last_confirmed = typical
        self._confirmed: set[float] = set()

    def start(self, model: Subset, goal: Goal, rng: Stream) -> LocalOptimum:
        return self.improved(model.copy(), _START, goal, rng)

    def mutation(self, x: Subset, is_strong: bool, goal: Goal, rng: Stream) -> LocalOptimum:
        recipe = _STRONG_MUTATION if is_strong else _WEAK_MUTATION
        return self.improved(x.copy(), recipe, goal, rng)

    def crossover(self, first: Subset, second: Subset, goal: Goal, rng: Stream) -> LocalOptimum:
        child = first.copy()
        move_towards(child, second.selected, 0.5, rng)
        return self.improved(child, _CROSSOVER, goal, rng)

    def adopt(self, x: Subset, rng: Stream) -> Subset:
        adopted = self._typical.copy()
        move_towards(adopted, x.selected, 1.0, rng)
        return adopted

    def confirm(self, x: Subset, best_value: float, rng: Stream) -> Subset | None:
        if x.value < best_value - self._doubt:
            return None
        if x.value not in self._confirmed:
            self._confirmed.add(x.value)
            near, selected = self._last_confirmed, x.selected[: self.tabu.search.n]
            self._last_confirmed = self.tabu.improve(near, selected, rng, _POLISH_DEPTH).x
        return self._last_confirmed

    def improved(self, x: Subset, recipe: Recipe, goal: Goal, rng: Stream) -> LocalOptimum:
        """Anneal `x` itself and walk from there, further if it comes close to the best value."""
        size, stiffness = self._penalty(x, recipe.resize, rng)
        # Each element that joins raises all potentials by the mean, which the pull must undo.
        base = round(self._mean * (size - self._typical.size.item()))
        pull = Pull(size, stiffness + self._mean, base)
        flips = self._annealer.cool(x, recipe.cooling, goal.effort, pull, rng)
        for depth in (_SHORT_WALK * goal.effort, _LONG_WALK):
            penalty = self._penalty(x, SMALL_RESIZE, rng)
            flips += self._walker.improve(x, rng, round(depth * self._reach), penalty)
            if not self._walker.has_met_a_feasible_subset:
                return LocalOptimum(self._typical, flips)  # a sum has wrapped
            if self.shortfall(x, goal) > _PROMISING or x.value == goal.best_value:
                break
        return LocalOptimum(x, flips)

    def shortfall(self, x: Subset, goal: Goal) -> float:
        """By how many spreads the total of `x` falls short of giving the best value."""
        return (goal.best_value - x.value) * x.size.item() / self._spread

    def _penalty(self, x: Subset, resize: tuple[float, float], rng: Stream) -> SizePenalty:
        size = x.size.item() + round(uniform(rng, *resize) * self._reach)
        size = min(max(size, self._feasible.min_size), self._feasible.max_size)
        return SizePenalty(size, self._stiffness)


def _call_every_kernel(search: Search, has_quotas: bool) -> None:
    if has_quotas:
        quotas = Quotas(np.zeros(search.n, np.int32), np.array([2]), np.array([search.n]))
        search.feasible = dataclasses.replace(search.feasible, quotas=quotas)
    tabu, rng = TabuSearch(search), new_stream(0)
    x = tabu.empty.copy()
    move_towards(x, np.arange(search.n) % 2 == 0, 1.0, rng)
    operators = AnnealingOperators(tabu, x, Rounding.suited_to(x, tabu.feasible), rng)
    operators.start(operators.adopt(x, rng), Goal(0, 0.1), rng)
