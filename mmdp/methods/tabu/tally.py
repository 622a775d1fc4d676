"""What the kernels need to keep quotas: each group's elements side by side, and their counts."""

import dataclasses
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import Mask, Quotas
from mmdp.search.jit import inner
from mmdp.search.part import Part
from mmdp.search.search import Search


def sorted_by_group(search: Search) -> Search:
    """The run with its elements in the order of their groups, which may take a copy of the matrix.

    A vector can then look at many elements of one group.
    """
    if not (quotas := search.feasible.quotas) or (np.diff(quotas.group) >= 0).all():
        return search
    part, order = Part(search).as_matrix(), np.argsort(quotas.group, kind="stable")
    part.elements, part.feasible = order, search.feasible.within(order)
    part.best = dataclasses.replace(search.best, selected=search.best.selected[order])
    part.instance = part.instance.within(order)
    return part


class Tally(NamedTuple):
    """Group g has the elements from `starts[g]` to before `starts[g + 1]`.

    Invariant: `members[g]` is its number of members, and `breaches[0]` is the number of groups that
    are outside their quotas.
    """

    group: NDArray[np.uint32]
    starts: NDArray[np.int64]
    least: NDArray[np.int64]
    most: NDArray[np.int64]
    members: NDArray[np.int64]
    breaches: NDArray[np.int64]

    @classmethod
    def allocate(cls, quotas: Quotas) -> "Tally":
        """Room for one subset at a time, of elements that are sorted by group."""
        groups = len(quotas.least)
        return cls(
            group=quotas.group.astype(np.uint32),
            starts=np.searchsorted(quotas.group, np.arange(groups + 1)),
            least=quotas.least.astype(np.int64),
            most=quotas.most.astype(np.int64),
            members=np.zeros(groups, np.int64),
            breaches=np.zeros(1, np.int64),
        )


@inner
def recount(tally: Tally, selected: Mask) -> None:
    """Start again from this subset."""
    tally.breaches[0] = 0
    for group in range(len(tally.members)):
        count = 0
        for j in range(tally.starts[group], tally.starts[group + 1]):
            count += selected[np.uint64(j)]
        tally.members[group] = count
        tally.breaches[0] += shortage(tally, group) != 0


@inner
def record(tally: Tally, element: int, sign: int) -> None:
    """Count an element that joins (1) or leaves (−1)."""
    group = np.int64(tally.group[element])
    tally.breaches[0] -= shortage(tally, group) != 0
    tally.members[group] += sign
    tally.breaches[0] += shortage(tally, group) != 0


@inner
def shortage(tally: Tally, group: int) -> int:
    """1 if the group has too few members, −1 if it has too many, and otherwise 0."""
    count = tally.members[group]
    return 1 if count < tally.least[group] else -1 if count > tally.most[group] else 0


@inner
def allows(tally: Tally, group: int, sign: int) -> bool:
    """Whether the group would be within its quota with one member more (1) or fewer (−1)."""
    count = tally.members[group] + sign
    return (tally.least[group] <= count) & (count <= tally.most[group])
