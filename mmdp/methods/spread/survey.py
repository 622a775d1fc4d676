"""How near each element is to a subset, and the exchanges that push its members further apart."""

import numpy as np
from numpy.typing import NDArray

from mmdp.core.instance import Positions
from mmdp.core.items import Items
from mmdp.methods.spread.sample import Sample
from mmdp.search.jit import kernel

_ROOMIEST = 2048


class Survey:
    """Of all elements, or of some that start with the members. A member does not count itself.

    `first` and `second` are the distances to the two nearest members, and `nearest` is the place
    of the first in `members`. `crowding` sums how far within `reach` the members are.
    """

    def __init__(
        self, sample: Sample, members: Positions, reach: float, elements: Positions | None = None
    ) -> None:
        self.sample, self.members, self.reach = sample, members.copy(), reach
        self._elements, self._among = elements, None
        if elements is not None and isinstance(sample.instance, Items):
            self._among = sample.instance.within(elements)
        count = sample.instance.n if elements is None else len(elements)
        self.places = members.copy() if elements is None else np.arange(len(members))
        self.first, self.second = np.full(count, np.inf), np.full(count, np.inf)
        self.nearest, self.crowding = np.zeros(count, np.int64), np.zeros(count)
        self._add(np.arange(len(members)), None)

    @property
    def smallest(self) -> float:
        """The smallest distance from a free member to another member."""
        return float(self.first[self.places[len(self.sample.forced) :]].min())

    def outsiders(self) -> NDArray[np.intp]:
        """In a survey of all elements, those that may enter."""
        is_outsider = self.sample.is_candidate.copy()
        is_outsider[self.members] = False
        return np.flatnonzero(is_outsider)

    def roomiest(self) -> NDArray[np.intp]:
        """The outsiders that are farthest from all members, or from all but one."""
        outsiders, count = self.outsiders(), _ROOMIEST + 2 * len(self.members)
        outsiders = outsiders[self.second[outsiders] > self.smallest]
        tops = (np.argsort(-x[outsiders], kind="stable")[:count] for x in (self.first, self.second))
        return outsiders[np.union1d(*tops)]

    def cover(self) -> None:
        """While an outsider is farther from all members than two are apart, swap it in for one.

        It is for a survey of all elements, and heeds no quotas.
        """
        forced = len(self.sample.forced)
        while len(outsiders := self.outsiders()):
            farthest = int(outsiders[self.first[outsiders].argmax()])
            if self.first[farthest] <= self.smallest:
                return
            self._exchange(
                forced + int(self.first[self.places[forced:]].argmin()), farthest, farthest
            )
            self.sample.spend(10 * len(self.first))

    def push_apart(self) -> None:
        """Replace members by elements that are farther from their nearest, while there are any.

        Every such exchange raises the spread. It is for a survey of some elements.
        """
        sample, elements, moves = self.sample, self._elements, 1
        assert elements is not None
        quotas, group, forced = sample.quotas, sample.quotas.group[elements], len(sample.forced)
        counts = np.bincount(group[self.places], minlength=len(quotas.least))
        is_outside = np.arange(len(elements)) >= len(self.members)
        while moves:
            moves = 0
            for slot in forced + np.argsort(self.first[self.places[forced:]], kind="stable"):
                old = self.places[slot]
                counts[group[old]] -= 1
                is_short = counts < quotas.least
                is_open = is_short if is_short.any() else counts < quotas.most
                room = np.where(self.nearest == slot, self.second, self.first)
                room[~(is_outside & is_open[group])] = -np.inf
                if room[new := int(room.argmax())] > self.first[old]:
                    is_outside[old], is_outside[new], moves = True, False, moves + 1
                    self._exchange(slot, new, elements[new])
                counts[group[self.places[slot]]] += 1
                sample.spend(8000 + 3 * len(elements))

    def _exchange(self, slot: int, place: int, element: int) -> None:
        old = self.places[[slot]]
        row = self.sample.between(*self._asking(old, None))[0]
        stale = np.union1d(np.flatnonzero(row <= self.second), old)
        self.crowding -= np.maximum(self.reach - row, 0)
        self.places[slot], self.members[slot] = place, element
        self._add(np.array([slot]), None)
        self.first[stale] = self.second[stale] = np.inf
        self.crowding[stale] = 0
        self._add(np.arange(len(self.members)), stale)

    def _asking(self, rows: Positions, columns: Positions | None) -> tuple:
        """The arguments with which the sample gives the distances between these places."""
        if self._among or self._elements is None:
            return rows, columns, self._among
        return (
            self._elements[rows],
            self._elements[slice(None) if columns is None else columns],
            None,
        )

    def _add(self, slots: Positions, columns: Positions | None) -> None:
        whole = self.first, self.second, self.nearest, self.crowding
        arrays = whole if columns is None else tuple(array[columns] for array in whole)
        own = self.places[slots]
        if columns is not None:  # which ascend
            own = np.where(np.isin(own, columns), np.searchsorted(columns, own), -1)

        def take(rows: slice, span: slice, tile: NDArray) -> None:
            _fold(tile, slots[rows], own[rows], span.start, self.reach, *arrays)

        rows, asked, among = self._asking(self.places[slots], columns)
        self.sample.each_tile(rows, asked, take, among)
        if columns is not None:
            for array, part in zip(whole, arrays, strict=True):
                array[columns] = part


@kernel
def _fold(
    tile: NDArray,
    slots: NDArray,
    own: NDArray,
    start: int,
    reach: float,
    first: NDArray,
    second: NDArray,
    nearest: NDArray,
    crowding: NDArray,
) -> None:
    """Take in some members' distances to the elements from `start` on. `own` are their places."""
    stop = start + tile.shape[1]
    low, next_low, who = first[start:stop], second[start:stop], nearest[start:stop]
    crowd = crowding[start:stop]
    for i in range(len(tile)):
        row, slot = tile[i], slots[i]
        if start <= own[i] < stop:
            row[own[i] - start] = np.inf
        for j in range(len(row)):
            distance, lowest = row[j], low[j]
            who[j] = slot if distance < lowest else who[j]
            next_low[j] = min(next_low[j], max(lowest, distance))
            low[j] = min(lowest, distance)
            crowd[j] += max(reach - distance, 0.0)
