"""Simulated annealing of 16 subsets at once, one in each lane of a vector.

An element's word has a bit for each subset, so one pass over its edges gives its potential in all
of them.

Sizes and quotas are kept by *tolls*, as in `memetic/tolls.py`: a group that is over its quota adds
to the price of its elements, and one that is under takes off it. All elements together count as
group 0, whose quota is the range of sizes.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import Mask
from mmdp.methods.network.graph import Rows
from mmdp.search import simd
from mmdp.search.jit import inner, kernel
from mmdp.search.randomness import Stream, below

REPLICAS = 16
DRAWS = 2**12
_DAMPING = 0.3  # with whole steps, the tolls of small groups swing for ever
Floats = NDArray[np.float32]


class Setting(NamedTuple):
    """What all annealing of one graph shares. `draws` holds exponential variates.

    With each member, a group's toll rises by `attraction`, as its elements' potentials do, and by
    its `stiffness` times the firmness of the sweep.
    """

    rows: Rows
    included: Mask
    least: NDArray[np.int64]
    most: NDArray[np.int64]
    stiffness: NDArray[np.float64]
    attraction: float
    draws: Floats


class Replicas(NamedTuple):
    """The subsets. All but `words` hold a vector, or one for each group, with a lane a subset.

    Invariant: `members` counts them in each group. `value` trails the objective by a sweep or two.
    `toll` is what a group charges when it is at the limit of its quota.
    """

    words: NDArray[np.uint16]
    value: Floats
    surcharge: Floats
    members: Floats
    toll: Floats


@inner
def _toll(
    setting: Setting, replicas: Replicas, group: int, members: simd.Vector, firmness: float
) -> simd.Vector:
    like = replicas.toll
    toll, zero = simd.load_as(like, like, group * REPLICAS), simd.splat(like, 0)
    slope = simd.splat(like, setting.attraction + setting.stiffness[group] * firmness)
    over = toll + slope * (members - simd.splat(like, setting.most[group]))
    under = toll + slope * (members - simd.splat(like, setting.least[group]))
    return simd.maximum(over, zero) + simd.minimum(under, zero)


@inner
def _potential(rows: Rows, words: NDArray[np.uint16], element: int) -> simd.Vector:
    potential = zero = simd.splat(rows.weights, 0)
    edge, end = np.uint64(rows.starts[element]), np.uint64(rows.starts[element + 1])
    while edge < end:
        weight = simd.splat(rows.weights, rows.weights[edge])
        potential += simd.where(words[np.uint32(rows.neighbours[edge])], weight, zero)
        edge += np.uint64(1)
    return potential


@inner
def _sweep(
    setting: Setting,
    replicas: Replicas,
    groups: NDArray[np.int32] | None,
    temperature: float,
    firmness: float,
    rng: Stream,
) -> int:
    """Try each element once. Metropolis accepts a gain above −T · e, with e exponential."""
    words, counts, flips = replicas.words, replicas.members, 0
    zero, half, one = simd.splat(counts, 0), simd.splat(counts, 0.5), simd.splat(counts, 1)
    heat, value = simd.splat(counts, temperature), simd.load_as(counts, replicas.value, 0)
    price = value + heat * simd.load_as(counts, replicas.surcharge, 0)
    size, twice_total = simd.load_as(counts, counts, 0), zero
    at, stride = below(rng, DRAWS), 2 * below(rng, DRAWS // 2 - REPLICAS) + REPLICAS + 1
    for i in range(len(words)):
        potential, sign = _potential(setting.rows, words, i), simd.where(words[i], zero - one, one)
        at = (at + stride) % DRAWS
        least_gain = zero - heat * simd.load_as(counts, setting.draws, at)
        worth = potential - price
        if groups is not None:
            group = np.int64(groups[i])
            members = simd.load_as(counts, counts, group * REPLICAS)
            worth = worth - _toll(setting, replicas, group, members + half * sign, firmness)
        gain = sign * (worth - _toll(setting, replicas, 0, size + half * sign, firmness))
        accepted = 0 if setting.included[i] else gain > least_gain
        words[i] ^= accepted
        size, flips = simd.where(accepted, size + sign, size), flips + simd.bit_count(accepted)
        if groups is not None:
            simd.store(counts, group * REPLICAS, simd.where(accepted, members + sign, members))
        twice_total = simd.where(words[i], twice_total + potential, twice_total)
    simd.store(counts, 0, size)
    simd.store(replicas.value, 0, half * (value + twice_total / simd.maximum(size + size, one)))
    return flips


@kernel
def anneal(
    setting: Setting,
    replicas: Replicas,
    groups: NDArray[np.int32] | None,
    temperatures: NDArray[np.float64],
    firmness: NDArray[np.float64],
    rng: Stream,
) -> int:
    """One sweep at each temperature. Returns the number of flips.

    An element is worth its potential less a price, which is the subset's own value, so the subset
    sheds its weaker parts as it cools. While there is heat, each toll moves towards what its group
    has just charged, and so towards the one at which the group keeps its quota.
    """
    flips, tolls = 0, replicas.toll
    for k in range(len(temperatures)):
        flips += _sweep(setting, replicas, groups, temperatures[k], firmness[k], rng)
        for group in range(len(setting.least) if temperatures[k] else 0):
            toll = simd.load_as(tolls, tolls, group * REPLICAS)
            members = simd.load_as(tolls, replicas.members, group * REPLICAS)
            step = _toll(setting, replicas, group, members, firmness[k]) - toll
            simd.store(tolls, group * REPLICAS, toll + step * simd.splat(tolls, _DAMPING))
    return flips
