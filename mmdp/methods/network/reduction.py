"""Shrinks a network without losing the optimum.

Let λ be the best value so far. In a better subset that is optimal, each element's sum to the others
is above λ, or removing it would gain. So an element whose positive weights sum to at most λ can be
dropped, which lowers its neighbours' sums in turn.
"""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import Mask, mask_of
from mmdp.core.rounding import exact_sum, float_above
from mmdp.methods.network.graph import Graph, exact_exponent
from mmdp.methods.network.peeling import core, peel
from mmdp.search.part import Part
from mmdp.search.search import Best, Search


class Reduction:
    """What is left of a run's instance. `search` is a run on those elements, made anew as they go.

    They always hold the best subset so far, and an optimal one unless none beats `value`. Any step
    that proves the best subset optimal ends the run, by raising `Proven`.
    """

    def __init__(self, search: Search) -> None:
        self._whole, self.search, self.graph = search, Part(search), Graph.of(search)
        self.cut_at: Fraction | None = None  # λ when cuts were last tried
        self._value = self._exact_value(search.best.selected)
        self._valued: Best = self.search.best
        search.report_left(search.n)

    @property
    def value(self) -> Fraction:
        """λ, in the matrix's units."""
        if self._valued is not (best := self.search.best):
            self._value, self._valued = max(self._value, self._exact_value(best.selected)), best
        return self._value

    @property
    def slack(self) -> Fraction:
        """The most that rounding the weights up adds to the value of a subset."""
        if self.search.is_integer:
            return Fraction(0)
        unit = Fraction(2) ** -exact_exponent(float(self.graph.positive.degrees.max()))
        return unit * int(np.diff(self.graph.rows.starts).max())

    @property
    def needed(self) -> Mask:
        """The elements that a subset may have to keep, however weak, to meet a quota."""
        if (quotas := (feasible := self.search.feasible).quotas) is None:
            return np.zeros(len(self.graph), bool)
        return (quotas.least > quotas.counts(feasible.included))[quotas.group]

    def start(self) -> None:
        """Find a first λ by greedy peeling, and shrink."""
        self.keep(~self.search.feasible.excluded)
        self.offer_best_smallest()
        self._offer_peeled(self.graph)
        self.shrink()
        if self.graph.is_signed:  # a tight group with many enemies goes early in the first peeling
            self._offer_peeled(self.graph.positive)
            self.shrink()

    def offer(self, selected: Mask) -> None:
        """Hand the run a subset, which need not be feasible."""
        search = self.search
        if not search.feasible.allows(selected):
            return
        value, is_first = self._exact_value(selected), search.best.value == -math.inf
        if value > self.value or (is_first and value == self.value):
            search.offer(selected, float(value), is_better=True)
            self._value, self._valued = value, search.best

    def offer_best_smallest(self) -> None:
        """Offer the best subset of the smallest size where that is easy. `shrink` relies on it."""
        feasible = self.search.feasible
        selected = feasible.included.copy()
        if not selected.any():
            selected[self.graph.heaviest.argmax()] = True
        if self._smallest_is_known and selected.sum() < feasible.min_size:
            selected[self._best_partner(selected)] = True
        self.offer(selected if self._smallest_is_known else self.search.best.selected)

    def keep(self, kept: Mask) -> None:
        """Drop all but these elements, given that any better optimal subset is among them."""
        old, whole, value = self.search, self._whole, self.value
        if not (kept := kept | old.best.selected).all():
            self.graph = self.graph.induced(kept)
            self.search = Part(whole, mask_of(old.elements[kept], whole.n), value / whole.scale)
            self._valued = self.search.best
            whole.report_left(self.search.n)

    def bound_by(self, bound: Fraction) -> None:
        """Record that no subset is better than both `bound` and λ."""
        self.search.bound_by(max(bound, self.value))
        if bound <= self.value + 2 * self.slack:
            self.search.stop_if_proven()

    def shrink(self) -> None:
        """Drop the elements that are in no better optimal subset."""
        feasible = self.search.feasible
        staying = feasible.included if feasible.has_fixed_size else feasible.included | self.needed
        remains = core(self.search, self.graph.positive, self._threshold(), staying)
        if remains.sum() <= feasible.min_size:
            self.offer(remains)
            self.keep(np.zeros_like(remains))
            self.bound_by(self.value)
            return
        self.keep(remains)
        feasible = self.search.feasible
        if feasible.min_size == self.search.n:
            self.bound_by(self.value)
        total = self._largest_total(feasible.min_size, feasible.max_size - 1)
        self.bound_by(total / feasible.min_size)

    def _offer_peeled(self, graph: Graph) -> None:
        feasible = self.search.feasible
        best, removed_at = peel(self.search, graph, feasible)
        if not feasible.allows(best):  # peeling pays no heed to quotas
            best = feasible.first_of(np.argsort(-removed_at, kind="stable"), int(best.sum()))
        self.offer(best)

    def _exact_value(self, selected: Mask) -> Fraction:
        if self.search.is_integer:
            return self.graph.value(selected)
        return exact_sum(self.graph.induced(selected).weights) / (2 * int(selected.sum()))

    def _best_partner(self, selected: Mask) -> int:
        """The outsider with the highest sum to these, even where huge weights cancel."""
        sums = np.where(selected, -np.inf, self.graph.sums_to(selected))
        if self.search.is_integer or selected.sum() == 1:
            return int(sums.argmax())
        rows = self.graph.matrix[np.flatnonzero(selected)].tocsc()
        errors = np.finfo(float).eps * selected.sum() * abs(rows).sum(axis=0)
        surest = int((sums - errors).argmax())
        rivals = np.flatnonzero(sums + errors > sums[surest] - errors[surest]).tolist()
        columns = {j: rows.data[rows.indptr[j] : rows.indptr[j + 1]] for j in [surest, *rivals]}
        return max(columns, key=lambda j: exact_sum(columns[j]))

    def _threshold(self) -> float:
        """A sum that each element exceeds, in any better optimal subset, unless it must stay."""
        feasible, value = self.search.feasible, self.value
        least = feasible.min_size
        threshold = value if feasible.max_size > least else math.inf
        # A subset of the smallest size cannot lose an element, but its total must pass λ · size.
        if not self._smallest_is_known and self._largest_total(least, least - 1) > value * least:
            threshold = min(threshold, value * least - self._largest_total(least - 1, least - 2))
        return -float_above(-threshold)

    def _largest_total(self, size: int, partners: int) -> Fraction:
        """A bound on half the sums of `size` elements, each of them to `partners` others."""
        positive = self.graph.positive
        sums = np.minimum(positive.degrees, float(partners) * positive.heaviest)
        twice_total = _sum_of_largest(sums, size)
        if partners < size:
            twice_total = min(twice_total, _sum_of_largest(positive.weights, size * partners))
        return twice_total / 2

    @property
    def _smallest_is_known(self) -> bool:
        """Whether the best subset of the smallest size takes one choice, or is the best pair."""
        feasible = self.search.feasible
        takes_one_choice = feasible.min_size <= max(feasible.included.sum(), 1) + 1
        return bool(takes_one_choice and not feasible.quotas)


def _sum_of_largest(values: NDArray, count: int) -> Fraction:
    if 0 < count < len(values):
        values = np.partition(values, -count)[-count:]
    return exact_sum(values[:count])
