"""One-flip tabu search in one vector pass a flip.

The best insertion has the largest potential and the best removal the smallest. Each element's
*key* is its potential plus `offset` if it may be inserted, minus `offset` if it may be removed, and
plus nothing while it is tabu or locked. The pass that updates the keys then finds both moves too.

A walk may step one element outside the allowed sizes, and must then step back. At a fixed size
its flips therefore pair up into exchanges. The same holds for the quota of each group.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.decimals import largest_magnitude
from mmdp.core.feasible import FeasibleSet
from mmdp.core.instance import ROW_SUM_LIMIT
from mmdp.methods.tabu.group_moves import NONE, best_in, in_breach, survey
from mmdp.methods.tabu.tally import Tally, allows, record, recount, shortage
from mmdp.search import simd
from mmdp.search.jit import inner, kernel
from mmdp.search.randomness import Stream, below
from mmdp.search.subset import Subset

_BLOCK = 512  # keys; a block's extremes are kept, so finding an index needs no second pass
_FREE, _LOCKED = -2, -3
_EXPIRY_SLOTS = 512  # flips; more than any tenure
_TENURE_STEPS = (1, 2, 1, 4, 1, 2, 1, 8, 1, 2, 1, 4, 1, 2, 1)  # Lai and Hao's cycle
_DRIFT = 1000  # float keys carry the offset's rounding errors, so gains need a wider margin

_COUNTS = ("flips", "size", "best_flip", "best_size", "step", "step_end", "tenure", "held_size")


class SizePenalty(NamedTuple):
    """Steers a search towards `size`: each element beyond it takes `stiffness` off a potential.

    Left alone, a search drifts to the larger subsets, of which there are more, and misses optima
    of other sizes for good. The best subset is still judged by the true objective.
    """

    size: int
    stiffness: float


NO_PENALTY = SizePenalty(0, 0.0)


class Walk(NamedTuple):
    """The state of a tabu search, made once and used for one walk after another.

    `due[t % _EXPIRY_SLOTS]` starts the list, linked by `next_due`, of elements freed at flip t;
    `next_due` is _FREE or _LOCKED for the others. `highs` and `lows` hold one vector of extreme
    keys for each block. `now` is one record of numbers, whose `best_size` is 0 until a subset is
    feasible.
    """

    offset: float
    min_size: int
    max_size: int
    selected: NDArray[np.bool_]
    keys: NDArray
    highs: NDArray
    lows: NDArray
    due: NDArray[np.int32]
    next_due: NDArray[np.int32]
    best: NDArray[np.bool_]
    now: NDArray

    @classmethod
    def allocate(cls, like: Subset, feasible: FeasibleSet, offset: float) -> "Walk":
        """Room for walks among the feasible subsets of the same matrix as `like`."""
        n, dtype = len(like.selected), like.potential.dtype
        blocks = -(-n // _BLOCK)
        highs, lows = simd.aligned_zeros((2, blocks * simd.BYTES // dtype.itemsize), dtype)
        fields = [(name, "i8") for name in _COUNTS] + [("stiffness", "f8")]
        fields += [(name, like.total.dtype.str) for name in ("total", "best_total")]
        return cls(
            offset=offset,
            min_size=feasible.min_size,
            max_size=feasible.max_size,
            selected=np.zeros(n, bool),
            keys=simd.aligned_zeros((blocks * _BLOCK,), dtype),  # the padding reads as tabu
            highs=highs,
            lows=lows,
            due=np.zeros(_EXPIRY_SLOTS, np.int32),
            next_due=np.where(feasible.locked, np.int32(_LOCKED), np.int32(_FREE)),
            best=np.zeros(n, bool),
            now=np.zeros(1, np.dtype(fields, align=True)),
        )

    def reset(self, tenure: int, penalty: SizePenalty) -> None:
        """Prepare for a new walk, whose tenure cycles from `tenure` up to 8 times that."""
        self.now[0] = (0, 0, 0, 0, 0, 0, tenure, *penalty, 0, 0)

    @property
    def flips(self) -> int:
        """The number of flips so far."""
        return self.now["flips"].item()

    @property
    def best_value(self) -> float | None:
        """The objective of `best` in the matrix's units, once a subset is feasible."""
        size = self.now["best_size"].item()
        return self.now["best_total"].item() / size if size else None


def key_offset(matrix: NDArray) -> float:
    """More than twice any potential, so that the three kinds of key never overlap."""
    if matrix.dtype.kind == "i":
        return 2 * (ROW_SUM_LIMIT + 1)
    return 2 * len(matrix) * largest_magnitude(matrix)


@inner
def _update(walk: Walk, row: NDArray, sign: int) -> tuple[float, float]:
    """Add sign · row to the keys, and return the largest and the smallest."""
    keys = walk.keys
    lanes = simd.lanes(keys)
    whole = len(row) - len(row) % lanes
    j = whole
    while j < len(row):
        keys[np.uint64(j)] += sign * row[np.uint64(j)]
        j += 1
    top = bottom = zero = simd.splat(keys, 0)
    factor = simd.splat(keys, sign)
    for block in range(len(keys) // _BLOCK):
        high = low = zero
        j, end = block * _BLOCK, (block + 1) * _BLOCK
        stop = end if end < whole else whole
        while j < stop:
            new = simd.load_as(keys, keys, j) + simd.load_as(keys, row, j) * factor
            simd.store(keys, j, new)
            high, low = simd.maximum(high, new), simd.minimum(low, new)
            j += lanes
        if j < end:
            rest = simd.load_as(keys, keys, j)
            high, low = simd.maximum(high, rest), simd.minimum(low, rest)
        simd.store(walk.highs, block * lanes, high)
        simd.store(walk.lows, block * lanes, low)
        top, bottom = simd.maximum(top, high), simd.minimum(bottom, low)
    return simd.largest(top), simd.smallest(bottom)


@inner
def _find(keys: NDArray, extremes: NDArray, key: float, rng: Stream) -> int:
    """An element with this key. The look starts at a random place, which spreads out ties."""
    lanes, wanted = simd.lanes(keys), simd.splat(keys, key)
    start = below(rng, len(keys))
    at = start // _BLOCK * lanes
    while not simd.load_as(keys, extremes, at) == wanted:  # noqa: SIM201
        at = at + lanes if at + lanes < len(extremes) else 0
    j = start // lanes * lanes
    while True:
        first = at // lanes * _BLOCK + j % _BLOCK
        hits = simd.load_as(keys, keys, first) == wanted
        if hits:
            later = hits >> start % lanes << start % lanes
            return first + simd.first_bit(later if later else hits)
        j += lanes


@inner
def _begin(walk: Walk, x: Subset) -> None:
    """Stand at `x`, with nothing tabu."""
    now = walk.now[0]
    now.total, now.size = x.total[0], x.size[0]
    for day in range(_EXPIRY_SLOTS):
        walk.due[day] = NONE
    for j in range(len(x.selected)):
        is_locked, is_inside = walk.next_due[j] == _LOCKED, x.selected[j]
        walk.selected[j] = walk.best[j] = is_inside
        walk.next_due[j] = _LOCKED if is_locked else _FREE
        walk.keys[j] = x.potential[j] + walk.offset * (1 - 2 * is_inside) * (1 - is_locked)


@inner
def _next_sign(walk: Walk, top: float, bottom: float, rng: Stream) -> int:
    """1 to insert the element with the key `top`, −1 to remove that with `bottom`, or 0."""
    now = walk.now[0]
    size, total = now.size, now.total
    can_insert = (2 * top > walk.offset) & (size <= walk.max_size)
    can_remove = (-2 * bottom > walk.offset) & (size >= walk.min_size) & (size > 2)
    if not (can_insert & can_remove):
        return np.int64(can_insert) - np.int64(can_remove)  # type: ignore[return-value]
    if walk.min_size == walk.max_size:
        return 2 * below(rng, 2) - 1
    pull = now.stiffness * (size - now.held_size)
    larger, smaller = total + (top - walk.offset) - pull, total - (bottom + walk.offset) + pull
    return 1 if larger * (size - 1) > smaller * (size + 1) else -1


@inner
def _free_move(walk: Walk, top: float, bottom: float, rng: Stream) -> tuple[int, int]:
    """The element to flip, or NONE, and its sign."""
    sign = _next_sign(walk, top, bottom, rng)
    if not sign:
        return NONE, 0
    extremes = walk.highs if sign > 0 else walk.lows
    return _find(walk.keys, extremes, top if sign > 0 else bottom, rng), sign


@inner
def _quotas_are_slack(walk: Walk, tally: Tally, top: float, bottom: float, rng: Stream) -> bool:
    """Whether they allow both the best insertion and the best removal."""
    is_slack = tally.breaches[0] == 0
    for sign in range(-1, 2, 2):
        key, extremes = (top, walk.highs) if sign > 0 else (bottom, walk.lows)
        if is_slack and 2 * sign * key > walk.offset:
            element = _find(walk.keys, extremes, key, rng)
            is_slack = allows(tally, np.int64(tally.group[element]), sign)
    return is_slack


@inner
def _move_within_quotas(walk: Walk, tally: Tally, rng: Stream) -> tuple[int, int]:
    """Mend a quota, or make the best flip that they allow, or begin an exchange within a group.

    An exchange is judged by its gain a flip.
    """
    now, offset = walk.now[0], walk.offset
    if tally.breaches[0]:
        group = in_breach(tally, rng)
        sign = shortage(tally, group)
    else:
        (top, top_group), (bottom, bottom_group), widest = survey(tally, walk.keys, offset, rng)
        sign = _next_sign(walk, top, bottom, rng)
        key, group = (top, top_group) if sign > 0 else (bottom, bottom_group)
        if widest[0] and walk.min_size <= now.size <= walk.max_size:
            price = now.total / now.size + now.stiffness * (now.size - now.held_size)
            stays_allowed = walk.min_size <= now.size + sign <= walk.max_size
            gain = sign * (key - price) if stays_allowed else (top - bottom) / 2
            if not sign or widest[0] / 2 > gain:
                group, sign = widest[1], 2 * below(rng, 2) - 1
    element = best_in(tally, walk.keys, offset, group, sign, rng)
    return element, sign * (element != NONE)


@inner
def _forbid(walk: Walk, element: int, rng: Stream) -> None:
    """Make the element tabu, and free the elements whose tenure has run out."""
    now = walk.now[0]
    if now.flips >= now.step_end:
        now.step = (now.step + (now.step_end > 0)) % len(_TENURE_STEPS)
        now.step_end += 5 * now.tenure * _TENURE_STEPS[now.step]
    if element != NONE:
        day = (now.flips + now.tenure * _TENURE_STEPS[now.step] + below(rng, 3)) % _EXPIRY_SLOTS
        walk.next_due[element] = walk.due[day]
        walk.due[day] = element
    freed = walk.due[now.flips % _EXPIRY_SLOTS]
    walk.due[now.flips % _EXPIRY_SLOTS] = NONE
    while freed != NONE:
        walk.keys[freed] += walk.offset * (1 - 2 * walk.selected[freed])
        walk.next_due[freed], freed = _FREE, walk.next_due[freed]


@inner
def _keep_if_best(walk: Walk, tolerance: float) -> None:
    now = walk.now[0]
    lead = now.total * now.best_size - now.best_total * now.size
    is_better = (lead > tolerance * now.size * now.best_size) | (now.best_size == 0)
    if is_better & (walk.min_size <= now.size) & (now.size <= walk.max_size):
        now.best_total, now.best_size, now.best_flip = now.total, now.size, now.flips
        for j in range(len(walk.best)):
            walk.best[j] = walk.selected[j]


@kernel
def advance(
    walk: Walk, x: Subset, rng: Stream, flips: int, depth: int, tally: Tally | None
) -> bool:
    """Make up to `flips` more flips of the walk that starts at `x`, which is not changed.

    `x` may have any size, but has the locked elements right. Returns True once `depth` flips in a
    row have found no new best. With no `tally`, nothing about quotas is compiled.
    """
    now, keys = walk.now[0], walk.keys
    if now.flips == 0:
        _begin(walk, x)
        if tally is not None:
            recount(tally, x.selected)
    element = sign = 0
    while True:
        top, bottom = _update(walk, x.matrix[element], sign)
        if tally is None or not tally.breaches[0]:
            _keep_if_best(walk, x.tolerance * _DRIFT)
        # No start is more than n flips from a feasible subset, unless int16 keys have wrapped.
        is_finished = now.flips - now.best_flip >= depth + len(keys) * (now.best_size == 0)
        if (flips == 0) | is_finished:
            return is_finished
        # On a tiny instance every move can be tabu: then wait for the next to be freed.
        if tally is None or _quotas_are_slack(walk, tally, top, bottom, rng):
            element, sign = _free_move(walk, top, bottom, rng)
        else:
            element, sign = _move_within_quotas(walk, tally, rng)
        if sign:
            if (walk.next_due[element] != _FREE) | (walk.selected[element] == (sign > 0)):
                return True  # an int16 key has left its range; wider keys cannot
            keys[element] -= sign * walk.offset
            now.total += sign * keys[element]
            now.size += sign
            walk.selected[element] = sign > 0
            if tally is not None:
                record(tally, element, sign)
        flips -= 1
        now.flips += 1
        _forbid(walk, element, rng)
