"""What every objective offers to the runner, to `verify`, and to the table and the plot."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import FeasibleSet, Mask
from mmdp.core.instance import Instance, Label, Positions


@dataclass(frozen=True)
class Move:
    """An insertion, a removal or an exchange, by positions from 0, and the value after it."""

    removed: int | None
    inserted: int | None
    objective: float


@dataclass(frozen=True, eq=False)
class Contributions(ABC):
    """Why each element is in or out of a subset. An element with a higher value suits it better."""

    labels: Sequence[Label]
    selected: Mask
    values: NDArray[np.float64]  # in the units of the distances

    @property
    def size(self) -> int:
        """The number of members."""
        return int(np.count_nonzero(self.selected))

    @cached_property
    def order(self) -> NDArray[np.intp]:
        """The members and then the outsiders, each from the highest value down."""
        return np.lexsort((-self.values, ~self.selected))

    @abstractmethod
    def columns(self) -> dict[str, Any]:
        """The objective's own columns of the table, with the rows in the elements' order."""


class Objective(ABC):
    """A value of subsets, which is to be made as high as possible."""

    name: ClassVar[str]

    @abstractmethod
    def value(self, instance: Instance, positions: Positions) -> float:
        """Of the subset at these positions, from the data and right to a few roundings."""

    def value_and_total(self, instance: Instance, positions: Positions) -> tuple[float, float]:
        """The value, and the sum of the subset's distances."""
        return self.value(instance, positions), instance.pair_sum(positions) / instance.scale

    @abstractmethod
    def rounding_error(self, instance: Instance, positions: Positions) -> float:
        """How far plain floating point may put somebody's figure for the value from the truth."""

    @abstractmethod
    def contributions(self, instance: Instance, positions: Positions) -> Contributions:
        """What each element does for the subset at these positions."""

    @abstractmethod
    def best_move(
        self, instance: Instance, positions: Positions, feasible: FeasibleSet
    ) -> Move | None:
        """The feasible single move that improves the subset most, or None at a local optimum."""
