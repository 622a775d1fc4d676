"""Distances as a source gave them, before any check for symmetry or missing pairs."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mmdp.core.errors import InputError, spelt
from mmdp.core.instance import Label
from mmdp.formats.containers.numbers import quoted
from mmdp.formats.notices import STATED_SIZE
from mmdp.formats.sections.size import Size

NOISE = 1e-9  # two values this close, relative to their size, are the same distance


@dataclass
class Raw:
    """What every layout returns. `line_of(i, j)` and `column_of(i, j)` are where a pair stands."""

    labels: Sequence[Label]
    _: KW_ONLY
    notices: list[str] = field(default_factory=list)
    line_of: Callable[[int, int], int | None] = lambda i, j: None
    column_of: Callable[[int, int], int | None] = lambda i, j: None
    noise: float = NOISE
    stated_size: int | None = None
    is_network: bool = False  # pairs that are left out are 0, with no need to say so
    attributes: Any = None  # a DataFrame with a row an element

    def pair(self, i: int, j: int) -> str:
        """The pair at these positions, as messages show it."""
        return pair_name(self.labels[i], self.labels[j])

    def error_at(self, i: int, j: int, cause: str) -> InputError:
        """An error that points at the pair's cell."""
        return InputError(cause, line=self.line_of(i, j), column=self.column_of(i, j))

    def state_subset_size(self, size: Size) -> None:
        """Take m for the size of the subset, as MDPLIB means it."""
        if size.m is not None and 2 <= size.m <= size.n:
            self.stated_size, way = size.m, f"which holds only with {spelt('size', 'stated')}"
            self.notices.append(f"{STATED_SIZE}, {size.m} on line {size.line}, {way}")
        elif size.m is not None:
            self.notices.append(f"the {size.m} on line {size.line} is ignored")

    def keep(self, kept: NDArray[np.intp]) -> None:
        """Leave out all but the elements at these ascending positions."""
        line_of, column_of = self.line_of, self.column_of
        self.labels = [self.labels[k] for k in kept.tolist()]
        if self.attributes is not None:
            self.attributes = self.attributes.iloc[kept].reset_index(drop=True)
        self.line_of = lambda i, j: line_of(kept[i], kept[j])
        self.column_of = lambda i, j: column_of(kept[i], kept[j])


@dataclass
class RawMatrix(Raw):
    """`matrix[i, j]` is what the source gives for (i, j), or NaN."""

    matrix: NDArray[np.float64]

    def keep(self, kept: NDArray[np.intp]) -> None:
        super().keep(kept)
        self.matrix = self.matrix[np.ix_(kept, kept)]

    def reorder_columns(self, order: list[int]) -> None:
        """Move column `order[k]` to position k, in place."""
        positions, column_of = np.array(order), self.column_of
        for row in self.matrix:
            row[:] = row[positions]
        self.column_of = lambda i, j: column_of(i, order[j])


@dataclass
class RawPairs(Raw):
    """The source gives `values[k]` for (`first[k]`, `second[k]`), and no such entry twice."""

    first: NDArray[np.integer]
    second: NDArray[np.integer]
    values: NDArray[np.float64]
    is_matrix: bool = False  # a direction that is left out is 0, and not the same as the other

    def keep(self, kept: NDArray[np.intp]) -> None:
        position = np.full(len(self.labels), -1, np.int32)
        position[kept] = np.arange(len(kept))
        super().keep(kept)
        first, second = position[self.first], position[self.second]
        inside = (first >= 0) & (second >= 0)
        self.first, self.second, self.values = first[inside], second[inside], self.values[inside]


def pair_name(first: Label, second: Label) -> str:
    """(1, 2) or ('Ann', 'Bob')."""
    return f"({', '.join(quoted(x) if isinstance(x, str) else str(x) for x in (first, second))})"


def missing_pairs(count: int, n: int, example: str) -> str:
    """The cause to give when `count` pairs have no distance."""
    return (
        f"{count:,} of the {n * (n - 1) // 2:,} pairs of {n:,} elements "
        f"{'is' if count == 1 else 'are'} missing, such as {example}. The file may be cut short; "
        f"if pairs that it leaves out are 0, use {spelt('missing', 'zero')}"
    )
