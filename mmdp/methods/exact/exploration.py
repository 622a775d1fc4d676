"""Runs branch and bound in slices, on one thread or several, in a way that repeats."""

from collections import deque
from collections.abc import Callable, Iterator

import numpy as np

from mmdp.core.feasible import Mask
from mmdp.methods.exact.branch_and_bound import explore
from mmdp.methods.exact.relaxation import Relaxation
from mmdp.methods.exact.subproblems import Subproblem
from mmdp.methods.exact.tree import Tree
from mmdp.search.search import Search
from mmdp.search.threads import run_in_order

_SLICE_SECONDS = 0.01
_SETUP_SECONDS_PER_PAIR = 1e-7


class _Part:
    """Some of the open nodes, with a relaxation of their own, for one thread at a time."""

    def __init__(self, subproblem: Subproblem, tree: Tree) -> None:
        self.tree, self.relaxation = tree, Relaxation.of(subproblem)
        self.nodes, self.work = 0, 0.0  # of the last slice
        self.share_left = float(tree.share[0])

    def advance(self) -> "_Part":
        scratch = np.zeros((3, len(self.tree.profit)), np.int64)
        self.nodes, self.work = explore(self.tree, self.relaxation, scratch, _SLICE_SECONDS)
        return self


class Exploration:
    """The search for one subproblem's answer, within a budget of work in nominal seconds.

    It ends with a subset in `found`, with `is_closed` if there is none, or with `budget` spent.
    """

    def __init__(self, search: Search, subproblem: Subproblem, budget: float) -> None:
        self.search, self.subproblem = search, subproblem
        self.budget = budget - _SETUP_SECONDS_PER_PAIR * subproblem.weights.size
        self.found: Mask | None = None
        self._parts = [_Part(subproblem, Tree.root(subproblem))]
        self._waiting = deque(self._parts)

    @property
    def is_closed(self) -> bool:
        """Whether it is proven that no subset makes a profit."""
        return not self._parts

    def run(self, report: Callable[[float], None]) -> None:
        """Explore, and after each slice give `report` a guess at the share that is done."""

        def take(part: _Part | None) -> None:
            if part:
                self._take(part)
                report(max(0.0, 1 - sum(part.share_left for part in self._parts)))
            self.search.check()

        run_in_order(self.search, self._slices(), take)

    def _slices(self) -> Iterator[Callable[[], _Part | None]]:
        """While every part is under way, an empty task makes the caller wait for the oldest."""
        while self._parts and self.found is None and self.budget > 0:
            yield self._waiting.popleft().advance if self._waiting else lambda: None

    def _take(self, part: _Part) -> None:
        self.search.count(part.nodes)
        self.budget -= part.work
        tree = part.tree
        if (found := tree.profitable_subset()) is not None:
            self.found = found
        elif not tree.open_nodes:
            self._parts.remove(part)
        else:
            # With parts to spare, a thread that finishes one early finds another waiting.
            while tree.open_nodes > 1 and len(self._parts) < 4 * self.search.threads - 3:
                other = _Part(self.subproblem, tree.split_off())
                other.relaxation.continue_from(part.relaxation)
                self._parts.append(other)
                self._waiting.append(other)
            part.share_left = float(tree.share[: tree.open_nodes].sum())
            self._waiting.append(part)
