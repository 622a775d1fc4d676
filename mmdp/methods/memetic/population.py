"""A population that keeps its members apart, so that many basins are searched at once."""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import Generic, Protocol, TypeVar

import numpy as np

from mmdp.core.feasible import Mask
from mmdp.search.randomness import Stream, below

_MATING_CANDIDATES = 3
# Members closer than this share of the typical distance at the start are rivals. It shrinks, so
# that far basins survive at first and neighbouring ones can be told apart at last.
_FIRST_NICHE, _LAST_NICHE = 0.33, 0.2


class Valued(Protocol):
    """A subset with its value."""

    @property
    def selected(self) -> Mask:
        """Its members."""

    @property
    def value(self) -> float:
        """Its objective."""


Member = TypeVar("Member", bound=Valued)


class Population(Generic[Member]):
    """A fixed number of subsets. The distance between two is the number of elements that differ."""

    def __init__(self, members: list[Member], children: int) -> None:
        """`children` is how many subsets will be put to `admit`."""
        self._members = list(members)
        self._bits = [as_bits(x) for x in members]
        self._fitness = [x.value for x in members]
        typical = typical_distance(members)
        self._radii = iter((typical * np.linspace(_FIRST_NICHE, _LAST_NICHE, children)).tolist())

    def ranked(self) -> list[Member]:
        """The members that no rival has beaten, best first."""
        pairs = zip(self._members, self._fitness, strict=True)
        return sorted((x for x, fitness in pairs if fitness > -math.inf), key=lambda x: -x.value)

    def parents(self, rng: Stream) -> tuple[Member, Member]:
        """A random member, and the nearest of a few others: their child then starts high."""
        size = len(self._members)
        first = below(rng, size)
        candidates = ((first + 1 + below(rng, size - 1)) % size for _ in range(_MATING_CANDIDATES))
        second = min(candidates, key=lambda k: (self._bits[k] ^ self._bits[first]).bit_count())
        return self._members[first], self._members[second]

    def admit(self, x: Member) -> None:
        """Let `x` replace its rivals if it beats them all, or the worst member if it has none."""
        radius, worst = next(self._radii), min(self._fitness)
        if x.value <= worst:
            return
        bits = as_bits(x)
        distances = [(bits ^ other).bit_count() for other in self._bits]
        rivals = [k for k, distance in enumerate(distances) if distance <= radius]
        rivals = rivals or [self._fitness.index(worst)]
        if all(x.value > self._fitness[k] for k in rivals):
            for k in rivals:
                self._fitness[k] = -math.inf  # they stay as parents until their places are needed
            place = min(rivals, key=distances.__getitem__)
            self._members[place], self._bits[place], self._fitness[place] = x, bits, x.value


def typical_distance(subsets: Sequence[Valued]) -> float:
    """The median distance between two of the subsets, from a sample of the pairs."""
    return median((a ^ b).bit_count() for a, b in pairwise(map(as_bits, subsets)))


def as_bits(x: Valued) -> int:
    """One bit an element, so that a distance is the number of bits that differ."""
    return int.from_bytes(np.packbits(x.selected).data)
