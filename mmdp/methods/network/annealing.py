"""Anneals and splices subsets of one graph, in slices, so that a run sees its clock and Ctrl-C."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import Mask
from mmdp.methods.network.graph import Graph
from mmdp.methods.network.replicas import DRAWS, REPLICAS, Floats, Replicas, Setting, anneal
from mmdp.methods.network.splicing import Splice, take_better_pieces, total_of
from mmdp.search.randomness import Stream, new_stream, sample
from mmdp.search.search import Search

_COLD = 0.03  # temperatures are in units of the spread of the potentials
_QUENCH = (0.6, 0.3, 0.1, 0.0)  # times the cold one
# Temperatures of toll for each member beyond a limit, times the root of the number of members.
_SIZE_STIFFNESS, _GROUP_STIFFNESS = 1.5, 3.5
_FIRMING, _MOST_FIRMINGS = 1.5, 60
_MOST_WARMING = 3  # beyond this the edges are bars, which no heat should cross
_LARGEST_WEIGHT = 1e15  # in units; keeps sums within float32
_ENTRIES_PER_ELEMENT = 16  # that cost as much in a sweep
_WORK_PER_SLICE = 2**23


class Candidate(NamedTuple):
    """A subset, and the prices under which it was annealed.

    Heat favours large subsets, of which there are more. `surcharge` offsets that: it is added to an
    element's price, in units of the temperature.
    """

    selected: Mask
    value: float
    surcharge: float
    tolls: Floats


def work_of_a_sweep(graph: Graph) -> int:
    """In entries of the rows."""
    return len(graph.weights) + _ENTRIES_PER_ELEMENT * len(graph)


class Annealing:
    """Works from any thread, at temperatures that suit the best subset so far."""

    def __init__(self, search: Search, graph: Graph) -> None:
        self._search, self._rows = search, graph.rows
        feasible, best, quotas = search.feasible, search.best.selected, search.feasible.quotas
        self._step = _WORK_PER_SLICE // work_of_a_sweep(graph) + 1
        self._groups = (quotas.group + 1).astype(np.int32) if quotas else None
        least = np.append(feasible.min_size, quotas.least if quotas else []).astype(np.int64)
        most = np.append(feasible.max_size, quotas.most if quotas else []).astype(np.int64)
        stiffness = np.where(np.arange(len(least)), _GROUP_STIFFNESS, _SIZE_STIFFNESS)
        stiffness /= np.sqrt(np.maximum(self._members(best), 1))
        self._spread = _spread(graph, best)
        if best.sum() == feasible.min_size < len(graph):
            self._spread *= _warming(graph, best, self._spread)
        weights = np.empty(len(graph.weights), np.float32)
        with np.errstate(over="ignore"):
            np.divide(graph.weights, self._spread, out=weights, casting="same_kind")
        np.clip(weights, -_LARGEST_WEIGHT, _LARGEST_WEIGHT, out=weights)
        with search.off_the_clock():
            rng, count = new_stream(search.seed, -1), DRAWS + REPLICAS
            draws = -np.log((sample(rng, np.arange(count), count) + 0.5) / count)
            self.best = self.candidate(best, 0.0, np.zeros(len(least), np.float32))
            attraction = 2 * max(self.best.value, 0) / (int(best.sum()) - 1) / self._spread
            self._setting = Setting(
                *(self._rows._replace(weights=weights), feasible.included, least, most),
                *(stiffness, attraction, draws.astype(np.float32)),
            )
            self._sweep(self._replicas([self.best] * REPLICAS), np.zeros(0), np.zeros(0), rng)
            self.spliced(self.best, self.best)

    def candidate(self, selected: Mask, surcharge: float, tolls: Floats) -> Candidate:
        """A subset that is not empty, with its value."""
        value = total_of(self._rows, selected) / np.count_nonzero(selected)
        return Candidate(selected, value, surcharge, tolls)

    def anneal(
        self, starts: Sequence[Candidate], hot: float, sweeps: int, wanted: int, rng: Stream
    ) -> list[Candidate]:
        """Cool REPLICAS subsets of any kind. Returns feasible ones, up to `wanted` of the best."""
        replicas, cooling = self._replicas(starts), np.linspace(hot, _COLD, sweeps)
        temperatures = np.append(cooling, _COLD * np.array(_QUENCH))
        firmness = np.maximum(temperatures, _COLD)
        for first in range(0, len(temperatures), self._step):
            part = slice(first, first + self._step)
            self._sweep(replicas, temperatures[part], firmness[part], rng)
        for firming in range(1, _MOST_FIRMINGS):
            if self._are_feasible(replicas).all():
                break
            self._sweep(replicas, np.zeros(1), np.array([_COLD * _FIRMING**firming]), rng)
        found, lanes = [], np.argsort(-replicas.value, kind="stable")
        for k in lanes[self._are_feasible(replicas)[lanes]][:wanted].tolist():
            selected, tolls = replicas.words & 1 << k > 0, replicas.toll[k::REPLICAS]
            found.append(self.candidate(selected, starts[k].surcharge, tolls))
            self._search.check()
        return found

    def spliced(self, first: Candidate, second: Candidate) -> Candidate:
        """The better of two feasible subsets, with those pieces of the other that improve it."""
        better, other = (first, second) if first.value >= second.value else (second, first)
        members, least, most = (
            self._members(better.selected),
            self._setting.least,
            self._setting.most,
        )
        groups = np.zeros(0, np.int32) if self._groups is None else self._groups
        splice = Splice.of(better.selected, other.selected, members, least, most, groups)
        has_gained = take_better_pieces(self._rows, splice, better.value * members[0])
        if not (has_gained and self._are_allowed(members)):
            return better
        spliced = self.candidate(splice.selected, better.surcharge, better.tolls)
        return spliced if spliced.value > better.value else better  # a gain may be rounding's

    def _members(self, selected: Mask) -> NDArray[np.int64]:
        quotas, size = self._search.feasible.quotas, np.count_nonzero(selected)
        return np.append(size, quotas.counts(selected)) if quotas else np.array([size], np.int64)

    def _replicas(self, starts: Sequence[Candidate]) -> Replicas:
        words = np.zeros(self._search.n, np.uint16)
        for k, start in enumerate(starts):
            words |= start.selected * np.uint16(1 << k)
        values = np.clip(
            [x.value / self._spread for x in starts], -_LARGEST_WEIGHT, _LARGEST_WEIGHT
        )
        members = [self._members(x.selected) for x in starts]
        by_lane = values, [x.surcharge for x in starts], members, [x.tolls for x in starts]
        return Replicas(words, *(np.array(column, np.float32).T.flatten() for column in by_lane))

    def _sweep(
        self, replicas: Replicas, temperatures: NDArray, firmness: NDArray, rng: Stream
    ) -> None:
        flips = anneal(self._setting, replicas, self._groups, temperatures, firmness, rng)
        self._search.count(flips)
        self._search.check()

    def _are_feasible(self, replicas: Replicas) -> Mask:
        return self._are_allowed(replicas.members.reshape(-1, REPLICAS).T)

    def _are_allowed(self, members: NDArray) -> Mask:
        is_within = (self._setting.least <= members) & (members <= self._setting.most)
        return np.asarray(is_within.all(axis=-1))


def _spread(graph: Graph, selected: Mask) -> float:
    """The standard deviation of a member's potential, were its weights independent."""
    inside = np.abs(graph.induced(selected).weights, dtype=np.float64)
    typical = inside if len(inside) else np.abs(graph.weights, dtype=np.float64)
    unit = float(typical.max(initial=0)) or 1.0
    partners = max(len(inside) / selected.sum(), 1)
    return (
        unit * float(np.sqrt(((typical / unit) ** 2).sum() / (len(typical) or 1) * partners)) or 1.0
    )


def _warming(graph: Graph, selected: Mask, spread: float) -> float:
    """How many times wider a typical outsider's potential is spread, if it is.

    A subset that must be large avoids heavy negative edges, but has to cross them to change.
    """
    steps = np.minimum(np.abs(graph.weights, dtype=np.float64), _MOST_WARMING * spread) / spread
    variances = graph.reweighted(steps**2).sums_to(selected)[~selected]
    return float(np.sqrt(np.median(variances)).clip(1, _MOST_WARMING))
