"""Exchanges members for outsiders until no exchange gains, with rows computed as needed."""

import numpy as np

from mmdp.core.feasible import FeasibleSet
from mmdp.methods.items.shares import Shares

_DISTANCES_AT_ONCE = 2**20
_LEAST_GAIN = 1e-13  # of the largest sum; a smaller one may be rounding


def exchange(shares: Shares, feasible: FeasibleSet) -> Shares:
    """From the run's best subset, to a local optimum among the `feasible` ones."""
    search, items = shares.search, shares.items
    shares = shares.moved_to(search.best.selected)
    # An exchange gains the difference of the two sums, less the two items' own distance.
    closest = 0.0 if items.is_negative_type else -np.inf
    has_gained = True
    while has_gained:
        has_gained = False
        for members, replacements in feasible.exchanges(shares.x > 0):
            sums = shares.sums
            outsiders = np.flatnonzero(replacements & (sums - closest > sums[members].min()))
            members = members[sums[members] + closest < sums[outsiders].max(initial=-np.inf)]
            members = members[np.argsort(sums[members], kind="stable")]
            step = _DISTANCES_AT_ONCE // max(len(outsiders), 1) + 1
            for batch in np.split(members, range(step, len(members), step)):
                for i, row in zip(
                    batch, items.between(batch, outsiders, search.threads), strict=True
                ):
                    search.check()
                    offers = np.where(
                        shares.x[outsiders] > 0, -np.inf, shares.sums[outsiders] - row
                    )
                    if offers.max() - shares.sums[i] <= _LEAST_GAIN * shares.peak:
                        continue
                    selected = shares.x > 0
                    selected[[i, outsiders[offers.argmax()]]] = False, True
                    if feasible.allows(selected):  # an earlier exchange may have filled a quota
                        shares, has_gained = shares.moved_to(selected), True
                        shares.offer(selected, shares.total)
    return shares
