"""The elements that a walk chooses from, whose rows are computed as it reaches them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from mmdp.core.capacity import require_bytes
from mmdp.core.instance import Positions
from mmdp.core.items import Items
from mmdp.methods.spread.sample import Sample
from mmdp.methods.spread.survey import Survey
from mmdp.methods.spread.walk import BARRED, REACH, STATE, Walk, add_rows, walk
from mmdp.search import simd
from mmdp.search.jit import kernel
from mmdp.search.randomness import Stream, below

_ROOM = 2**23  # entries of rows, after which a pool is given up
_BATCH = 2**15  # distances that are worth a call
_SLICE = 2e6  # work between two checks


def promising(survey: Survey, count: int, rng: Stream) -> NDArray[np.intp]:
    """The members, and then so many outsiders, from those that best replace a member on down.

    Each member and each group that is at a limit gets its share. The lower ranks are thinned out
    and not cut off, so that a member can take short steps and long ones.
    """
    sample, members = survey.sample, survey.members
    outsiders, forced = survey.outsiders(), len(sample.forced)
    relief = np.maximum(survey.reach - survey.first, 0) * (survey.nearest >= forced)
    outsiders = outsiders[np.argsort((survey.crowding - relief)[outsiders], kind="stable")]
    quotas, free = sample.quotas, len(members) - forced
    counts = np.bincount(quotas.group[members], minlength=len(quotas.least))
    ranks = np.arange(1.0, len(outsiders) + 1)
    if ((counts == quotas.most) | ((counts == quotas.least) & (counts > 0))).any():
        ranks = _ranks_within(quotas.group[outsiders], len(members) / np.maximum(counts, 1))
    cells = np.maximum(survey.nearest[outsiders] - forced + 1, 0).astype(np.int32)
    np.minimum(ranks, _ranks_within(cells, np.full(free + 1, float(free))), out=ranks)
    ranks *= np.sqrt(shares(rng, len(ranks)))
    best = np.argpartition(ranks, count)[:count] if count < len(ranks) else np.arange(len(ranks))
    sample.spend(150_000 + 100 * sample.instance.n)
    return np.r_[members, outsiders[np.sort(best)]]


@kernel
def _ranks_within(classes: NDArray[np.int32], steps: NDArray[np.float64]) -> NDArray[np.float64]:
    ranks, reached = np.empty(len(classes)), np.empty(len(steps))
    for c in range(len(steps)):
        reached[c] = 0
    for i in range(len(classes)):
        reached[classes[i]] += steps[classes[i]]
        ranks[i] = reached[classes[i]]
    return ranks


@kernel
def shares(rng: Stream, count: int) -> NDArray[np.float64]:
    """Random numbers between 0 and 1."""
    drawn = np.empty(count)
    for i in range(count):
        drawn[i] = (below(rng, 2**30) + 0.5) / 2**30
    return drawn


class Pool:
    """`elements` starts with the subset that the walk starts from, and tries to beat."""

    def __init__(self, sample: Sample, elements: Positions, unit: float) -> None:
        level = sample.spread_of(elements[: sample.size])[0]
        self.sample, self.elements, self._scale = sample, elements, (level[0], unit)
        instance, quotas, m, size = sample.instance, sample.quotas, len(elements), sample.size
        self._among = instance.within(elements) if isinstance(instance, Items) else None
        state = np.zeros(1, STATE)
        state["entering"], state["best_faults"] = -1, -level[1]
        penalties, handicaps = (simd.aligned_zeros((m + -m % 16,), np.float32) for _ in range(2))
        handicaps[m:] = BARRED
        self.walk = Walk(
            state=state,
            forced=len(sample.forced),
            starts=np.full(m, -1, np.int64),
            ends=np.zeros(m, np.int64),
            others=np.empty(0, np.uint32),
            gaps=np.empty(0, np.float32),
            members=np.arange(size),
            best_members=np.arange(size),
            weights=np.ones(size, np.float32),
            conflicts=np.zeros(size, np.int64),
            slots=np.full(m, -1, np.int32),
            penalties=penalties,
            handicaps=handicaps,
            group=quotas.group[elements],
            counts=np.zeros(len(quotas.least), np.int64),
            least=quotas.least,
            most=quotas.most,
        )
        self._height = max(1, _BATCH // m)
        for i in range(0, size, self._height):
            self._add_rows(i)
        self._room = self.walk.state["filled"][0] + _ROOM

    @property
    def is_outgrown(self) -> bool:
        """Whether the best subset is too good for the rows to tell a better one."""
        return bool(self.walk.state["best"][0] >= REACH / 2)

    def improve(
        self, rng: Stream, patience: float, is_over: Callable[[], bool]
    ) -> Positions | None:
        """Walk until so much work brings nothing better. Return the best subset if it is new."""
        sample, now = self.sample, self.walk.state[0]
        move_work, improved = 150 + sample.size + len(self.elements) / 16, now["improved"]
        end, last = sample.work + patience, sample.work + 4 * patience
        while sample.work < min(end, last) and now["filled"] < self._room:
            if self.is_outgrown or is_over():
                break
            moves, touched = int(now["moves"]), int(now["touched"])
            steps = 1 + int(min(_SLICE, patience / 4) / (move_work + touched / max(moves, 100)))
            if (needed := walk(self.walk, rng, moves + steps)) >= 0:
                self._add_rows(needed - needed % self._height)
            sample.search.count(int(now["moves"]) - moves)
            sample.spend(10_000 + (now["moves"] - moves) * move_work + now["touched"] - touched)
            if now["improved"] > improved:
                improved, end = now["improved"], sample.work + patience
        return self.elements[self.walk.best_members] if improved else None

    def _add_rows(self, first: int) -> None:
        rows = np.arange(first, min(first + self._height, len(self.elements)))
        if self._among:
            distances = self.sample.between(rows, None, self._among)
        else:
            distances = self.sample.between(self.elements[rows], self.elements)
        w = self.walk
        if (filled := int(w.state["filled"][0])) + distances.size > len(w.others):
            length = max(2 * filled + distances.size, min(_ROOM, len(self.elements) ** 2))
            require_bytes(8 * length, f"the close pairs of {self.sample.size:,} members")
            others, gaps = np.empty(length, np.uint32), np.empty(length, np.float32)
            others[:filled], gaps[:filled] = w.others[:filled], w.gaps[:filled]
            self.walk = w._replace(others=others, gaps=gaps)
        add_rows(self.walk, first, distances, *self._scale)
        self.sample.work += distances.size
