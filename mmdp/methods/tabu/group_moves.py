"""The best moves within each group, for a walk under quotas. `walk.py` explains the keys."""

import numpy as np
from numpy.typing import NDArray

from mmdp.methods.tabu.tally import Tally, allows, shortage
from mmdp.search import simd
from mmdp.search.jit import inner
from mmdp.search.randomness import Stream, below

NONE = -1


@inner
def _keys_of(tally: Tally, keys: NDArray, group: int, at: int) -> simd.Vector:
    """The vector of keys from `at` on, in which those of other groups are 0, as if tabu."""
    before, end = max(tally.starts[group] - at, 0), tally.starts[group + 1] - at
    lanes = (1 << min(end, simd.lanes(keys))) - (1 << before)
    return simd.where(lanes, simd.load_as(keys, keys, at), simd.splat(keys, 0))


@inner
def _extremes(tally: Tally, keys: NDArray, group: int) -> tuple[float, float]:
    """The group's largest and smallest key. Either may be 0 where that means no move."""
    lanes = simd.lanes(keys)
    at, last = tally.starts[group] & -lanes, tally.starts[group + 1] - lanes
    high = low = simd.splat(keys, 0)
    if at < tally.starts[group + 1]:
        high = low = _keys_of(tally, keys, group, at)
    while at < last:
        at += lanes
        vector = simd.load_as(keys, keys, at) if at <= last else _keys_of(tally, keys, group, at)
        high, low = simd.maximum(high, vector), simd.minimum(low, vector)
    return simd.largest(high), simd.smallest(low)


@inner
def best_in(tally: Tally, keys: NDArray, offset: float, group: int, sign: int, rng: Stream) -> int:
    """The group's best element to insert (1) or remove (−1), or NONE. Ties fall at random."""
    high, low = _extremes(tally, keys, group)
    key = high if sign > 0 else low
    if 2 * sign * key <= offset:
        return NONE
    first, end, lanes = tally.starts[group], tally.starts[group + 1], simd.lanes(keys)
    place = first + below(rng, end - first)
    while True:
        at = place & -lanes
        hits = (_keys_of(tally, keys, group, at) == simd.splat(keys, key)) >> place - at
        if hits:
            return place + simd.first_bit(hits)
        place = at + lanes if at + lanes < end else first


@inner
def in_breach(tally: Tally, rng: Stream) -> int:
    """One of the groups that are outside their quotas."""
    group = below(rng, len(tally.members))
    while not shortage(tally, group):
        group = group + 1 if group + 1 < len(tally.members) else 0
    return group


@inner
def survey(tally: Tally, keys: NDArray, offset: float, rng: Stream) -> tuple:
    """Three keys, each with its group: of the best insertion and the best removal that the quotas
    allow, and the widest span of keys, which is that of the best exchange within a group.

    Each is 0 if there is no such move.
    """
    top = bottom = span = 0.0
    top_group = bottom_group = span_group = group = below(rng, len(tally.members))
    for _ in range(len(tally.members)):
        group = group + 1 if group + 1 < len(tally.members) else 0
        highest, lowest = _extremes(tally, keys, group)
        high, low = np.float64(highest), np.float64(lowest)
        if (high > top) & allows(tally, group, 1):
            top, top_group = high, group
        if (low < bottom) & allows(tally, group, -1):
            bottom, bottom_group = low, group
        if (high - low > span) & (2 * high > offset) & (-2 * low > offset):
            span, span_group = high - low, group
    return (top, top_group), (bottom, bottom_group), (span, span_group)
