"""What every kind of instance offers: labels, a row, a block and a fingerprint.

The kinds are a full matrix (`matrix.py`), a network (`network.py`) and items (`items.py`).
"""

from __future__ import annotations

import dataclasses
import hashlib
import math
from abc import ABCMeta, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from mmdp.core.capacity import require_room
from mmdp.core.decimals import as_scaled_integers, largest_magnitude
from mmdp.core.errors import InputError
from mmdp.core.rounding import exact_parts
from mmdp.core.subsets import subset_positions

if TYPE_CHECKING:
    from pandas import DataFrame

Label = int | str
Positions = NDArray[np.integer]

# n · max|entry| stays below this on the integer path, so that a row sum fits int32 even with
# the offsets that tabu search adds, and a pair sum times a size fits int64.
ROW_SUM_LIMIT = 2**29 - 1
LARGEST_DISTANCE = 1e280  # sums over all pairs, times n, stay finite


@dataclass(frozen=True, eq=False, init=False, kw_only=True)
class Instance(metaclass=ABCMeta):
    """Elements and their symmetric distances, which are handed out times `scale`.

    They are int16 when they are short decimals, so that comparisons are exact, and float64 with
    `scale == 1` otherwise. An element's distance to itself is 0.
    """

    kind: ClassVar[str]  # "matrix", "network" or "items"

    name: str
    scale: int
    labels: Sequence[Label] = field(repr=False)
    format: str | None = None
    notices: tuple[str, ...] = ()
    stated_size: int | None = None  # the subset size that the source carries, as MDPLIB's do
    reading: dict[str, Any] = field(default_factory=dict)  # the reading options that were given
    # What else the source says of the elements, a row each: a table's columns, or node attributes.
    attributes: DataFrame | None = field(default=None, repr=False)

    def __new__(cls, *_: Any, **__: Any) -> Any:
        from mmdp.core.matrix import Matrix

        return object.__new__(Matrix if cls is Instance else cls)

    def __init__(
        self,
        name: str,
        matrix: NDArray,
        scale: int,
        labels: Sequence[Label],
        format: str | None = None,
        notices: tuple[str, ...] = (),
        stated_size: int | None = None,
        reading: dict[str, Any] = {},  # noqa: B006 (it is copied)
        attributes: DataFrame | None = None,
    ) -> None:
        """Calling this class makes a full matrix, as calling `Path` makes a path of one kind."""
        vars(self).update(name=name, matrix=matrix, scale=scale, labels=labels, format=format)
        vars(self).update(notices=notices, stated_size=stated_size, reading=dict(reading))
        vars(self).update(attributes=attributes)

    @classmethod
    def from_distances(
        cls,
        distances: NDArray[np.float64],
        name: str,
        labels: Sequence[Label] | None = None,
        format: str | None = None,
        notices: Sequence[str] = (),
    ) -> Instance:
        """Take over a finite, symmetric, zero-diagonal matrix. Labels default to 0 … n − 1."""
        from mmdp.core.matrix import Matrix

        n = len(distances)
        require_solvable(n, distances, name)
        matrix, scale = stored_values(distances, n)
        labels = range(n) if labels is None else labels
        return Matrix(name, matrix, scale, labels, format, tuple(notices))

    @property
    @abstractmethod
    def dtype(self) -> np.dtype:
        """The type in which the distances are handed out."""

    @property
    @abstractmethod
    def nbytes(self) -> int:
        """The memory that it takes."""

    @abstractmethod
    def row(self, i: int) -> NDArray:
        """The distances of element i to all. Do not write to it."""

    @abstractmethod
    def block(self, positions: Positions) -> NDArray:
        """A new matrix of these elements' distances to each other. It checks no memory."""

    @abstractmethod
    def within(self, elements: Positions) -> Instance:
        """A nameless instance of the same kind and scale, of these ascending elements."""

    @property
    def n(self) -> int:
        """The number of elements."""
        return len(self.labels)

    @property
    def is_integer(self) -> bool:
        """Whether the distances are held as scaled integers."""
        return self.dtype.kind == "i"

    @cached_property
    def matrix(self) -> NDArray:
        """The full matrix, in C order. If it must be built and does not fit, an InputError."""
        require_room(self.n, self.dtype.itemsize, self.name or None)
        return self.block(np.arange(self.n))

    def distances(self) -> NDArray[np.float64]:
        """A new float64 matrix of the distances. If it does not fit, an InputError."""
        require_room(self.n, 8, self.name or None)
        distances = np.empty((self.n, self.n))
        for i, row in enumerate(distances):
            np.divide(self.row(i), float(self.scale), out=row)
        return distances

    def nameless(self) -> Self:
        """The same distances with nothing that tells whose they are, which a search may see."""
        return dataclasses.replace(self, **unnamed(self.n))

    def objective(self, indices: Iterable[int] | NDArray) -> float:
        """The mean dispersion of the elements at these positions from 0, or under this mask.

        It takes `result.positions`, not `result.selected`. What is no subset is an InputError.
        """
        chosen = subset_positions(indices, self.n)
        return self.pair_sum(chosen) / (self.scale * len(chosen))

    def pair_distances(self, positions: Positions) -> Iterator[NDArray]:
        """The distance of each pair of these elements once, in pieces. Zeros may be left out."""
        return (self.row(i)[positions[:k]] for k, i in enumerate(positions))

    def pair_sum(self, positions: Positions) -> float:
        """The sum over the pairs of these elements: exact on integers, else correctly rounded."""
        pieces = self.pair_distances(positions)
        if self.is_integer:
            return sum(int(piece.sum(dtype=np.int64)) for piece in pieces)
        return math.fsum(chain.from_iterable(map(exact_parts, pieces)))

    def sums_to(self, positions: Positions) -> NDArray[np.float64]:
        """Each element's sum of distances to these elements."""
        sums: NDArray = np.zeros(self.n, np.int32 if self.is_integer else np.float64)
        for i in positions:
            sums += self.row(i)
        return sums.astype(np.float64, copy=False)

    def upper_rows(self) -> Iterator[NDArray]:
        """Each element's distances to the later ones. Use each before the next."""
        return (self.row(i)[i + 1 :] for i in range(self.n))

    @cached_property
    def fingerprint(self) -> str:
        """SHA-256 of the upper triangle by rows, little-endian. Labels and name play no part.

        For distances in hundredths this is the plain digest of the int16 values; any other kind
        of matrix is prefixed with its type and scale.
        """
        digest = hashlib.sha256()
        if self.scale != 100:
            digest.update(f"{self.dtype.name}/{self.scale}:".encode())
        little_endian = self.dtype.newbyteorder("<")
        for row in self.upper_rows():
            unsigned = row if self.is_integer else row + 0  # -0.0 becomes 0.0
            digest.update(unsigned.astype(little_endian, copy=False).data)
        return digest.hexdigest()


def unnamed(n: int) -> dict[str, Any]:
    """The fields of an instance of n elements that says nothing of where it comes from."""
    blank = {"format": None, "notices": (), "stated_size": None, "attributes": None}
    return {"name": "", "labels": range(n), "reading": {}, **blank}


def require_solvable(n: int, distances: NDArray[np.float64], name: str) -> None:
    """Raise InputError unless there is a subset to choose, and its sums stay finite."""
    if n < 2:
        raise InputError(f"an instance needs at least 2 elements, and this has {n}", name)
    if largest_magnitude(distances) > LARGEST_DISTANCE:
        raise InputError(f"distances above {LARGEST_DISTANCE:g} overflow when summed", name)


def stored_values(distances: NDArray[np.float64], n: int) -> tuple[NDArray, int]:
    """Rows of distances as an instance of n elements holds them, and their scale."""
    limit = min(np.iinfo(np.int16).max, ROW_SUM_LIMIT // n)
    integers = as_scaled_integers(distances, limit, np.int16)
    return integers or (np.require(distances, np.float64, ["C", "W", "E"]), 1)
