"""The subsets that a search may choose from."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Flag, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Mask = NDArray[np.bool_]


def mask_of(positions: NDArray[np.integer], n: int) -> Mask:
    """Which of n elements are at these positions."""
    selected = np.zeros(n, bool)
    selected[positions] = True
    return selected


class Kinds(Flag):
    """Kinds of constraint. A stage of a search names those under which it is sound."""

    SIZES = auto()
    FORCED = auto()  # included or excluded elements
    QUOTAS = auto()


class Quotas(NamedTuple):
    """A subset has from `least[g]` to `most[g]` of the elements whose `group` is g."""

    group: NDArray[np.int32]
    least: NDArray[np.int64]
    most: NDArray[np.int64]

    def counts(self, selected: Mask) -> NDArray[np.int64]:
        """How many of these elements are in each group."""
        return np.bincount(self.group[selected], minlength=len(self.least))

    def places(self, elements: NDArray[np.integer]) -> NDArray[np.int64]:
        """For each of these elements, how many of its group stand before it among them."""
        order = np.argsort(self.group[elements], kind="stable")
        groups, places = self.group[elements[order]], np.empty(len(order), np.int64)
        places[order] = np.arange(len(order)) - np.searchsorted(groups, groups)
        return places


@dataclass(frozen=True, eq=False)
class FeasibleSet:
    """Subsets of `min_size` to `max_size` elements, with all of `included` and none of `excluded`,
    that meet the `quotas` if there are any.

    Made by `of`, it is empty or has a subset of every size in that range, and `min_size` is at
    least 2.
    """

    min_size: int
    max_size: int
    included: Mask
    excluded: Mask
    quotas: Quotas | None = None

    @classmethod
    def of(
        cls,
        min_size: int,
        max_size: int,
        included: Mask,
        excluded: Mask,
        quotas: Quotas | None = None,
    ) -> "FeasibleSet":
        """Narrow the sizes and the quotas to what the other constraints leave of them."""
        smallest = max(2, min_size, int(included.sum()))
        largest = min(max_size, int((~excluded).sum()))
        if quotas is None:
            return cls(smallest, largest, included, excluded)
        fewest, available = quotas.counts(included), quotas.counts(~excluded)
        least, most = np.maximum(quotas.least, fewest), np.minimum(quotas.most, available)
        smallest, largest = max(smallest, int(least.sum())), min(largest, int(most.sum()))
        binds = (least > fewest).any() or (most < available).any()
        narrowed = Quotas(quotas.group, least, most) if binds else None
        return cls(smallest, 0 if (least > most).any() else largest, included, excluded, narrowed)

    @classmethod
    def free(cls, n: int) -> "FeasibleSet":
        """Every subset of at least two of n elements."""
        return cls(2, n, np.zeros(n, bool), np.zeros(n, bool))

    @property
    def is_empty(self) -> bool:
        """Whether no subset meets the constraints."""
        return self.min_size > self.max_size

    @property
    def has_fixed_size(self) -> bool:
        """Whether only one size is allowed."""
        return self.min_size == self.max_size

    @cached_property
    def kinds(self) -> Kinds:
        """The kinds of constraint that rule something out."""
        limits_size = (self.min_size, self.max_size) != (2, len(self.included))
        kinds = Kinds.SIZES if limits_size else Kinds(0)
        kinds |= Kinds.FORCED if self.locked.any() else kinds
        return kinds | Kinds.QUOTAS if self.quotas else kinds

    @property
    def is_free(self) -> bool:
        """Whether nothing is ruled out."""
        return not self.kinds

    @cached_property
    def locked(self) -> Mask:
        """The elements whose side is decided."""
        return self.included | self.excluded

    def allows(self, selected: Mask) -> bool:
        """Whether this subset meets every constraint."""
        has_size = self.min_size <= np.count_nonzero(selected) <= self.max_size
        if not has_size or ((selected != self.included) & self.locked).any():
            return False
        if (quotas := self.quotas) is None:
            return True
        counts = quotas.counts(selected)
        return bool(((quotas.least <= counts) & (counts <= quotas.most)).all())

    def first(self) -> Mask:
        """Some feasible subset: the included elements, and as few others as will do."""
        return self.first_of(np.arange(len(self.included)), self.min_size)

    def first_of(self, ranking: NDArray[np.integer], size: int) -> Mask:
        """The feasible subset of this size whose elements stand earliest in `ranking`.

        If that ranks them by weights, no feasible subset of this size has a higher sum of those.
        """
        selected, ranking = self.included.copy(), ranking[~self.locked[ranking]]
        if quotas := self.quotas:
            groups = quotas.group[ranking]
            places = quotas.places(ranking) + quotas.counts(selected)[groups]
            is_needed = places < quotas.least[groups]
            selected[ranking[is_needed]] = True
            ranking = ranking[~is_needed & (places < quotas.most[groups])]
        selected[ranking[: size - int(selected.sum())]] = True
        return selected

    def may_enter(self, selected: Mask) -> Mask:
        """The outsiders that could join a subset, if its size were no matter."""
        outsiders = ~(selected | self.locked)
        if quotas := self.quotas:
            outsiders &= (quotas.counts(selected) < quotas.most)[quotas.group]
        return outsiders

    def may_leave(self, selected: Mask) -> Mask:
        """The members that could leave a subset, if its size were no matter."""
        members = selected & ~self.locked
        if quotas := self.quotas:
            members &= (quotas.counts(selected) > quotas.least)[quotas.group]
        return members

    def exchanges(self, selected: Mask) -> Iterator[tuple[NDArray[np.intp], Mask]]:
        """A feasible subset's members in batches, each with the outsiders that may replace one."""
        members, outsiders = selected & ~self.locked, ~(selected | self.locked)
        may_enter, may_leave = self.may_enter(selected), self.may_leave(selected)
        group = self.quotas.group if self.quotas else np.zeros(len(selected), np.int8)
        for g in np.unique(group[members]):
            batch, replacements = np.flatnonzero(members & (group == g)), outsiders & (group == g)
            if may_leave[batch[0]]:
                replacements |= may_enter
            if replacements.any():
                yield batch, replacements

    def within(self, elements: NDArray[np.integer]) -> "FeasibleSet":
        """The same constraints on these elements, among which are all the included ones."""
        included, excluded = self.included[elements], self.excluded[elements]
        quotas = self.quotas and self.quotas._replace(group=self.quotas.group[elements])
        return FeasibleSet.of(self.min_size, self.max_size, included, excluded, quotas)
