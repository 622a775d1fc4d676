"""An instance that holds items' features, and computes distances as they are needed."""

import dataclasses
import hashlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mmdp.core import shifts
from mmdp.core.capacity import MAX_ELEMENTS
from mmdp.core.decimals import as_scaled_integers, largest_magnitude
from mmdp.core.errors import InputError, spelt
from mmdp.core.feature_sums import WORTH_COMPILING
from mmdp.core.instance import ROW_SUM_LIMIT, Instance, Label, Positions, require_solvable, unnamed
from mmdp.core.metrics import Metric

_TILE = 2**15  # distances, which stay in the cache
_NARROWEST = 1024  # of a tile
_STRIP = 2**20  # distances in whole rows

# Takes some distances, and which of the rows and columns that were asked for they belong to.
TileTaker = Callable[[slice, slice, NDArray[np.float64]], object]


@dataclass(frozen=True, eq=False, kw_only=True)
class Items(Instance):
    """The distances are the metric's, after each of `adjustments`: negate or not, then subtract."""

    kind = "items"

    metric: Metric = field(repr=False)
    adjustments: tuple[tuple[bool, float], ...] = ()

    @classmethod
    def of(
        cls,
        numbers: NDArray[np.float64],
        categories: NDArray[np.float64],
        metric: str,
        name: str,
        labels: Sequence[Label],
        *,
        standardize: bool = False,
        negate: bool = False,
        subtract: float | str | None = None,
        **fields: Any,
    ) -> "Items":
        """From a row an item. Categories are codes, and NaN is a gap; only Gower takes either."""
        require_solvable(len(labels), np.zeros(1), name)
        prepared = Metric.of(numbers, categories, metric, labels, standardize)
        fields["notices"] = tuple(fields.get("notices", ()))
        items = cls(name=name, scale=1, labels=labels, metric=prepared, **fields)
        return items.adjusted(negate, subtract)

    def adjusted(self, negate: bool, subtract: float | str | None) -> "Items":
        """With the distances negated, and then less a number, or their "mean" or "median"."""
        if not negate and not subtract:
            return self
        notices = self.notices
        if isinstance(subtract, str):
            amount = self.adjusted(negate, None)._statistic(subtract)
            notices += (shifts.subtraction_notice(subtract, amount),)
        else:
            amount = float(subtract or 0)
            require_solvable(self.n, np.array([amount]), self.name)
        adjustments = (*self.adjustments, (negate, amount))
        return dataclasses.replace(self, adjustments=adjustments, notices=notices)

    def unadjusted(self) -> "Items":
        """With the metric's own distances."""
        return dataclasses.replace(self, adjustments=())

    @property
    def dtype(self) -> np.dtype:
        return np.dtype(np.float64)

    @property
    def nbytes(self) -> int:
        return self.metric.nbytes

    @property
    def shift(self) -> float:
        """What is subtracted from the metric's distance, or from its negative, in all."""
        shift = 0.0
        for negate, amount in self.adjustments:
            shift = (-shift if negate else shift) + amount
        return shift

    @property
    def is_negative_type(self) -> bool:
        """Whether the distances plus `shift` make xᵀDx concave where Σx is fixed."""
        is_negated = sum(negate for negate, _ in self.adjustments) % 2 == 1
        return not is_negated and self.metric.present is None

    def is_worth_compiling(self, rows: float) -> bool:
        """Whether this many rows come sooner after `feature_sums.compile_loops`."""
        return rows * self.metric.features.size > WORTH_COMPILING

    def within(self, elements: Positions) -> "Items":
        metric = self.metric.within(elements)
        return dataclasses.replace(self, metric=metric, **unnamed(len(elements)))

    def each_tile(
        self, rows: Positions, columns: Positions | None, take: TileTaker, threads: int = 1
    ) -> None:
        """Hand `take` the distances from `rows` to `columns`, or to all, a few at a time.

        `take` may keep a tile, change it, or raise to stop. The tiles of one column come in
        order and on one thread, so that results do not depend on the threads.
        """
        rows, count = np.asarray(rows), self.n if columns is None else len(columns)
        width = max(1, min(count, max(_NARROWEST, _TILE // max(len(rows), 1))))
        height = _TILE // width

        def band(left: int) -> None:
            span = slice(left, min(left + width, count))
            ids = np.arange(span.start, span.stop) if columns is None else columns[span]
            others, held = self.metric, span
            if columns is not None:
                others, held = self.metric.within(ids), slice(0, len(ids))
            for top in range(0, len(rows), height):
                some = slice(top, top + height)
                tile = self.metric.distances(rows[some], others, held)
                if self.adjustments:
                    self.adjust(tile)
                    tile[rows[some, None] == ids] = 0
                take(some, span, tile)

        def bands(thread: int) -> None:
            for left in range(thread * width, count, threads * width):
                band(left)

        if threads == 1 or count <= width:
            bands(0)
        else:
            with ThreadPoolExecutor(threads) as pool:
                list(pool.map(bands, range(threads)))

    def between(
        self, rows: Positions, columns: Positions | None = None, threads: int = 1
    ) -> NDArray[np.float64]:
        """A new matrix of the distances from `rows` to `columns`, or to all."""
        distances = np.empty((len(rows), self.n if columns is None else len(columns)))
        self.each_tile(rows, columns, lambda i, j, tile: np.copyto(distances[i, j], tile), threads)
        return distances

    def row(self, i: int) -> NDArray:
        return self.between(np.array([i]))[0]

    def block(self, positions: Positions) -> NDArray:
        return self.between(positions, np.asarray(positions))

    def sums_to(
        self,
        positions: Positions,
        weights: NDArray | None = None,
        threads: int = 1,
        check: Callable[[], object] = lambda: None,
    ) -> NDArray[np.float64]:
        """Each item's sum of distances to these, in their order, each times its weight if any.

        `check` is called often, and may raise to stop.
        """
        sums = np.zeros(self.n)

        def add(rows: slice, columns: slice, tile: NDArray) -> None:
            check()
            if weights is not None:
                tile *= weights[rows, None]
            part = sums[columns]
            for row in tile:
                part += row

        self.each_tile(positions, None, add, threads)
        return sums

    def pair_distances(self, positions: Positions) -> Iterator[NDArray]:
        members, height = self.within(np.asarray(positions)), _TILE // _NARROWEST
        for top in range(0, members.n, height):
            rows = np.arange(top, min(top + height, members.n))
            yield members.block(rows)[np.tri(len(rows), k=-1, dtype=bool)]
            for left in range(0, top, _NARROWEST):
                yield members.between(rows, np.arange(left, min(left + _NARROWEST, top))).ravel()

    def upper_rows(self) -> Iterator[NDArray]:
        height = max(1, _STRIP // self.n, _TILE // _NARROWEST)
        for top in range(0, self.n, height):
            later = np.arange(top, self.n)
            yield from (row[i + 1 :] for i, row in enumerate(self.between(later[:height], later)))

    @cached_property
    def fingerprint(self) -> str:
        """That of the full matrix, as stored runs have it. Where none can, that of the features."""
        metric = self.metric
        if self.n > MAX_ELEMENTS or metric.name == "tanimoto" or metric.present is not None:
            digest = hashlib.sha256(f"{metric.name}/{self.n}/{self.adjustments}:".encode())
            for feature in metric.features:
                digest.update((feature + 0).astype(feature.dtype.newbyteorder("<")).data)
            return digest.hexdigest()
        if (scale := self._decimal_scale()) is None:
            return super().fingerprint
        digest = hashlib.sha256(b"" if scale == 100 else f"int16/{scale}:".encode())
        for row in self.upper_rows():
            digest.update(np.rint(row * float(scale)).astype("<i2").data)
        return digest.hexdigest()

    def _decimal_scale(self) -> int | None:
        """The scale at which a full matrix would hold the distances as int16, if there is one."""
        limit, scale, largest = min(np.iinfo(np.int16).max, ROW_SUM_LIMIT // self.n), 1, 0.0
        for piece in filter(len, self.pair_distances(np.arange(self.n))):
            if (integers := as_scaled_integers(piece[None], limit, np.int16)) is None:
                return None
            scale, largest = max(scale, integers[1]), max(largest, largest_magnitude(piece))
        return scale if largest * scale <= limit else None

    def adjust(self, tile: NDArray[np.float64]) -> None:
        """Turn distances of the metric into those of the instance, in place."""
        for negate, amount in self.adjustments:
            if negate:
                np.subtract(0, tile, out=tile)  # -0.0 would show in an export
            if amount:
                shifts.subtract(tile, amount)

    def _statistic(self, name: str) -> float:
        if self.n > MAX_ELEMENTS:
            pairs = self.n * (self.n - 1) // 2
            cause = f"the {name} of {pairs:,} distances would take too long"
            raise InputError(f"{cause}; give {spelt('subtract')} a number", self.name)
        if name == "mean":
            return shifts.mean_distance(self.n, lambda *span: self.between(np.arange(*span)))
        return shifts.median_distance(lambda: self.pair_distances(np.arange(self.n)))
