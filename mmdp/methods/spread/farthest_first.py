"""The usual greedy sample (Gonzalez, 1985): take whichever item is farthest from those taken."""

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import mask_of
from mmdp.core.instance import Positions
from mmdp.core.items import Items
from mmdp.methods.spread.sample import Sample
from mmdp.search.clock import Stopped


def farthest_first(sample: Sample, candidates: Positions, start: int) -> NDArray[np.intp]:
    """A feasible subset of these candidates. With no forced member, `start` says where to begin.

    Among the farthest it takes the one with the highest sum, which on a network is a neighbour.
    """
    quotas, members = sample.quotas, sample.forced.tolist()
    group, counts = quotas.group[candidates], quotas.counts(sample.feasible.included)
    among = sample.instance.within(candidates) if isinstance(sample.instance, Items) else None
    nearest, sums = sample.clearances(sample.forced, candidates), np.zeros(len(candidates))
    sums[start] = not members
    while len(members) < sample.size:
        lacking = np.maximum(quotas.least - counts, 0)
        is_open = (
            counts < quotas.most if len(members) + lacking.sum() < sample.size else lacking > 0
        )
        if not is_open.all():  # a group never opens again
            nearest[~is_open[group]] = -np.inf
        farthest = np.flatnonzero(nearest == nearest.max())
        at = farthest[[sums[farthest].argmax()]]
        members.append(int(candidates[at[0]]))
        counts[group[at]] += 1
        row = (
            sample.between(at, None, among) if among else sample.between(candidates[at], candidates)
        )
        np.minimum(nearest, row[0], out=nearest)
        nearest[at] = -np.inf
        sums += row[0]
        try:
            sample.spend(2 * len(candidates))
        except Stopped:
            _offer_in_haste(sample, members[len(sample.forced) :], candidates[np.argsort(-nearest)])
            raise
    return np.array(members, np.intp)


def _offer_in_haste(sample: Sample, taken: list[int], ranking: Positions) -> None:
    """If the run has no subset yet, fill up with the farthest as they are ranked now."""
    if not sample.spread:
        ranking = np.r_[taken, ranking[~mask_of(np.array(taken), sample.instance.n)[ranking]]]
        selected = sample.feasible.first_of(ranking, sample.size)
        sample.offer(sample.ordered(np.flatnonzero(selected)))
