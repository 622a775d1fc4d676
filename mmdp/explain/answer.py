"""An answer as the pictures need it: its subsets, their colours, and its elements' names."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mmdp.core.instance import Instance, Label, Positions
from mmdp.core.objectives.objective import Contributions
from mmdp.core.objectives.smallest import Nearest
from mmdp.core.result import Result, contributions_of, table_order

MOST_NAMED = 40  # members
OUTSIDERS, ACCENT = "#a0a0a0", "#d7191c"
_SUBSETS = ["#2166ac", "#e08214", "#1b9e77", "#7b3294", "#8c510a", "#e7298a", "#17becf", "#66a61e"]
_LONGEST_NAME = 26


@dataclass(frozen=True)
class Subset:
    """`members` go from the strongest down. `closest_pair` is there under the objective min."""

    label: str
    colour: str
    value: float
    members: Positions
    contributions: Contributions
    closest_pair: tuple[int, int] | None


@dataclass(frozen=True, eq=False)
class Answer:
    """One subset, or the several of `top`. `outsiders` are in none, from the strongest down."""

    instance: Instance
    subsets: list[Subset]
    outsiders: Positions

    @classmethod
    def of(cls, result: Result, instance: Instance) -> "Answer":
        """That of this result."""
        subsets = []
        for k, each in enumerate([result, *result.others]):
            own = contributions_of(each)
            label = f"subset {k + 1}: {each.objective:.4g}" if result.others else "members"
            label = "_" * (k >= len(_SUBSETS)) + label  # which keeps it out of a legend
            pair = own.closest_pair if isinstance(own, Nearest) else None
            colour = _SUBSETS[k % len(_SUBSETS)]
            subsets.append(Subset(label, colour, each.objective, own.order[: own.size], own, pair))
        size = sum(len(subset.members) for subset in subsets)
        return cls(instance, subsets, table_order(result)[size:])

    @cached_property
    def members(self) -> Positions:
        """Those of each subset in turn."""
        return np.concatenate([subset.members for subset in self.subsets])

    @property
    def starts(self) -> NDArray[np.intp]:
        """Where each subset starts among `members`, and where the last one ends."""
        return np.cumsum([0, *(len(subset.members) for subset in self.subsets)])

    @property
    def is_named(self) -> bool:
        """Whether there is room for every member's name."""
        return len(self.members) <= MOST_NAMED

    @property
    def closest_pairs(self) -> list[tuple[int, int]]:
        """That of each subset under the objective min, and otherwise none."""
        return [subset.closest_pair for subset in self.subsets if subset.closest_pair]

    @property
    def pair_label(self) -> str:
        """What a legend calls the closest pairs."""
        if len(self.closest_pairs) > 1:
            return "each subset's closest pair"
        return "closest pair: " + " and ".join(self.names(np.array(self.closest_pairs[0])))

    def names(self, positions: Positions) -> list[str]:
        """These elements' names, cut to fit."""
        return [printable(self.instance.labels[i], _LONGEST_NAME) for i in positions.tolist()]


def printable(label: Label, longest: int) -> str:
    """On one line. A long name loses its middle, since names often differ only at their ends."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(label))
    end = longest // 3
    return text if len(text) <= longest else f"{text[: longest - end - 1]}…{text[-end:]}"
