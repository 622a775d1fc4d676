"""The kernel of the search: a walk that tries to keep all members a threshold apart.

The threshold is a little above the best smallest distance. An element's penalty sums how far
within the threshold the members are. A move takes a penalised member to the element with the
least penalty, and gives it a random weight, which keeps the walk from going round in circles.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.search import simd
from mmdp.search.jit import inner, kernel
from mmdp.search.randomness import Stream, below

BARRED = np.float32(1e30)
BELOW_BEST = 2**31  # counts for more than all pairs at the best distance
REACH = 0.25  # the largest gap that rows hold; a walk that gets halfway there needs a new pool
_DEEPEST = -8.0
_MARGINS = 6  # the threshold is REACH / 2 above the best gap, or half that, or a quarter, …
_PHASE = 10  # moves a member between two thresholds
_WEIGHT_RANGE = 0.25
_ANY_MEMBER = 5  # one move in so many takes a member that may have no conflict

STATE = np.dtype(
    [
        ("moves", np.int64),
        ("next_phase", np.int64),  # the move at which a new threshold is drawn
        ("improved", np.int64),  # the move that found the best subset
        ("slot", np.int64),  # of the member that is being moved
        ("entering", np.int64),  # where to, or −1 between moves
        ("faults", np.int64),  # pairs at the best gap count 1, and those below it BELOW_BEST
        ("best_faults", np.int64),
        ("filled", np.int64),  # entries of the rows
        ("touched", np.int64),  # entries that were read
        ("best", np.float32),
        ("threshold", np.float32),
        ("noise", np.float32),
    ],
    align=True,
)


class Walk(NamedTuple):
    """Elements are numbered within a pool, and distances are held as gaps.

    A gap is a distance less the one to beat, in a unit that suits the data. Row i has the elements
    `others[starts[i] : ends[i]]`, whose gaps are up to REACH; its start is −1 until it is known.
    """

    state: NDArray
    forced: int  # the first slots, and the first elements
    starts: NDArray[np.int64]
    ends: NDArray[np.int64]
    others: NDArray[np.uint32]
    gaps: NDArray[np.float32]
    members: NDArray[np.int64]  # by slot
    best_members: NDArray[np.int64]
    weights: NDArray[np.float32]
    conflicts: NDArray[np.int64]  # by slot: the members within the threshold
    slots: NDArray[np.int32]  # by element; −1 outside
    penalties: NDArray[np.float32]  # padded to whole vectors
    handicaps: NDArray[np.float32]  # BARRED for a member, and otherwise noise that breaks ties
    group: NDArray[np.int32]
    counts: NDArray[np.int64]
    least: NDArray[np.int64]
    most: NDArray[np.int64]


@kernel
def add_rows(w: Walk, first: int, distances: NDArray, to_beat: float, unit: float) -> None:
    """Hold the rows of the elements from `first` on. There must be room for all their entries."""
    at, limit = w.state[0].filled, to_beat + REACH * unit
    for i in range(first, first + len(distances)):
        w.starts[i], row = at, distances[i - first]
        row[i] = np.inf
        for j in range(w.forced if i < w.forced else 0, len(row)):
            w.others[at] = j
            at += row[j] <= limit
        for entry in range(w.starts[i], at):
            w.gaps[entry] = max((row[w.others[entry]] - to_beat) / unit, _DEEPEST)
        w.ends[i] = at
    w.state[0].filled = at


@kernel
def walk(w: Walk, rng: Stream, until: int) -> int:
    """Move until the count of moves is `until`, or no pair is within reach.

    Returns −1, or an element whose row it needs; the next call then finishes the move.
    """
    now = w.state[0]
    while now.moves < until and now.best < REACH / 2:
        if now.entering < 0:
            if now.moves >= now.next_phase:
                _start_phase(w, rng)
            now.slot = _member_to_move(w, rng)
            leaving = w.members[now.slot]
            _account(w, now.slot, -1)
            w.slots[leaving] = -1
            now.entering = _least_penalised(w, leaving)
            w.handicaps[leaving] = now.noise * _share(rng)
        if w.starts[now.entering] < 0:
            return now.entering
        w.members[now.slot], w.slots[now.entering] = now.entering, now.slot
        w.handicaps[now.entering], w.weights[now.slot] = BARRED, 1 + _WEIGHT_RANGE * _share(rng)
        _account(w, now.slot, 1)
        now.entering = -1
        now.moves += 1
        if now.faults < now.best_faults:
            _keep_as_best(w)
    return -1


@inner
def _share(rng: Stream) -> float:
    return below(rng, 2**24) / 2**24


@inner
def _account(w: Walk, slot: int, sign: int) -> None:
    """Add a member to the penalties, conflicts and counts, or take it out of them."""
    now, i = w.state[0], w.members[slot]
    weight, threshold = w.weights[slot] * np.float32(sign), now.threshold
    others, gaps = w.others[w.starts[i] : w.ends[i]], w.gaps[w.starts[i] : w.ends[i]]
    for entry in range(len(others)):
        j, gap = others[entry], gaps[entry]
        w.penalties[j] += weight * max(threshold - gap, np.float32(0))
        if w.slots[j] >= 0 and gap < threshold:
            w.conflicts[w.slots[j]] += sign
            w.conflicts[slot] += sign
            now.faults += sign * (BELOW_BEST * (gap < now.best) + (gap == now.best))
    w.counts[w.group[i]] += sign
    now.touched += len(others)


@inner
def _start_phase(w: Walk, rng: Stream) -> None:
    """Draw a threshold and count everything again, which also clears the errors of rounding."""
    now = w.state[0]
    margin = REACH / (2 << below(rng, _MARGINS))
    now.threshold, now.noise, now.faults = now.best + margin, margin / 1000, 0
    now.next_phase = now.moves + _PHASE * len(w.members)
    for j in range(len(w.slots)):
        w.penalties[j], w.handicaps[j], w.slots[j] = 0, now.noise * _share(rng), -1
    for slot in range(len(w.members)):
        w.conflicts[slot] = w.counts[w.group[w.members[slot]]] = 0
    for slot in range(len(w.members)):
        w.slots[w.members[slot]], w.handicaps[w.members[slot]] = slot, BARRED
        _account(w, slot, 1)
    now.touched += len(w.slots)


@inner
def _member_to_move(w: Walk, rng: Stream) -> int:
    """A random member with a conflict, or now and then any, which makes room for the others."""
    free = len(w.members) - w.forced
    slot = w.forced + below(rng, free)
    for _ in range(2 * free if below(rng, _ANY_MEMBER) else 0):
        if w.conflicts[slot]:
            break
        slot = w.forced + below(rng, free)
    return slot


@inner
def _least_penalised(w: Walk, leaving: int) -> int:
    """The best outsider that the quotas allow, or `leaving` if there is none."""
    own = w.group[leaving]
    must_stay = w.counts[own] < w.least[own]
    best, lowest = leaving, BARRED / np.float32(2)
    bar = simd.splat(w.penalties, lowest)
    for at in range(0, len(w.penalties), simd.lanes(w.penalties)):
        costs = simd.load_as(w.penalties, w.penalties, at)
        lower = bar > costs + simd.load_as(w.penalties, w.handicaps, at)
        while lower:
            j = at + simd.first_bit(lower)
            lower &= lower - 1
            group, cost = w.group[j], w.penalties[j] + w.handicaps[j]
            if cost < lowest and (
                group == own or not (must_stay or w.counts[group] >= w.most[group])
            ):
                best, lowest, bar = j, cost, simd.splat(w.penalties, cost)
    return best


@inner
def _keep_as_best(w: Walk) -> None:
    now = w.state[0]
    smallest, ends = np.float32(REACH), 0
    for slot in range(len(w.members)):
        i = w.best_members[slot] = w.members[slot]
        for entry in range(w.starts[i], w.ends[i]):
            if w.slots[w.others[entry]] >= 0 and w.gaps[entry] <= smallest:
                ends = ends + 1 if w.gaps[entry] == smallest else 1
                smallest = w.gaps[entry]
        now.touched += w.ends[i] - w.starts[i]
    now.best, now.best_faults = smallest, ends // 2
    now.next_phase = now.improved = now.moves
