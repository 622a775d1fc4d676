"""Annealing by threshold accepting (Dueck and Scheuer, 1990), on a one-byte matrix.

A sweep tries every element in turn, and flips it unless that loses more than a threshold. Only the
next few elements must know of a flip at once. So rows wait until there are four, and are then added
to the potentials in one pass, which hides the wait for memory.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.feasible import Mask
from mmdp.methods.memetic.tolls import Tolls, adapt, charge, charged
from mmdp.search import simd
from mmdp.search.jit import inner, kernel
from mmdp.search.randomness import Stream, below
from mmdp.search.subset import Subset

_BATCH = 4
_FRACTION_BITS = 10  # of the stiffness, which is fixed-point in a sweep
_STRONGEST_PULL = 2**13  # keeps the sums of int16 terms from wrapping


class Pull(NamedTuple):
    """What is taken off every potential, to hold a subset near `size`.

    It is `base` at that size, and `stiffness` more for each element beyond it.
    """

    size: int
    stiffness: float
    base: int


class Annealing(NamedTuple):
    """Room for annealing subsets of a matrix whose rows fill whole vectors.

    Invariant: flipping j gains `sign[j] · (c(j) − pull)`. `sign` is 1 outside the subset and −1
    inside. c is `potential` plus the `waiting` rows times their `waiting_sign`, which is 0 for an
    empty place. `movable` has a bit for each element, and a word for each vector. A sweep blurs its
    threshold with a random stretch of `noise`, which costs less than drawing it.
    """

    matrix: NDArray[np.int8]
    movable: NDArray[np.uint32]
    noise: NDArray[np.int16]
    potential: NDArray[np.int16]
    sign: NDArray[np.int16]
    waiting: NDArray[np.uint32]
    waiting_sign: NDArray[np.int16]

    @classmethod
    def allocate(cls, matrix: NDArray, locked: Mask, noise: NDArray[np.int16]) -> "Annealing":
        """`noise` is longer than a row."""
        movable = np.packbits(~locked, bitorder="little").view("<u4")
        potential, sign = simd.aligned_zeros((2, len(matrix)), np.int16)
        waiting, waiting_sign = np.zeros(_BATCH, np.uint32), np.zeros(_BATCH, np.int16)
        return cls(matrix, movable, noise, potential, sign, waiting, waiting_sign)


@inner
def _waiting_rows(state: Annealing) -> tuple:
    matrix, at, sign = state.matrix, state.waiting, state.waiting_sign
    rows = matrix[at[0]], matrix[at[1]], matrix[at[2]], matrix[at[3]]
    return rows, (sign[0], sign[1], sign[2], sign[3])


@inner
def _true_potential(potential: NDArray, rows: tuple, signs: tuple, first: int) -> simd.Vector:
    vector = simd.load_as(potential, potential, first)
    for k in range(_BATCH):
        vector += simd.load_as(potential, rows[k], first) * simd.splat(potential, signs[k])
    return vector


@inner
def _add_waiting_rows(state: Annealing) -> None:
    potential, (rows, signs) = state.potential, _waiting_rows(state)
    for first in range(0, len(potential), simd.lanes(potential)):
        simd.store(potential, first, _true_potential(potential, rows, signs, first))
    for k in range(_BATCH):
        state.waiting_sign[k] = 0


@inner
def _sweep(
    state: Annealing, x: Subset, threshold: int, pull: Pull, rng: Stream, tolls: Tolls | None
) -> int:
    """Try every element once, a vector of them at a time. Returns the number of flips."""
    potential, lanes = state.potential, simd.lanes(state.potential)
    noise = state.noise[below(rng, len(state.noise) - len(potential)) :]
    stiffness = np.int64(pull.stiffness * 2**_FRACTION_BITS)
    excess, flips = x.size[0] - pull.size, 0
    for first in range(0, len(potential), lanes):
        rows, signs = _waiting_rows(state)
        current = _true_potential(potential, rows, signs, first)
        sign = simd.load_as(potential, state.sign, first)
        least_gain = simd.load_as(potential, noise, first) - simd.splat(potential, threshold)
        untried = np.int64(state.movable[first // lanes])
        toll = simd.splat(potential, 0)
        if tolls is not None:
            toll = charged(tolls, state.sign, first)
        while True:
            price = pull.base + (stiffness * excess >> _FRACTION_BITS)
            price = max(-_STRONGEST_PULL, min(price, _STRONGEST_PULL))
            gain = (current - toll - simd.splat(potential, price)) * sign
            accepted = (gain > least_gain) & untried
            if not accepted:
                break
            lane = simd.first_bit(accepted)
            untried &= -2 << lane
            element = np.uint64(first + lane)
            step = state.sign[element]
            row = simd.load_as(potential, state.matrix[element], first)
            current += row * simd.splat(potential, step)
            state.sign[element] = -step
            state.waiting[flips % _BATCH], state.waiting_sign[flips % _BATCH] = element, step
            excess += step
            flips += 1
            if tolls is not None and charge(tolls, np.int64(tolls.tally.group[element]), step):
                toll = charged(tolls, state.sign, first)
            if flips % _BATCH == 0:
                _add_waiting_rows(state)
    _add_waiting_rows(state)
    x.size[0] = excess + pull.size
    return flips


@kernel
def anneal(
    state: Annealing,
    x: Subset,
    thresholds: NDArray[np.int16],
    pull: Pull,
    rng: Stream,
    tolls: Tolls | None,
) -> int:
    """Change `x` by one sweep at each threshold. Returns the number of flips."""
    for j in range(len(x.selected)):
        state.potential[j], state.sign[j] = x.potential[j], 1 - 2 * x.selected[j]
    flips = twice_the_gain = 0
    for k in range(len(thresholds)):
        flips += _sweep(state, x, thresholds[k], pull, rng, tolls)
        if tolls is not None:
            adapt(tolls)
    for j in range(len(x.selected)):
        # The total is quadratic, so it changes by the mean of its slopes before and after.
        step = np.int32(state.sign[j] < 0) - np.int32(x.selected[j])
        twice_the_gain += step * (x.potential[j] + state.potential[j])
        x.potential[j], x.selected[j] = state.potential[j], state.sign[j] < 0
    x.total[0] += twice_the_gain // 2
    return flips
