"""Proves a folded run by listing the subsets near the best shares, as a sphere decoder does.

Where the distances are of negative type, a subset y of the right size has at most the total

    ceiling − Σ (what each item's side loses of a linear term) − ‖R (y − x)‖²

with R triangular. So each item that is decided adds a loss that no later one can take back, and a
partial subset is dropped once its losses pass the gap to the best total (Fincke and Pohst, 1985).
The semidefinite bound is too coarse here, since nearby items differ so little.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import FeasibleSet
from mmdp.methods.items.folding import Folded
from mmdp.methods.items.steps import Balance
from mmdp.search.optimality import TOLERANCE

_BATCH = 2048  # partial subsets that are extended together
_SECONDS_PER_ENTRY, _SECONDS_PER_BATCH = 2.5e-9, 4e-5  # work is counted, so that a run repeats
_CURVATURE_SPENT = 0.98  # of the least; the rest keeps the form definite
_EPSILON = float(np.finfo(np.float64).eps)


class Losses(NamedTuple):
    """Row t is about the item `order[t]`. `factor` is lower triangular, in that order."""

    ceiling: float
    order: NDArray[np.intp]
    x: NDArray[np.float64]
    linear: NDArray[np.float64]  # [t, side]
    factor: NDArray[np.float64]
    error: float


class Partial(NamedTuple):
    """Subsets whose first items are decided. `pending` holds the later rows' sums of R (y − x)."""

    sides: NDArray[np.bool_]
    loss: NDArray[np.float64]
    pending: NDArray[np.float64]


def decode(part: Folded, seconds: float = math.inf) -> bool:
    """Improve the best subset and bound the run by it, or return False as the budget runs out."""
    losses, feasible, size = _losses(part), part.feasible, part.feasible.max_size
    part.bound_by((losses.ceiling + losses.error) / size)
    slack = TOLERANCE / 10 * abs(part.parent.best.value) * part.parent.feasible.max_size
    stack = [Partial(np.zeros((1, 0), bool), np.zeros(1), np.zeros((1, part.n)))]
    while stack:
        if seconds <= 0:
            return False
        part.check()
        partial = stack.pop()
        seconds -= _SECONDS_PER_BATCH + _SECONDS_PER_ENTRY * len(partial.loss) * part.n
        gap = losses.ceiling - part.best.value * size - slack
        sides, loss, pending = _extended(partial, losses, feasible, gap)
        part.count(len(loss))
        if sides.shape[1] == part.n and len(sides):
            selected = sides[:, np.argsort(losses.order)]
            totals = ((selected @ part.matrix) * selected).sum(axis=1) / 2
            part.offer(selected[totals.argmax()], totals.max() / size)
        else:
            batches = (slice(k, k + _BATCH) for k in reversed(range(0, len(loss), _BATCH)))
            stack += (Partial(sides[some], loss[some], pending[some]) for some in batches)
    part.bound_by(part.best.value + (slack + losses.error) / size)
    return True


def _extended(partial: Partial, losses: Losses, feasible: FeasibleSet, gap: float) -> Partial:
    """With the next item on each side that the constraints allow and that loses less than `gap`."""
    t = partial.sides.shape[1]
    item, later, steps = losses.order[t], losses.order[t + 1 :], np.arange(2) - losses.x[t]
    rows = partial.pending[:, :1] + losses.factor[t, t] * steps
    loss = partial.loss[:, None] + losses.linear[t] + rows * rows
    sizes = partial.sides.sum(axis=1)[:, None] + np.arange(2)
    is_open = (
        (loss < gap) & (sizes <= feasible.max_size) & (sizes + len(later) >= feasible.min_size)
    )
    is_open &= [not feasible.included[item], not feasible.excluded[item]]
    if quotas := feasible.quotas:
        peers, g = (quotas.group == quotas.group[item])[losses.order], quotas.group[item]
        counts = partial.sides[:, peers[:t]].sum(axis=1)[:, None] + np.arange(2)
        is_open &= (counts <= quotas.most[g]) & (counts + peers[t + 1 :].sum() >= quotas.least[g])
    parents, side = np.nonzero(is_open)
    pending = partial.pending[parents, 1:] + steps[side, None] * losses.factor[t + 1 :, t]
    return Partial(
        np.column_stack([partial.sides[parents], side > 0]), loss[parents, side], pending
    )


def _losses(part: Folded) -> Losses:
    """Any shares and thresholds give a true account. Good ones give a low ceiling."""
    feasible, size, distances, m = part.feasible, part.feasible.max_size, part.distances, part.n
    means = distances.mean(axis=1)
    # On subsets of this size, ½ yᵀDy is a linear term less ½ yᵀ(form)y.
    form = np.add.outer(means, means) - distances + distances.max()
    curvatures = np.linalg.eigvalsh(form)
    # And y² = y, so the least curvature can move to the linear term, where no share escapes it.
    spent = _CURVATURE_SPENT * curvatures[0] - 1e-9 * (curvatures[-1] or 1)
    form -= spent * np.eye(m)
    linear = part.gains + size * means - spent / 2
    x = part.best.selected.astype(float)
    balance = Balance(x, linear - form @ x, ~feasible.locked, feasible.quotas)
    balance.settle(distances - spent * (1 - np.eye(m)), 1e-4, part.check)
    slopes = linear - form @ x
    thresholds, allowance = _thresholds(slopes, feasible)
    lead = slopes - thresholds
    worth = np.column_stack([np.zeros(m), lead])
    worth[feasible.included, 0] = worth[feasible.excluded, 1] = -np.inf
    ceiling = distances.max() * size**2 / 2 + x @ form @ x / 2 + allowance + worth.max(axis=1).sum()
    order = np.argsort(-np.ptp(worth, axis=1), kind="stable")
    backwards = np.ix_(order[::-1], order[::-1])
    factor = np.linalg.cholesky(form[backwards] / 2).T[::-1, ::-1]
    magnitude = size * (size * np.abs(form).max() + np.abs(linear).max())
    by_side = worth.max(axis=1, keepdims=True) - worth
    return Losses(ceiling, order, x[order], by_side[order], factor, 8 * m * _EPSILON * magnitude)


def _thresholds(slopes: NDArray, feasible: FeasibleSet) -> tuple[NDArray, float]:
    """A price for each item, the same within a group, and the most that a subset pays in all."""
    top = feasible.first_of(np.argsort(-slopes, kind="stable"), feasible.max_size)
    free, leaving, entering = ~feasible.locked, feasible.may_leave(top), feasible.may_enter(top)
    common = slopes[leaving].min() if leaving.any() else slopes[entering].max(initial=slopes.min())
    if (quotas := feasible.quotas) is None:
        return np.full(len(slopes), common), common * feasible.max_size
    prices = np.full(len(quotas.least), common)
    np.maximum.at(prices, quotas.group[free & ~top], slopes[free & ~top])
    np.minimum.at(prices, quotas.group[free & top], slopes[free & top])
    surcharges = (prices - common) * np.where(prices > common, quotas.most, quotas.least)
    return prices[quotas.group], common * feasible.max_size + float(surcharges.sum())
