"""Solves tiny instances by trying every subset. It needs no Numba, so nothing is compiled."""

import math

import numpy as np
from numpy.typing import NDArray

from mmdp.core.decimals import largest_magnitude
from mmdp.core.feasible import FeasibleSet, Mask
from mmdp.methods.exact.scoring import mean_dispersion, offer_if_better
from mmdp.search.search import Search

TINY_SIZE = 20  # a million subsets, which take about 20 ms
_OUT_OF_THE_RACE = -(2**62)


def is_tiny(feasible: FeasibleSet) -> bool:
    """Whether so few elements are undecided that every subset can be tried."""
    return int(np.count_nonzero(~feasible.locked)) <= TINY_SIZE


def solve_by_enumeration(search: Search) -> None:
    """Offer the best feasible subset, and its value as a bound. An iteration is one subset."""
    feasible, matrix = search.feasible, search.matrix
    free = np.flatnonzero(~feasible.locked)
    sizes = _subset_sums(int(feasible.included.sum()), np.ones(len(free), np.intp))
    rows = matrix[np.ix_(free, np.append(free, np.flatnonzero(feasible.included)))].astype(float)
    is_best = _best_of_their_size(rows, sizes, _meet_quotas(feasible, free))
    winners = []
    for size in range(feasible.min_size, feasible.max_size + 1):
        winners.append(selected := feasible.included.copy())
        selected[free] = np.argmax(is_best & (sizes == size)) >> np.arange(len(free)) & 1
    best = max(winners, key=lambda selected: mean_dispersion(matrix, selected))
    search.count(len(sizes))
    search.bound_by(mean_dispersion(matrix, best))
    offer_if_better(search, best)


def _meet_quotas(feasible: FeasibleSet, free: NDArray[np.intp]) -> Mask:
    """Entry k is about the included elements, and the free ones that are k's bits."""
    meet = np.ones(2 ** len(free), bool)
    if quotas := feasible.quotas:
        included = quotas.counts(feasible.included)
        for g in np.unique(quotas.group[free]):
            counts = _subset_sums(included[g], (quotas.group[free] == g).astype(np.int16))
            meet &= (quotas.least[g] <= counts) & (counts <= quotas.most[g])
    return meet


def _best_of_their_size(rows: NDArray[np.float64], sizes: NDArray, is_allowed: Mask) -> Mask:
    """The allowed subsets with the highest total of their size, in exact arithmetic.

    The distances are summed as integers, some 45 bits at a time from the highest down. `leads` is
    each subset's total so far less the best of its size. Lower bits cannot make up for `hopeless`.
    """
    hopeless = -4 * max(rows.size, 1)
    bits, leads = 60 - hopeless.bit_length(), np.zeros(len(sizes), np.int64)
    exponent = -math.frexp(largest_magnitude(rows) if rows.size else 0)[1]
    while rows.any():
        exponent += bits
        digits = np.trunc(np.ldexp(rows, exponent))
        rows = rows - np.ldexp(digits, -exponent)
        leads = np.where(is_allowed, (leads << bits) + _totals(digits), _OUT_OF_THE_RACE)
        best = np.full(sizes[-1] + 1, _OUT_OF_THE_RACE)
        np.maximum.at(best, sizes, leads)
        leads = np.maximum(leads - best[sizes], hopeless)
    return is_allowed & (leads == 0)


def _totals(rows: NDArray) -> NDArray[np.int64]:
    """Entry k is what the rows that are k's bits add to the elements of the further columns."""
    totals = np.zeros(1, np.int64)
    for i, row in enumerate(rows.astype(np.int64)):
        totals = np.concatenate([totals, totals + _subset_sums(row[len(rows) :].sum(), row[:i])])
    return totals


def _subset_sums(start: int, terms: NDArray) -> NDArray:
    """Entry k is `start` plus the terms that are k's bits."""
    sums = np.full(2 ** len(terms), start, terms.dtype)
    for i, term in enumerate(terms):
        np.add(sums[: 2**i], term, out=sums[2**i : 2 ** (i + 1)])
    return sums
