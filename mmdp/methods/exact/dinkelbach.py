"""Proves a subset optimal, or improves it.

A subset of value λ is optimal if no subset has Σ d − λ · size > 0. Branch and bound either shows
that, or finds a better subset and starts again from it. This is Dinkelbach's method.
"""

import math

import numpy as np

from mmdp.methods.exact.bounds import row_bound
from mmdp.methods.exact.proof import Proof
from mmdp.methods.exact.reach import QUICK_SIZE, TREE_SIZE, allowed
from mmdp.search.search import Search

_MOST_GOALS = 12
_CLOSE_ENOUGH = 0.1  # a bound this near costs a fair part of the whole proof to lower


def prove(search: Search, seconds: float = math.inf) -> bool:
    """Improve `search.best` and lower the bound until they meet. Returns whether that finished.

    It does not if there are over TREE_SIZE elements, or it takes more work than a recent processor
    does in `seconds`. The work is counted, not timed, so the outcome repeats. A finished proof
    leaves a gap only where the distances are too far apart in size for 60 bits.
    """
    search.bound_by(row_bound(search.matrix, search.feasible))
    if allowed(search.feasible) > TREE_SIZE:
        return False
    proof = Proof(search, seconds)
    if seconds == math.inf and search.limits.time_limit and allowed(search.feasible) > QUICK_SIZE:
        _lower_bound_in_steps(search, proof)
    return proof.rules_out_better()


def _lower_bound_in_steps(search: Search, proof: Proof) -> None:
    """Prove easier goals first, so that a proof that runs out of time leaves a good bound."""
    is_allowed = ~search.feasible.excluded
    typical_distance = float(np.median(search.matrix[np.ix_(is_allowed, is_allowed)]))
    for _ in range(_MOST_GOALS):
        best = search.best.value * search.scale
        gap = float(search.bound) * search.scale - best
        # Nearness is judged by the lead over a typical subset, which no shift of the data changes.
        lead = best - typical_distance * (search.best.selected.sum() - 1) / 2
        if gap * 2 / 3 <= _CLOSE_ENOUGH * abs(lead):
            return
        proof.rules_out_better(best + gap * 2 / 3)


def warm_up(search: Search, _: object) -> None:
    """Call the prover's kernel."""
    prove(search)
