"""The parts of a network in which a better subset is likely to be. Nothing here proves it."""

import dataclasses

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import FeasibleSet, Mask
from mmdp.methods.network.peeling import core, peel, smallest
from mmdp.methods.network.reduction import Reduction


def neighbourhood(left: Reduction, size: int, core_share: float) -> Mask:
    """About `size` elements: the best subset, its closest outsiders, and the last to be peeled."""
    search, positive = left.search, left.graph.positive
    if size >= search.n:
        return np.ones(search.n, bool)
    region, room = search.best.selected.copy(), size - int(search.best.selected.sum())
    for _ in range(2):
        count = round((1 - core_share) * room / 2)
        region = _widened(region, positive.sums_to(region), count, search.feasible)
    late = peel(search, positive, search.feasible).removed_at
    return _widened(region, late, round(core_share * room), search.feasible)


def strong_core(left: Reduction, share: float) -> Mask:
    """The elements whose positive edges sum to `share` of what the best subset asks of a member.

    Where a limit holds the size back, most elements are hopeless, but shrinking cannot prove it.
    """
    search, feasible, best = left.search, left.search.feasible, left.search.best.selected
    sums = left.graph.sums_to(best)
    asked = np.full(search.n, sums[feasible.may_leave(best)].min(initial=float(left.value)))
    if quotas := feasible.quotas:
        weakest, members = np.full(len(quotas.least), np.inf), best & ~feasible.included
        np.minimum.at(weakest, quotas.group[members], sums[members])
        asked = np.minimum(asked, weakest[quotas.group])
    thresholds = np.where(asked > 0, share * asked, -np.inf)
    return core(search, left.graph.positive, thresholds, best)


def _widened(region: Mask, merit: NDArray, count: int, feasible: FeasibleSet) -> Mask:
    """With `count` more of the highest merit, drawn from the groups as a feasible subset is."""
    outside, widened = np.flatnonzero(~region), region.copy()
    if not (quotas := feasible.quotas):
        widened[outside[smallest(-merit[outside], count)]] = True
        return widened
    size = int(region.sum()) + count
    least, most = quotas.least * size // feasible.max_size, quotas.most * size // feasible.min_size
    scaled = dataclasses.replace(
        feasible, included=region, quotas=quotas._replace(least=least, most=most + 1)
    )
    ranking = outside[np.argsort(-merit[outside], kind="stable")]
    return scaled.first_of(ranking, size)
