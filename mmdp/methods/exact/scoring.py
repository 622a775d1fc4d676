"""Compares subsets in exact arithmetic, where a search's running sums could mislead."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import Mask
from mmdp.core.rounding import exact_sum
from mmdp.search.search import Search


def mean_dispersion(matrix: NDArray, selected: Mask) -> Fraction:
    """The subset's value in the matrix's units."""
    return exact_sum(matrix[np.ix_(selected, selected)]) / (2 * int(selected.sum()))


def offer_if_better(search: Search, selected: Mask) -> bool:
    """Hand in a feasible subset if it is better, even by less than a float can show."""
    value, best = mean_dispersion(search.matrix, selected), search.best
    is_better = best.value == -math.inf or value > mean_dispersion(search.matrix, best.selected)
    if is_better:
        search.offer(selected, float(value), is_better=True)
    return is_better
