"""Cooling schedules, and annealing by them in slices, so that a run sees its clock and Ctrl-C."""

import math
import threading
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import FeasibleSet
from mmdp.methods.memetic.annealing import Annealing, Pull, anneal
from mmdp.methods.memetic.tolls import Tolls, set_tolls
from mmdp.search.randomness import Stream, sample
from mmdp.search.search import Search
from mmdp.search.subset import Subset

# Thresholds are in units of the spread of the potentials.
_SCRAMBLING = (1.1, 0.7, 0.6)  # one sweep each
_COLD = 0.14
_BLUR = 0.07
_SPARE_NOISE = 2**13
_ENTRIES_PER_SLICE = 2**29  # sweeps · n²; about one element in twenty flips


class Cooling(NamedTuple):
    """Thresholds fall evenly from `hot`. Scrambling first makes the subset given forgotten."""

    hot: float
    sweeps: int
    scrambles: bool = False


class Annealer:
    """Anneals subsets of the one-byte matrix of `like`. Each thread gets room of its own."""

    def __init__(
        self, search: Search, like: Subset, feasible: FeasibleSet, spread: float, rng: Stream
    ) -> None:
        self._search, self._locked, self._spread = search, feasible.locked, spread
        self._quotas = feasible.quotas
        count = len(like.selected) + _SPARE_NOISE
        evenly = 2 * sample(rng, np.arange(count), count) / count - 1
        self._noise = (_BLUR * spread * evenly).astype(np.int16)
        self._local = threading.local()

    def cool(self, x: Subset, cooling: Cooling, effort: float, pull: Pull, rng: Stream) -> int:
        """Anneal `x` itself, with `effort` times the sweeps. Returns the number of flips."""
        if not hasattr(self._local, "state"):
            self._local.state = Annealing.allocate(x.matrix, self._locked, self._noise)
            quotas = self._quotas
            self._local.tolls = quotas and Tolls.allocate(quotas, self._spread)
        state, tolls = self._local.state, self._local.tolls
        if tolls:
            set_tolls(tolls, x, self._locked, float(pull.base))
        thresholds = _thresholds(cooling, effort, self._spread)
        flips, step = 0, math.ceil(_ENTRIES_PER_SLICE / self._search.n**2)
        for first in range(0, len(thresholds), step):
            made = anneal(state, x, thresholds[first : first + step], pull, rng, tolls)
            flips += made
            self._search.count(made)
            self._search.check()
        return flips


@lru_cache
def _thresholds(cooling: Cooling, effort: float, spread: float) -> NDArray[np.int16]:
    falling = np.linspace(cooling.hot, _COLD, round(cooling.sweeps * effort))
    return (spread * np.concatenate((_SCRAMBLING * cooling.scrambles, falling))).astype(np.int16)
