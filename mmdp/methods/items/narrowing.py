"""Narrows a table down to the few items whose side is most in doubt."""

import math

import numpy as np

from mmdp.core.feasible import mask_of
from mmdp.methods.items.concavity import Concavity
from mmdp.methods.items.exchanges import exchange
from mmdp.methods.items.folding import Folded
from mmdp.methods.items.shares import Shares, items_of
from mmdp.search.search import Best, Search


class Narrowing:
    """Making it bounds the run, if the distances allow that. The run must have a subset already."""

    def __init__(self, search: Search) -> None:
        items = items_of(search)
        self._whole, self._feasible = search, search.feasible
        self._improved: Best | None = None
        self._concavity = Concavity(search) if items.is_negative_type else None
        if self._concavity:
            self._concavity.tighten()
            self._shares, self._feasible = self._concavity.shares, self._concavity.feasible
        else:
            self._shares = Shares.of_the_best(search)

    def improve(self) -> float:
        """Improve the best subset by exchanges, and return how many items that leaves undecided."""
        if self._whole.best is not self._improved:
            self._shares = exchange(self._shares, self._feasible)
            self._improved = self._whole.best
            if concavity := self._concavity:
                concavity.decide()
                self._whole.stop_if_proven()
                self._shares = concavity.shares.moved_to(concavity.search.best.selected)
                self._feasible = concavity.feasible
        return int((~self._feasible.locked).sum()) if self._concavity else math.inf

    def fold(self, most: int) -> Folded:
        """A run on at most so many items, around the best subset once that is improved."""
        self.improve()
        sums, concavity = self._shares.sums, self._concavity
        doubt = -concavity.margins if concavity else np.where(self._shares.x > 0, -sums, sums)
        undecided = np.flatnonzero(~self._feasible.locked)
        ranking = undecided[np.argsort(-doubt[undecided], kind="stable")]
        is_member = self._shares.x[ranking] > 0
        members = ranking[is_member][: max(most // 2, most - np.count_nonzero(~is_member))]
        region = np.append(members, ranking[~is_member][: most - len(members)])
        return Folded(self._shares, self._feasible, mask_of(region, len(doubt)))
