"""Takes the best of two subsets, piece by piece.

On sparse rows, the elements in which two good subsets differ fall into pieces with no edge between
them. Each piece can be taken from either subset, whatever is done with the others. Annealing alone
would have to get them all right at once.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import Mask
from mmdp.methods.network.graph import Rows
from mmdp.search.jit import inner, kernel

_SWING = 24  # the most by which the size may be off while pieces are matched
_MOST_MATCHED = 2048


class Splice(NamedTuple):
    """A feasible subset that is being improved, with its `members` in each group.

    Group 0 is all the elements, and `groups` gives the other one of each, if there are quotas.
    `differs` marks the elements to try, and is used up. Piece p runs in `elements` from `ends[p]`
    to `ends[p + 1]`, and flipping it adds `gains[p]` to the total and `changes[p]` to the size.
    """

    selected: Mask
    members: NDArray[np.int64]
    least: NDArray[np.int64]
    most: NDArray[np.int64]
    groups: NDArray[np.int32]
    differs: Mask
    elements: NDArray[np.int64]
    ends: NDArray[np.int64]
    changes: NDArray[np.int64]
    gains: NDArray[np.float64]
    sums: NDArray[np.float64]
    is_taken: Mask

    @classmethod
    def of(cls, selected: Mask, other: Mask, *constraints: NDArray) -> "Splice":
        """`constraints` are the fields from `members` to `groups`."""
        differs = selected ^ other
        room, width = np.count_nonzero(differs) + 1, 2 * _SWING + 1
        return cls._make(
            (
                *(selected.copy(), *constraints, differs, *np.zeros((3, room), np.int64)),
                *(np.empty(room), np.empty((2, width))),
                np.empty((min(room, _MOST_MATCHED), width), bool),
            )
        )


@inner
def _flip(splice: Splice, element: int) -> int:
    sign = 1 - 2 * splice.selected[element]
    splice.selected[element] = sign > 0
    splice.members[0] += sign
    if len(splice.groups):
        splice.members[splice.groups[element]] += sign
    return sign


@inner
def _flip_piece(splice: Splice, piece: int) -> None:
    for k in range(splice.ends[piece], splice.ends[piece + 1]):
        _flip(splice, splice.elements[k])


@inner
def _flip_new_piece(rows: Rows, splice: Splice, first: int, piece: int) -> None:
    """Find the piece of this element, flip it, and record it as number `piece`."""
    done, size, gain = splice.ends[piece], splice.members[0], 0.0
    splice.elements[done], splice.differs[first], end = first, False, done + 1
    while done < end:
        element, potential = splice.elements[done], 0.0
        for edge in range(rows.starts[element], rows.starts[element + 1]):
            neighbour = np.uint32(rows.neighbours[edge])
            potential += rows.weights[edge] * splice.selected[neighbour]
            if splice.differs[neighbour]:
                splice.elements[end], splice.differs[neighbour] = neighbour, False
                end += 1
        gain += _flip(splice, element) * potential
        done += 1
    splice.ends[piece + 1], splice.gains[piece] = end, gain
    splice.changes[piece] = splice.members[0] - size


@inner
def _is_within(splice: Splice, group: int) -> bool:
    return splice.least[group] <= splice.members[group] <= splice.most[group]


@inner
def _keeps_quotas(splice: Splice, piece: int) -> bool:
    """Whether the groups of its elements are within their quotas."""
    keeps = True
    for k in range(splice.ends[piece], splice.ends[piece + 1] * (len(splice.groups) > 0)):
        keeps &= _is_within(splice, np.int64(splice.groups[splice.elements[k]]))
    return keeps


@inner
def _flip_matching_pieces(splice: Splice, pieces: int) -> bool:
    """Flip the pieces that gain most and leave the size as it is. Returns whether they gain.

    This is a knapsack: a row of `sums` has the best gain so far for each change of size.
    """
    sums, width, never = splice.sums, 2 * _SWING + 1, -1e300
    for place in range(width):
        sums[0, place] = 0 if place == _SWING else never
    for piece in range(pieces):
        old, new = sums[piece % 2], sums[1 - piece % 2]
        for place in range(width):
            before = place - splice.changes[piece]
            is_reached = 0 <= before < width and old[before] > never
            taken = old[before] + splice.gains[piece] if is_reached else never
            splice.is_taken[piece, place], new[place] = taken > old[place], max(taken, old[place])
    place = np.int64(_SWING)  # type: ignore[assignment]
    for piece in range(pieces - 1, -1, -1):
        if splice.is_taken[piece, place]:
            _flip_piece(splice, piece)
            place -= splice.changes[piece]
    return sums[pieces % 2, _SWING] > 0


@kernel
def take_better_pieces(rows: Rows, splice: Splice, total: float) -> bool:
    """Flip each piece that raises the value within the constraints. Returns whether any did.

    If the size is then at a limit, the other pieces are matched so that it stays there. Together
    those may break a quota, which the caller must check.
    """
    members, pieces, has_gained = splice.members, 0, False
    for first in range(len(splice.differs)):
        if splice.differs[first]:
            size = members[0]
            _flip_new_piece(rows, splice, first, pieces)
            gain, keeps_quotas = splice.gains[pieces], _keeps_quotas(splice, pieces)
            if keeps_quotas and _is_within(splice, 0) and gain * size > total * (members[0] - size):
                total, has_gained = total + gain, True
            else:
                _flip_piece(splice, pieces)
                pieces += keeps_quotas and pieces < len(splice.is_taken) - 1
    if members[0] == splice.least[0] or members[0] == splice.most[0]:
        has_gained |= _flip_matching_pieces(splice, pieces)
    return has_gained


@kernel
def total_of(rows: Rows, selected: Mask) -> float:
    """The sum of the weights within a subset."""
    twice_total = 0.0
    for element in range(len(selected)):
        if selected[element]:
            for edge in range(rows.starts[element], rows.starts[element + 1]):
                twice_total += rows.weights[edge] * selected[np.uint32(rows.neighbours[edge])]
    return twice_total / 2
