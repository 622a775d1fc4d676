"""Dinkelbach's loop: ask for a better subset until there is none."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np

from mmdp.core.feasible import Mask
from mmdp.methods.exact.exploration import Exploration
from mmdp.methods.exact.scoring import mean_dispersion, offer_if_better
from mmdp.methods.exact.subproblems import Subproblem, Subproblems
from mmdp.search.search import Search

_SIZE_DECAY = 0.75  # a guess at a size's work, as a share of that of the size tried before it


class Proof:
    """Work towards a proof on one run, with a budget of counted work in nominal seconds."""

    def __init__(self, search: Search, budget: float) -> None:
        self.search, self.budget = search, budget

    def rules_out_better(self, goal: float | None = None) -> bool:
        """Bound the run by `goal`, or if that is None, by `search.best` as it then is.

        False means that the budget ran out, or that a subset above the goal was handed in.
        """
        search, allows_for_rounding = self.search, False
        while self.budget > 0:
            best = mean_dispersion(search.matrix, search.best.selected)
            value = best if goal is None else Fraction(goal)
            subproblems = Subproblems(search.matrix, search.feasible, value, allows_for_rounding)
            found = self._find_better(subproblems, is_final=goal is None)
            if found is True:
                search.bound_by(subproblems.bound)
            if isinstance(found, bool):
                return found
            if not offer_if_better(search, found):  # it only looked better, once rounded up
                if allows_for_rounding:
                    return True
                allows_for_rounding = True
            if goal is not None:
                break
        return False

    def _find_better(self, subproblems: Subproblems, is_final: bool) -> Mask | bool:
        """A better subset, True if there is none, or False if the budget ran out first.

        One subproblem covers all sizes, unless a subset that breaks a limit on the size or a quota
        answers it. Then each size gets its own, which heeds the quotas.
        """
        feasible = self.search.feasible

        def report(before: float, share: float, done: float) -> None:
            self.search.report_proof(min(before + share * done, 1.0) if is_final else None)

        if subproblems.value > 0 and not self._size_binds():
            found = self._explore(subproblems.of_any_size(), partial(report, 0, 1))
            if isinstance(found, bool) or feasible.allows(found):
                return found
        sizes = subproblems.possible_sizes(range(feasible.min_size, feasible.max_size + 1))
        # Where even the best value is negative, fewer elements nearly always do better.
        likeliest = int(self.search.best.selected.sum()) if subproblems.value > 0 else 0
        sizes.sort(key=lambda size: abs(size - likeliest))
        shares = _SIZE_DECAY ** np.arange(len(sizes))
        shares /= shares.sum()
        for k, size in enumerate(sizes):
            progress = partial(report, float(shares[:k].sum()), float(shares[k]))
            if (found := self._explore(subproblems.of_size(size), progress)) is not True:
                return found
        return True

    def _size_binds(self) -> bool:
        """Whether the best subset stands at a limit on the size, so that one beyond may beat it."""
        feasible, size = self.search.feasible, self.search.best.selected.sum()
        is_held_up = size == feasible.min_size > max(2, feasible.included.sum())
        return bool(is_held_up or size == feasible.max_size < (~feasible.excluded).sum())

    def _explore(self, subproblem: Subproblem, report: Callable[[float], None]) -> Mask | bool:
        exploration = Exploration(self.search, subproblem, self.budget)
        exploration.run(report)
        self.budget = exploration.budget
        if exploration.found is None:
            return exploration.is_closed
        selected = self.search.feasible.included.copy()
        selected[~self.search.feasible.locked] = subproblem.trimmed(exploration.found)
        return selected
