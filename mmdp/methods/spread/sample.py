"""The best sample so far, the distances, and the count of work, which all parts of a run share."""

import math
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import FeasibleSet, Quotas, mask_of
from mmdp.core.instance import Instance, Positions
from mmdp.core.items import Items, TileTaker
from mmdp.search.search import Search

SECOND = 1e9  # work is counted, in units that take about a nanosecond, so that a seed repeats
_CALL = 25_000  # the work of asking for any distances at all
_GOLDEN = (5**0.5 - 1) / 2  # its multiples fall evenly, and in step with no period
_LEVELS = 256  # distinct distances that a tie is followed through

# The distinct distances from the smallest up, each with minus its count. Higher is better.
Spread = list[tuple[float, int]]


class Sample:
    """A subset is an array of positions that starts with the forced members.

    It has the smallest size allowed, since a further member never helps. Pairs of two forced
    members are left out of its spread, so the others are spread whatever those are. So is a shift
    of items' distances, which keeps their order.
    """

    def __init__(self, search: Search, narrowed: FeasibleSet | None = None) -> None:
        """With constraints that are `narrowed`, it hands nothing in to the run."""
        self.search, self.feasible = search, narrowed or search.feasible
        self.instance: Instance = search.instance
        self.is_metric = isinstance(self.instance, Items) and self.instance.is_negative_type
        if isinstance(self.instance, Items) and self.is_metric:
            self.instance = self.instance.unadjusted()
        self.size, self.forced = int(self.feasible.min_size), np.flatnonzero(self.feasible.included)
        everybody = Quotas(
            np.zeros(search.n, np.int32), np.zeros(1, np.int64), np.array([search.n])
        )
        self.quotas = self.feasible.quotas or everybody
        has_room = self.quotas.counts(self.feasible.included) < self.quotas.most
        self.is_candidate = ~self.feasible.locked & has_room[self.quotas.group]
        self.candidates, self.free = np.flatnonzero(self.is_candidate), self.size - len(self.forced)
        self._enough = np.flatnonzero(self.feasible.first() & self.is_candidate)
        self.work = 0.0
        self.members: Positions = self.forced
        self.spread: Spread = []
        self.bound = math.inf  # of the first distance of a spread
        own = self.spread_of(self.forced, 0)
        self._forced_value = own[0][0] if own else math.inf

    @property
    def value(self) -> float:
        """The smallest distance of the best spread."""
        return self.spread[0][0]

    @property
    def is_proven(self) -> bool:
        """Whether only the tie-break is left."""
        return self.value >= self.bound

    @property
    def distance_work(self) -> float:
        """What one distance costs."""
        return 2 + len(self.instance.metric.features) / 5 if isinstance(self.instance, Items) else 2

    @property
    def survey_work(self) -> float:
        """What it costs to compare all elements with a subset, and to rank them."""
        return self.instance.n * (self.size * self.distance_work + 100)

    def some_candidates(self, count: int, offset: int = 0) -> Positions:
        """About so many, from all over the input, among which is a feasible subset."""
        if (count := max(count, 2 * self.free)) >= len(self.candidates):
            return self.candidates
        places = np.arange(offset, offset + count) * _GOLDEN % 1 * len(self.candidates)
        return np.union1d(self.candidates[places.astype(np.intp)], self._enough)

    def ordered(self, members: Positions) -> Positions:
        """The same subset with the forced members first."""
        return np.r_[self.forced, members[self.is_candidate[members]]]

    def spend(self, work: float) -> None:
        """Count work, and stop here if the run must end."""
        self.work += work
        self.search.check()

    def each_tile(
        self,
        rows: Positions,
        columns: Positions | None,
        take: TileTaker,
        among: Items | None = None,
    ) -> None:
        """As `Items.each_tile` does, for any instance, or for items `among` those of a part."""
        instance = among or self.instance
        count = instance.n if columns is None else len(columns)
        self.work += _CALL + len(rows) * count * self.distance_work

        def checked(some: slice, span: slice, tile: NDArray[np.float64]) -> None:
            if self.spread:  # the first subset is worth waiting for
                self.search.check()
            take(some, span, tile)

        if isinstance(instance, Items):
            is_long = len(rows) * count * self.distance_work > SECOND / 200
            instance.each_tile(rows, columns, checked, self.search.threads if is_long else 1)
            return
        height = max(1, 2**15 // max(count, 1))
        for top in range(0, len(rows), height):
            whole = map(instance.row, rows[top : top + height])
            tile = np.array([row if columns is None else row[columns] for row in whole], np.float64)
            checked(slice(top, top + len(tile)), slice(0, count), tile)

    def between(
        self, rows: Positions, columns: Positions | None = None, among: Items | None = None
    ) -> NDArray[np.float64]:
        """A new matrix of the distances from `rows` to `columns`, or to all."""
        count = (among or self.instance).n if columns is None else len(columns)
        distances = np.empty((len(rows), count))
        self.each_tile(rows, columns, lambda i, j, tile: np.copyto(distances[i, j], tile), among)
        return distances

    def clearances(self, members: Positions, elements: Positions) -> NDArray[np.float64]:
        """The distance of each of these elements to the nearest of the members."""
        nearest = np.full(len(elements), np.inf)

        def take(_: slice, span: slice, tile: NDArray) -> None:
            np.minimum(nearest[span], tile.min(axis=0), out=nearest[span])

        self.each_tile(members, elements, take)
        return nearest

    def spread_of(self, members: Positions, first: int | None = None) -> Spread:
        """Of the pairs whose later member is at the place `first` or after: the free ones."""
        counts: Counter[float] = Counter()
        highest, height = math.inf, max(1, 2**18 // max(len(members), 1))
        for top in range(len(self.forced) if first is None else first, len(members), height):
            block = self.between(members[top : top + height], members[: top + height])
            counted = np.tri(len(block), block.shape[1], top - 1, bool) & (block <= highest)
            values, repeats = np.unique(block[counted], return_counts=True)
            counts.update(dict(zip(values[:_LEVELS].tolist(), repeats.tolist(), strict=False)))
            highest = sorted(counts)[_LEVELS - 1] if len(counts) >= _LEVELS else math.inf
        return [(value, -counts[value]) for value in sorted(counts)[:_LEVELS]] or [(math.inf, 0)]

    def offer(self, members: Positions, spread: Spread | None = None) -> None:
        """Keep a feasible subset if it is at least as spread as the best."""
        spread = spread or self.spread_of(members)
        if spread >= self.spread:
            self.members, self.spread = members.copy(), spread
            if self.feasible is self.search.feasible:
                self._hand_in()

    def _hand_in(self) -> None:
        """A subset that only wins a tie leaves the time at which its value was reached."""
        search, value = self.search, self._as_given(self.value)
        seconds = search.best.seconds if value / search.scale == search.best.value else None
        search.offer(mask_of(self.members, search.n), value, is_better=True, seconds=seconds)

    def bound_by(self, bound: float) -> None:
        """Record that in every feasible subset some free member is this near to another one."""
        self.bound = min(self.bound, math.floor(bound) if self._is_whole(bound) else bound)
        self.search.bound_by(self._as_given(self.bound))
        self.search.report_proof(None)

    def _is_whole(self, bound: float) -> bool:
        return self.instance.is_integer and bound < math.inf

    def _as_given(self, distance: float) -> float:
        """The objective's value for a spread that starts with this distance."""
        value, given = np.array([min(distance, self._forced_value)]), self.search.instance
        if isinstance(given, Items) and self.is_metric:
            given.adjust(value)
        return float(value[0])
