"""Dinkelbach's method with minimum cuts (Goldberg, 1984).

With no negative weight, the subset that maximises Σ d − λ · size is one side of a minimum cut, so
the problem is polynomial. A signed network is bounded from above and from below by such graphs.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import FeasibleSet, Mask
from mmdp.core.rounding import exact_sum
from mmdp.methods.network.graph import EXACT_BITS, Graph, exact_exponent
from mmdp.methods.network.min_cut import source_side
from mmdp.methods.network.peeling import core, peel
from mmdp.methods.network.reduction import Reduction
from mmdp.search.search import Search

_FEW_NEGATIVE = 0.25  # of the edges; with more, a cut neither proves nor shrinks much


class CutProblem(NamedTuple):
    """A subset's total is that of `graph`, which has no negative weight, plus its bonuses.

    Any subset with the included elements is allowed, whatever its size and its groups.
    """

    graph: Graph
    bonus: NDArray[np.float64]
    included: Mask

    def value(self, selected: Mask) -> Fraction:
        """The total over the size."""
        bonus = exact_sum(self.bonus[selected])
        return self.graph.value(selected) + bonus / int(selected.sum())

    def within(self, kept: Mask) -> "CutProblem":
        """The problem on these elements."""
        return CutProblem(self.graph.induced(kept), self.bonus[kept], self.included[kept])

    def price(self, value: Fraction, rounding: Callable[[Fraction], int] = math.ceil) -> Fraction:
        """The nearest figure to `value`, on the side of `rounding`, at which a cut is exact."""
        largest = float((self.graph.degrees + 2 * np.abs(self.bonus)).max(initial=0))
        fits = value.denominator < 2**EXACT_BITS / (largest + 1)
        if fits and self.graph.weights.dtype.kind == "i":
            return value
        unit = Fraction(2) ** -exact_exponent(largest)
        return rounding(value / unit) * unit

    def maximiser(self, search: Search, price: Fraction) -> Mask:
        """A subset with the largest total − `price` · size. It holds any best one above `price`."""
        found = core(search, self.graph, float(price) - self.bonus, self.included)
        graph, bonus, included = self.within(found)
        # Twice the total is the sum of the degrees less the cut. The factor keeps integers whole.
        factor = 1 if price == float(price) else price.denominator
        supply = factor * (graph.degrees + 2 * bonus) - float(2 * factor * price)
        supply[included] = np.inf
        found[found] = source_side(search, graph, float(factor), supply)
        return found

    def improvements(self, search: Search, value: Fraction) -> Iterator[tuple[Mask, Fraction]]:
        """Ever better subsets than `value`, each within the one before.

        None is above the `price` of the last value.
        """
        problem, selected = self, np.ones(len(self.graph), bool)
        while (found := problem.maximiser(search, self.price(value))).any():
            if (better := problem.value(found)) <= value:
                return
            value, problem = better, problem.within(found)
            selected[selected] = found
            yield selected.copy(), value


def best_part(search: Search, graph: Graph, selected: Mask) -> Mask:
    """A part of `selected` that is at least as good, such as the best of several communities.

    Each end of a negative edge pays half of it, which is right for parts that no such edge leaves.
    The part has the included elements, but may be too small.
    """
    inside = graph.induced(selected)
    bonus = (inside.degrees - inside.positive.degrees) / 2
    problem = CutProblem(inside.positive, bonus, search.feasible.included[selected])
    best = selected.copy()
    for part, _ in problem.improvements(search, graph.value(selected)):
        if part.sum() >= search.feasible.min_size:
            best[selected] = part
    return best


def cuts_may_settle(left: Reduction) -> bool:
    """Whether few edges are negative, and no limit on its size holds the best subset back."""
    graph, feasible, size = left.graph, left.search.feasible, left.search.best.selected.sum()
    is_held_back = size == feasible.max_size < len(graph) or size == feasible.min_size > 2
    return has_few_negative(graph) and not is_held_back


def has_few_negative(graph: Graph) -> bool:
    """Whether a cut is worth its time."""
    return bool(np.count_nonzero(graph.weights < 0) <= _FEW_NEGATIVE * len(graph.weights))


def settle_by_cuts(left: Reduction) -> None:
    """Improve the best subset, bound the optimum and shrink. With luck that ends the run.

    The bound of the positive edges is that of roof duality: at ½, no negative edge costs anything.
    """
    if left.cut_at == left.value:
        return
    if left.graph.is_signed:
        left.offer(best_part(left.search, left.graph, left.search.best.selected))
    _bound(left, _positive_problem(left))
    # The elements of a subset that are outside the maximiser add no more than λ each, so it does
    # as well without them, if it may.
    feasible, problem = left.search.feasible, _positive_problem(left)
    may_shed = feasible.min_size <= max(2, feasible.included.sum()) and not left.needed.any()
    if left.value >= 0 and may_shed:
        left.keep(problem.maximiser(left.search, problem.price(left.value, math.floor)))
    if left.graph.is_signed and has_few_negative(left.graph):
        search, tried = left.search, None
        with search.off_the_clock():
            from mmdp.methods.network.triangles import majorant
        while tried != left.value:
            tried = left.value
            graph, bonus = majorant(search, left.graph, search.best.selected)
            _bound(left, CutProblem(graph, bonus, search.feasible.included))
    left.cut_at = left.value
    left.shrink()


def _positive_problem(left: Reduction) -> CutProblem:
    graph = left.graph.positive
    return CutProblem(graph, np.zeros(len(graph)), left.search.feasible.included)


def _bound(left: Reduction, problem: CutProblem) -> None:
    """Solve a problem under which no subset is worth less, and offer the subsets met."""
    search, n = left.search, len(problem.graph)
    bound = left.value + left.slack
    if search.feasible.max_size < n or search.feasible.min_size > 2:
        # λ may be far below this problem's optimum, and the first cuts would be large.
        any_size = FeasibleSet.of(2, n, problem.included, np.zeros(n, bool))
        left.offer(start := peel(search, problem.graph, any_size).best)
        bound = max(bound, problem.value(start))
    for selected, value in problem.improvements(search, bound):
        left.offer(selected)
        bound = value
    left.bound_by(problem.price(bound))
