"""Subsets for a search to start from: random ones, and a greedy one."""

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import FeasibleSet, Mask
from mmdp.search.randomness import Stream, sample


def random_subset(feasible: FeasibleSet, size: int, rng: Stream) -> Mask:
    """A subset of the allowed size that is nearest to `size`. A walk will mend its quotas."""
    selected = feasible.included.copy()
    wanted = min(max(size, feasible.min_size), feasible.max_size) - int(selected.sum())
    selected[sample(rng, np.flatnonzero(~feasible.locked), wanted)] = True
    return selected


def best_partners(matrix: NDArray, excluded: Mask) -> NDArray[np.intp]:
    """For each element, the other one with the largest distance to it that is not excluded."""
    partners = matrix.argmax(axis=1)
    for i in np.flatnonzero(excluded[partners] | (partners == np.arange(len(matrix)))):
        row = np.where(excluded, -np.inf, matrix[i])
        row[i] = -np.inf
        partners[i] = row.argmax()
    return partners


def best_pair_is_optimal(matrix: NDArray, feasible: FeasibleSet) -> bool:
    """With no positive distance, a third element never helps the best pair."""
    if feasible.min_size > 2 or feasible.included.any() or feasible.quotas:
        return False
    allowed = np.flatnonzero(~feasible.excluded)
    return all(matrix[i, allowed].max() <= 0 for i in allowed)


def greedy_subset(matrix: NDArray, feasible: FeasibleSet, seed: int) -> tuple[Mask, float]:
    """A smallest feasible subset and its value, grown from the included elements or `seed`."""
    selected, potential, total = np.zeros(len(matrix), bool), np.zeros(len(matrix)), 0.0
    potential[feasible.excluded] = -np.inf
    first = np.flatnonzero(feasible.included).tolist()
    if not first and _fits(feasible, selected)[seed]:
        first = [seed]
    for k in range(feasible.min_size):
        if k < len(first):
            element = first[k]
        elif feasible.quotas:
            element = int(np.where(_fits(feasible, selected), potential, -np.inf).argmax())
        else:
            element = int(potential.argmax())
        total += potential[element]
        potential += matrix[element]
        selected[element], potential[element] = True, -np.inf
    return selected, float(total) / feasible.min_size


def _fits(feasible: FeasibleSet, selected: Mask) -> Mask:
    """The outsiders with which the subset can still grow into a smallest feasible one."""
    fits = feasible.may_enter(selected)
    if quotas := feasible.quotas:
        wanting = np.maximum(quotas.least - quotas.counts(selected), 0)
        if wanting.sum() + selected.sum() >= feasible.min_size:
            fits &= wanting[quotas.group] > 0
    return fits
