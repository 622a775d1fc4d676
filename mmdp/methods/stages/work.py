"""What one stage leaves for the next."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING

from mmdp.search.search import Search

if TYPE_CHECKING:
    from mmdp.methods.items.narrowing import Narrowing
    from mmdp.methods.network.reduction import Reduction
    from mmdp.methods.spread.sample import Sample


class Effort(Enum):
    """How hard a run tries for a proof."""

    NONE = auto()  # tabu and memetic
    QUICK = auto()  # the default
    FULL = auto()  # exact


@dataclass
class Work:
    """`heuristic` is the module of the search on full matrices."""

    whole: Search
    heuristic: str
    effort: Effort
    left: "Reduction | None" = None  # once a network is shrunk
    narrowing: "Narrowing | None" = None  # of items
    part: Search | None = None  # once items are folded
    sample: "Sample | None" = None  # for the objective min
    has_searched: bool = False  # by the default rule, so that only a time limit calls for more

    @property
    def search(self) -> Search:
        """The run on the elements that are left."""
        return self.left.search if self.left else self.part or self.whole
