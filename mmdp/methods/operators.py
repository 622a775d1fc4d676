"""The ways in which memetic makes a new subset. Each ends with tabu search on the real data."""

import numpy as np
from numpy.typing import NDArray

from mmdp.methods.kernels.randomness import Stream, sample, uniform
from mmdp.methods.kernels.subset import Subset
from mmdp.methods.sketch import Sketch
from mmdp.methods.terrain import POLISH_DEPTH, Found, Terrain

# Temperatures, in units of the spread of the potentials.
_BOILING = (1.2, 0.8, 0.6, 0.4, 0.3)  # one sweep each, to forget the subset given
_MELTING, _SOFTENING, _FROZEN = 0.235, 0.14, 0.095
_RELATIVE_SWEEPS = 30
# Changes of size, as shares of the reach. Deep valleys tend to be smaller than wide ones.
_MELTING_RESIZE = (-0.09, 0.06)
_THAWING_RESIZE = (-0.065, 0.035)
_WALKING_RESIZE = (-0.025, 0.015)


class Operators:
    """Safe to call from many threads, each with its own random stream."""

    def __init__(self, terrain: Terrain, sketch: Sketch, depth: int) -> None:
        """A walk ends after `depth` flips with no gain."""
        self._terrain, self._sketch, self._depth = terrain, sketch, depth

    def grown(self, rng: Stream) -> Found:
        """A start from a random pair, which finds small optima that annealing misses."""
        return self._terrain.restart(rng, 2, self._depth)

    def melted(self, x: Subset, sweeps: int, rng: Stream) -> Found:
        """A start annealed from scratch, near the size of `x`."""
        schedule = np.concatenate((_BOILING, np.linspace(_MELTING, _FROZEN, sweeps)))
        return self._annealed(x, schedule, uniform(rng, *_MELTING_RESIZE), rng)

    def thawed(self, x: Subset, rng: Stream) -> Found:
        """A distant relative of `x`: annealed too briefly to leave its region."""
        schedule = np.linspace(_MELTING, _FROZEN, _RELATIVE_SWEEPS)
        return self._annealed(x, schedule, uniform(rng, *_THAWING_RESIZE), rng)

    def softened(self, x: Subset, rng: Stream) -> Found:
        """A close relative of `x`: annealed too gently to leave its valley."""
        schedule = np.linspace(_SOFTENING, _FROZEN, _RELATIVE_SWEEPS)
        return self._annealed(x, schedule, uniform(rng, *_WALKING_RESIZE), rng)

    def crossed(self, first: Subset, second: Subset, exactly: bool, rng: Stream) -> Found:
        """A child that takes a random half of the parents' differences from each."""
        differing = np.flatnonzero(first.selected != second.selected)
        selected = first.selected.copy()
        selected[sample(rng, differing, len(differing) // 2)] ^= True
        return self._improved(first.moved_to_valid(selected), exactly, rng)

    def _annealed(self, x: Subset, schedule: NDArray, resize: float, rng: Stream) -> Found:
        cooled = self._sketch.anneal(x, rng, schedule, self._sketch.hold(x, resize))
        x, flips = self._improved(cooled.x, False, rng)
        return Found(x, cooled.flips + flips)

    def _improved(self, x: Subset, exactly: bool, rng: Stream) -> Found:
        hold = self._sketch.hold(x, uniform(rng, *_WALKING_RESIZE))
        if exactly or not self._sketch.is_faithful:
            return self._terrain.tabu_search(x, rng, self._depth, hold)
        rough = self._sketch.tabu_search(x, rng, self._depth, hold)
        x, flips = self._terrain.tabu_search(rough.x, rng, POLISH_DEPTH)
        return Found(x, rough.flips + flips)
