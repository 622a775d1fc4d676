"""The objective `mean`: the sum of the pairs' distances, divided by the size."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import FeasibleSet, mask_of
from mmdp.core.instance import Instance, Positions
from mmdp.core.network import Network
from mmdp.core.objectives.objective import Contributions, Move, Objective

_SUMMING_ERROR = 1e-11  # relative to the distances summed; well above their rounding errors


@dataclass(frozen=True, eq=False)
class Sums(Contributions):
    """An element's value is its sum of distances to the members. `sums` is that times `scale`."""

    sums: NDArray[np.float64]
    scale: int

    def changes(self) -> NDArray[np.float64]:
        """What moving each element alone in or out adds to the objective.

        It is NaN for the members of a pair, since one element is no subset.
        """
        size, total = self.size, self.sums[self.selected].sum() / 2
        step = np.where(self.selected, -1.0, 1.0)
        changes = step * (size * self.sums - total) / (size * (size + step) * self.scale) + 0.0
        return np.where(size + step < 2, np.nan, changes)

    def columns(self) -> dict[str, Any]:
        return {"contribution": self.values, "change": self.changes()}


class Mean(Objective):
    """Max-mean dispersion. At a fixed size it ranks subsets as their totals do."""

    name = "mean"

    def value(self, instance: Instance, positions: Positions) -> float:
        return self.value_and_total(instance, positions)[0]

    def value_and_total(self, instance: Instance, positions: Positions) -> tuple[float, float]:
        pair_sum = instance.pair_sum(positions)
        return pair_sum / (instance.scale * len(positions)), pair_sum / instance.scale

    def rounding_error(self, instance: Instance, positions: Positions) -> float:
        pieces = instance.pair_distances(positions)
        magnitude = 2 * math.fsum(np.abs(piece, dtype=np.float64).sum() for piece in pieces)
        return _SUMMING_ERROR * magnitude / (instance.scale * len(positions))

    def contributions(self, instance: Instance, positions: Positions) -> Sums:
        sums, selected = instance.sums_to(positions), mask_of(positions, instance.n)
        return Sums(instance.labels, selected, sums / instance.scale, sums, instance.scale)

    def best_move(
        self, instance: Instance, positions: Positions, feasible: FeasibleSet
    ) -> Move | None:
        """Exact on integer data. On floats, a gain within rounding error does not count."""
        value, moves = self.value(instance, positions), _moves(instance, positions, feasible)
        best = max(moves, key=lambda move: move.objective, default=None)
        if best is None:
            return None
        moved = [i for i in (*positions, best.inserted) if i is not None and i != best.removed]
        new_value = self.value(instance, np.array(moved))
        if new_value <= value:
            return None
        margin = 0 if instance.is_integer else self.rounding_error(instance, positions)
        return Move(best.removed, best.inserted, new_value) if new_value > value + margin else None


def _moves(instance: Instance, subset: Positions, feasible: FeasibleSet) -> Iterator[Move]:
    """The best insertion, the best removal, and the best exchange of each member that may go."""
    size, scale, selected = len(subset), instance.scale, mask_of(subset, instance.n)
    links = instance.sums_to(subset)  # whole numbers stay exact, far below 2^53
    total = float(links[subset].sum()) / 2
    if size > feasible.min_size and len(leaving := subset[feasible.may_leave(selected)[subset]]):
        weakest = int(leaving[links[leaving].argmin()])
        yield Move(weakest, None, (total - links[weakest]) / (size - 1) / scale)
    if size < feasible.max_size and len(entering := np.flatnonzero(feasible.may_enter(selected))):
        strongest = int(entering[links[entering].argmax()])
        yield Move(None, strongest, (total + links[strongest]) / (size + 1) / scale)
    ranked = np.argsort(-links, kind="stable")
    for members, replacements in feasible.exchanges(selected):
        offers, best_first = np.where(replacements, links, -np.inf), ranked[replacements[ranked]]
        for i, others, distances in _distances_to_replacements(instance, members, best_first):
            gains = offers[others] - distances - links[i]
            yield Move(i, int(others[gains.argmax()]), (total + gains.max()) / size / scale)


def _distances_to_replacements(
    instance: Instance, members: Positions, ranked: Positions
) -> Iterator[tuple[int, NDArray, NDArray]]:
    """For each member, some elements that hold its best replacement, and its distances to them."""
    if not isinstance(instance, Network):
        yield from ((i, ranked, instance.row(i)[ranked]) for i in members.tolist())
        return
    row = np.zeros(instance.n)
    for i in members.tolist():
        neighbours, weights = instance.rows.row(i)
        others = np.r_[neighbours, ranked[: len(neighbours) + 1]]  # with the best non-neighbour
        row[neighbours] = weights
        yield i, others, row[others]
        row[neighbours] = 0


OBJECTIVE = Mean()
