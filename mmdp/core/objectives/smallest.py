"""The objective `min`: the smallest distance between two members.

Of two subsets with the same value, the one with fewer pairs at it is better, then the one with
the larger next distance, and so on: sorted distances are compared as words are.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import FeasibleSet, mask_of
from mmdp.core.instance import Instance, Positions
from mmdp.core.items import Items
from mmdp.core.objectives.objective import Contributions, Move, Objective

_DISTANCE_ERROR = 1e-11  # relative; well above that of summing the features in another order


@dataclass(frozen=True, eq=False)
class Nearest(Contributions):
    """An element's value is its distance to the nearest member other than itself."""

    nearest: NDArray[np.intp]  # that member's position; of several, the first
    second: NDArray[np.float64]  # the distance to the next one

    @property
    def closest_pair(self) -> tuple[int, int]:
        """The positions of two members whose distance is the subset's value."""
        members = np.flatnonzero(self.selected)
        first = int(members[self.values[members].argmin()])
        return first, int(self.nearest[first])

    def without(self, member: int) -> NDArray[np.float64]:
        """The values, once this member has left."""
        return np.where(self.nearest == member, self.second, self.values)

    def columns(self) -> dict[str, Any]:
        members, which = np.unique(self.nearest, return_inverse=True)
        names = np.empty(len(members), object)
        names[:] = [self.labels[i] for i in members.tolist()]
        return {"nearest_member": names[which], "nearest_distance": self.values}


class Smallest(Objective):
    """Max-min dispersion, also called p-dispersion."""

    name = "min"

    def value(self, instance: Instance, positions: Positions) -> float:
        smallest, unseen = np.inf, len(positions) * (len(positions) - 1) // 2
        for piece in filter(len, instance.pair_distances(positions)):
            smallest, unseen = min(smallest, float(piece.min())), unseen - len(piece)
        return (min(smallest, 0.0) if unseen else smallest) / instance.scale

    def rounding_error(self, instance: Instance, positions: Positions) -> float:
        shift = instance.shift if isinstance(instance, Items) else 0
        return _DISTANCE_ERROR * (abs(self.value(instance, positions)) + abs(shift))

    def contributions(self, instance: Instance, positions: Positions) -> Nearest:
        n, members = instance.n, np.sort(positions)
        first, second, nearest = np.full(n, np.inf), np.full(n, np.inf), np.zeros(n, np.intp)

        def take(rows: slice, columns: slice, tile: NDArray[np.float64]) -> None:
            low, next_low, who = first[columns], second[columns], nearest[columns]
            for member, row in zip(members[rows].tolist(), tile, strict=True):
                if columns.start <= member < columns.stop:
                    row[member - columns.start] = np.inf
                who[row < low] = member
                np.minimum(next_low, np.maximum(low, row), out=next_low)
                np.minimum(low, row, out=low)

        if isinstance(instance, Items):
            instance.each_tile(members, None, take)
        else:
            for k, member in enumerate(members):
                take(slice(k, k + 1), slice(0, n), instance.row(member)[None] / instance.scale)
        return Nearest(instance.labels, mask_of(members, n), first, nearest, second)

    def best_move(
        self, instance: Instance, positions: Positions, feasible: FeasibleSet
    ) -> Move | None:
        """Only a higher value counts, so a member of the closest pair must go."""
        near = self.contributions(instance, positions)
        pair, selected = near.closest_pair, near.selected
        moves = []
        for member in pair:
            apart = near.without(member)
            rest = float(apart[positions[positions != member]].min())
            if len(positions) > feasible.min_size and feasible.may_leave(selected)[member]:
                moves.append(Move(member, None, rest))
            for members, replacements in feasible.exchanges(selected):
                if member in members:
                    farthest = int(np.where(replacements, apart, -np.inf).argmax())
                    moves.append(Move(member, farthest, min(rest, float(apart[farthest]))))
        best = max(moves, key=lambda move: move.objective, default=None)
        return best if best and best.objective > near.values[pair[0]] else None


OBJECTIVE = Smallest()
