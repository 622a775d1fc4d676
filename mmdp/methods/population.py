"""A population that keeps its members apart, so that many valleys are searched at once."""

import numpy as np
from numpy.typing import NDArray

from mmdp.methods.kernels.randomness import Stream, below
from mmdp.methods.kernels.subset import Subset

_SUITORS = 4


class Population:
    """A fixed number of subsets. The distance between two is the number of elements that differ."""

    def __init__(self, members: list[Subset]) -> None:
        self.members = members
        self._bits = np.array([_packed(x) for x in members])
        self._fitness = np.array([x.value for x in members])

    @property
    def diversity(self) -> float:
        """The typical distance between members."""
        return float(np.median(np.bitwise_count(self._bits[1:] ^ self._bits[:-1]).sum(axis=1)))

    def fittest(self, count: int) -> list[Subset]:
        """The best members, best first."""
        return [self.members[k] for k in np.argsort(-self._fitness, kind="stable")[:count]]

    def parents(self, rng: Stream, contestants: int) -> tuple[Subset, Subset]:
        """The winner of a tournament, and the nearest of a few others.

        Near parents share most of what makes them good, so their child starts high.
        """
        size = len(self.members)
        first = max((below(rng, size) for _ in range(contestants)), key=self._fitness.item)
        suitors = [(first + 1 + below(rng, size - 1)) % size for _ in range(_SUITORS)]
        distances = np.bitwise_count(self._bits[suitors] ^ self._bits[first]).sum(axis=1)
        return self.members[first], self.members[suitors[distances.argmin()]]

    def admit(self, x: Subset, radius: float) -> None:
        """Let `x` replace all members within `radius` if it beats them, or else the worst."""
        bits = _packed(x)
        distances = np.bitwise_count(self._bits ^ bits).sum(axis=1)
        rivals = np.flatnonzero(distances <= radius)
        if not len(rivals):
            rivals = self._fitness.argmin(keepdims=True)
        if x.value > self._fitness[rivals].max():
            self._fitness[
                rivals
            ] = -np.inf  # the others stay as parents until their place is needed
            place = rivals[distances[rivals].argmin()]
            self.members[place], self._bits[place], self._fitness[place] = x, bits, x.value


def _packed(x: Subset) -> NDArray[np.uint64]:
    words = np.zeros(-(-len(x.selected) // 64), np.uint64)
    packed = np.packbits(x.selected)
    words.view(np.uint8)[: len(packed)] = packed
    return words
