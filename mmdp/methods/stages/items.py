"""The stages for the mean on items at a fixed size. They end with a small matrix for the others."""

from contextlib import suppress

import numpy as np

from mmdp.core import feature_sums
from mmdp.core.stopping import StopReason
from mmdp.methods.exact.reach import QUICK_SECONDS, UNLIMITED_SIZE, is_within_reach
from mmdp.methods.items.construction import grow_from_seeds, grow_in_a_sample
from mmdp.methods.items.decoding import decode
from mmdp.methods.items.narrowing import Narrowing
from mmdp.methods.items.shares import items_of
from mmdp.methods.stages import matrix
from mmdp.methods.stages.work import Effort, Work
from mmdp.search.part import Part
from mmdp.search.search import Proven

_REGION = 500  # items, on which the default rule takes well under a second
_LARGEST_QUICK = 1000  # undecided items; factorising their matrix takes a tenth of a second
_FIRST_SECONDS, _LONG_SECONDS = 0.2, 30  # of counted work on a proof
_ROWS_PER_MEMBER = 6  # that a run computes in all, roughly


def grow(work: Work) -> None:
    """Find a first subset greedily."""
    search = work.whole
    items = items_of(search)
    rows = _ROWS_PER_MEMBER * search.feasible.max_size
    if items.is_worth_compiling(rows if items.is_negative_type else rows + search.n):
        with search.off_the_clock():
            from mmdp.search.jit import kernel

            feature_sums.compile_loops(kernel)
            items.between(np.arange(2), np.arange(2))
    grow_in_a_sample(search)
    if not items.is_negative_type:
        grow_from_seeds(search)


def narrow(work: Work) -> StopReason | None:
    """Bound the total, decide what that allows, and prove the rest if that is quick."""
    work.narrowing = Narrowing(work.whole)
    return _prove(work, _LARGEST_QUICK, _FIRST_SECONDS)


def polish(work: Work) -> None:
    """Search the items that are most in doubt as a full matrix."""
    region = _narrowing(work).fold(_REGION)
    with suppress(Proven):  # of the region only
        matrix.search_by_the_default_rule(work, Part(region))
    _narrowing(work).improve()


def prove(work: Work) -> StopReason | None:
    """Try as hard as was asked, and leave the later stages a matrix of what is still in doubt."""
    time_limit, is_full = work.whole.limits.time_limit, work.effort is Effort.FULL
    if work.effort is not Effort.NONE:
        seconds = time_limit / 2 if time_limit else _LONG_SECONDS if is_full else QUICK_SECONDS
        most = matrix.DENSE_SIZE if is_full or time_limit else _LARGEST_QUICK
        if reason := _prove(work, most, seconds):
            return reason
    if not (is_full or time_limit):
        return StopReason.STAGNATION
    work.part = part = _narrowing(work).fold(matrix.DENSE_SIZE)
    if not (part.holds_the_optimum and is_within_reach(part.feasible, UNLIMITED_SIZE)):
        work.effort = Effort.NONE
        return None if time_limit else StopReason.OUT_OF_REACH
    return None


def _prove(work: Work, most: int, seconds: float) -> StopReason | None:
    is_finished = _narrowing(work).improve() <= most and decode(
        _narrowing(work).fold(most), seconds
    )
    return StopReason.ROUNDING if is_finished else None


def _narrowing(work: Work) -> Narrowing:
    assert work.narrowing
    return work.narrowing
