"""Gathers a list of pairs compactly, and then makes a full matrix of it only if it is dense."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.capacity import BYTES_AN_ENTRY, require_bytes, require_network_room, require_room
from mmdp.core.errors import InputError
from mmdp.core.instance import Label
from mmdp.core.network import is_sparse
from mmdp.formats.containers.numbers import EMPTY
from mmdp.formats.layouts.raw import NOISE, Raw, RawMatrix, RawPairs, pair_name

PAIR = np.dtype([("i", np.int32), ("j", np.int32), ("d", np.float64)])
REPEATS = "rows that repeat an earlier one count once"
_TOLERATED_REPEATS = 100_000


class Batch(NamedTuple):
    """Records of type PAIR, and the line of each. A distance is NaN if its cell is empty."""

    pairs: NDArray
    lines: Sequence[int] | NDArray

    @classmethod
    def of(cls, rows: list[tuple[int, int, int, float]]) -> "Batch":
        """A batch from each pair's line, elements and distance."""
        return cls(np.array([row[1:] for row in rows], PAIR), np.array([row[0] for row in rows]))


class PairList:
    """All the pairs of a file, by the numbers of their elements."""

    def __init__(self, batches: Iterable[Batch]) -> None:
        self.batches: list[Batch] = []
        self.count = 0
        self._seen = np.zeros(0, bool)
        next_check = _TOLERATED_REPEATS
        for batch in (batch for batch in batches if len(batch.pairs)):
            self.batches.append(batch)
            self.count += len(batch.pairs)
            self._see(batch.pairs)
            if self.count > next_check:
                self._require_more_room()
                next_check = self.count * 3 // 2
        if not self.count:
            raise InputError("has no rows of pairs")

    @property
    def used(self) -> NDArray[np.intp]:
        """The element numbers that occur, in order."""
        return np.flatnonzero(self._seen)

    def column(self, name: str) -> NDArray:
        """One field of all the pairs."""
        return np.concatenate([pairs[name] for pairs, _ in self.batches])

    def drop_first(self) -> None:
        """Forget the first row, which has turned out to be no pair."""
        pairs, lines = self.batches[0]
        self.batches[0] = Batch(pairs[1:], lines[1:])
        self.count -= 1
        self._seen[:] = False
        for batch in self.batches:
            self._see(batch.pairs)

    def line_of(self, i: int, j: int | None = None) -> int | None:
        """The first line that gives (i, j), or with no j, that names i at all."""
        for pairs, lines in self.batches:
            first, second = pairs["i"], pairs["j"]
            found = (first == i) | (second == i) if j is None else (first == i) & (second == j)
            if found.any():
                return int(lines[int(found.argmax())])
        return None

    def raw(self, numbers: NDArray, labels: Sequence[Label], may_be_full: bool = True) -> Raw:
        """The distances whose k-th element has the number `numbers[k]` and `labels[k]`."""
        position = positions(numbers)
        # Rounded up, so that a complete list is never sparse. It may give both directions.
        is_full = may_be_full and not is_sparse(len(numbers), (self.count + 1) // 2)
        raw, repeats = (self._matrix if is_full else self._pairs)(position, labels)
        raw.line_of = lambda i, j: self.line_of(numbers[i], numbers[j])
        if repeats:
            raw.notices.append(f"{REPEATS}: {repeats:,}")
        return raw

    def _see(self, pairs: NDArray) -> None:
        for ends in (pairs["i"].astype(np.intp), pairs["j"].astype(np.intp)):
            if (highest := int(ends.max(initial=0))) >= len(self._seen):
                self._seen = np.concatenate([self._seen, np.zeros(highest + 1, bool)])
            self._seen[ends] = True

    def _require_more_room(self) -> None:
        elements, line = int(np.count_nonzero(self._seen)), int(self.batches[-1].lines[-1])
        if self.count > 2 * elements**2 + _TOLERATED_REPEATS:
            cause = f"has {self.count:,} rows so far for only {elements:,} elements"
            raise InputError(cause, line=line)
        require_bytes(self.count * PAIR.itemsize, f"more than {self.count:,} pairs", line=line)

    def _matrix(self, position: NDArray, labels: Sequence[Label]) -> tuple[Raw, int]:
        n = len(labels)
        require_room(n, BYTES_AN_ENTRY)
        entries, repeats = np.full(n * n, EMPTY), 0
        for pairs, _ in self.batches:
            places = position.take(pairs["i"]) * np.int64(n) + position.take(pairs["j"])
            values = np.ascontiguousarray(pairs["d"])
            earlier = entries.take(places)
            if np.isnan(earlier).all() and not _has_repeats(places):
                entries[places] = values
                continue
            places, values, earlier = (x[~np.isnan(values)] for x in (places, values, earlier))
            _, firsts, group = np.unique(places, return_index=True, return_inverse=True)
            entries[places] = kept = np.where(np.isnan(earlier), values[firsts][group], earlier)
            repeats += len(places) - int(np.isnan(earlier[firsts]).sum())
            self._require_alike(places, kept, values, position, labels)
        return RawMatrix(labels, entries.reshape(n, n)), repeats

    def _pairs(self, position: NDArray, labels: Sequence[Label]) -> tuple[Raw, int]:
        require_network_room(len(labels), self.count)
        first, second = position[self.column("i")], position[self.column("j")]
        values = self.column("d")
        if not (given := ~np.isnan(values)).all():
            first, second, values = first[given], second[given], values[given]
        places, count = first * np.int64(len(labels)) + second, len(values)
        if _has_repeats(places):
            _, firsts, group = np.unique(places, return_index=True, return_inverse=True)
            self._require_alike(places, values[firsts][group], values, position, labels)
            first, second, values = first[firsts], second[firsts], values[firsts]
        return RawPairs(labels, first, second, values), count - len(values)

    def _require_alike(
        self,
        places: NDArray,
        kept: NDArray,
        values: NDArray,
        position: NDArray,
        labels: Sequence[Label],
    ) -> None:
        """Raise if a row gives another value than the one that was kept for its place."""
        if not (clashes := np.abs(kept / 2 - values / 2) > NOISE * np.abs(kept / 2)).any():
            return
        k = int(clashes.argmax())
        i, j = divmod(int(places[k]), len(labels))
        lines = np.concatenate([lines for _, lines in self.batches])
        is_pair = (position[self.column("i")] == i) & (position[self.column("j")] == j)
        earlier, here = (lines[is_pair & (self.column("d") == x[k])][0] for x in (kept, values))
        raise InputError(
            f"{pair_name(labels[i], labels[j])} is given twice: as {values[k]:.12g} here, "
            f"and as {kept[k]:.12g} on line {earlier}",
            line=int(here),
        )


def positions(numbers: NDArray) -> NDArray[np.int32]:
    """The inverse of `numbers`: for each element's number, its position."""
    position = np.zeros(int(numbers.max()) + 1, np.int32)
    position[numbers] = np.arange(len(numbers))
    return position


def _has_repeats(places: NDArray) -> bool:
    if (places[1:] > places[:-1]).all():
        return False
    ordered = np.sort(places)
    return bool((ordered[1:] == ordered[:-1]).any())
