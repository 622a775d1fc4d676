"""Keeps annealing near the quotas, by prices (an augmented Lagrangian).

A group that is over its quota adds a *toll* to the price of its elements, and one that is under
takes one off. A quota that does not bind charges nothing. The walk that follows mends what is left.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import Mask, Quotas
from mmdp.methods.tabu.tally import Tally, recount
from mmdp.search import simd
from mmdp.search.jit import inner, kernel
from mmdp.search.subset import Subset

_SLOPE = 0.9  # in spreads, for a group with one member; it falls with the root of their number
_DAMPING = 0.3  # with whole steps, the tolls of small groups swing for ever
_HIGHEST = 2**13  # keeps the sums of int16 terms from wrapping


class Tolls(NamedTuple):
    """Group g charges `base[g]` at the limit of its quota, and `slope[g]` more a member beyond.

    Invariant: `charges[2g]` is the toll on one more member of g, and `charges[2g + 1]` that on its
    last one.
    """

    tally: Tally
    slope: NDArray[np.float64]
    base: NDArray[np.float64]
    charges: NDArray[np.int16]

    @classmethod
    def allocate(cls, quotas: Quotas, spread: float) -> "Tolls":
        """Room for one subset at a time. Call `set_tolls` first."""
        tally = Tally.allocate(quotas)
        side = np.minimum(tally.most, np.diff(tally.starts) - tally.least)
        slope = _SLOPE * spread / np.sqrt(np.maximum(side, 1))
        return cls(tally, slope, np.zeros(len(slope)), np.zeros(2 * len(slope), np.int16))


@inner
def _toll(tolls: Tolls, group: int, count: float) -> float:
    over = tolls.base[group] + tolls.slope[group] * (count - tolls.tally.most[group])
    under = tolls.base[group] + tolls.slope[group] * (count - tolls.tally.least[group])
    return max(0.0, min(over, _HIGHEST)) + min(0.0, max(under, -_HIGHEST))


@inner
def charge(tolls: Tolls, group: int, change: int) -> bool:
    """Count a change in the group's members. Returns whether that has changed its charges."""
    tolls.tally.members[group] += change
    count, charges = tolls.tally.members[group], tolls.charges[2 * group :]
    joining = np.int16(_toll(tolls, group, count + 0.5))
    leaving = np.int16(_toll(tolls, group, count - 0.5))
    has_changed = (joining != charges[0]) | (leaving != charges[1])
    charges[0], charges[1] = joining, leaving
    return has_changed


@inner
def charged(tolls: Tolls, sign: NDArray[np.int16], first: int) -> simd.Vector:
    """The tolls on the vector of elements from `first` on. `sign` is −1 for a member."""
    tally, lanes, toll = tolls.tally, simd.lanes(sign), simd.splat(sign, 0)
    outsiders = simd.load_as(sign, sign, first) > toll
    for group in range(np.int64(tally.group[first]), np.int64(tally.group[first + lanes - 1]) + 1):
        joining, leaving = tolls.charges[2 * group], tolls.charges[2 * group + 1]
        own = simd.where(outsiders, simd.splat(sign, joining), simd.splat(sign, leaving))
        toll = simd.where(-1 << max(tally.starts[group] - first, 0), own, toll)
    return toll


@inner
def adapt(tolls: Tolls) -> None:
    """After a sweep, move each base towards what its group charges now."""
    for group in range(len(tolls.base)):
        toll = _toll(tolls, group, np.float64(tolls.tally.members[group]))
        tolls.base[group] += _DAMPING * (toll - tolls.base[group])
        charge(tolls, group, 0)


@kernel
def set_tolls(tolls: Tolls, x: Subset, locked: Mask, price: float) -> None:
    """Start a group at its limit from halfway between its weakest member and its best outsider."""
    tally = tolls.tally
    recount(tally, x.selected)
    for group in range(len(tolls.base)):
        weakest, best = 4 * _HIGHEST, -4 * _HIGHEST
        for j in range(tally.starts[group], tally.starts[group + 1]):
            if not locked[j]:
                weakest = min(weakest, x.potential[j] if x.selected[j] else weakest)
                best = max(best, best if x.selected[j] else x.potential[j])
        toll, count = (weakest + best) / 2 - price, tally.members[group]
        binds = count >= tally.most[group] if toll > 0 else count <= tally.least[group]
        tolls.base[group] = toll * binds
        charge(tolls, group, 0)
