"""The stages for the objective `min`, on any kind of instance. Their limits count work."""

import math
from typing import TYPE_CHECKING

from mmdp.core.stopping import StopReason
from mmdp.methods.spread import enumeration
from mmdp.methods.spread.bounds import quick_bound
from mmdp.methods.spread.farthest_first import farthest_first
from mmdp.methods.spread.sample import SECOND, Sample
from mmdp.methods.stages.work import Effort, Work

if TYPE_CHECKING:
    from mmdp.methods.spread.searching import Searcher

_ALWAYS_ENUMERATED, _ENUMERATED, _ENUMERATED_AT_LAST = 20, 40, 64  # undecided elements
_SMALL = 10  # members, for which a proof is likely to be quick
_FIRST_SUBSET = SECOND / 4  # with more work than this, it is drawn from some of the elements
_PATIENCE, _MOST_PATIENCE = (
    1e5,
    6 * SECOND,
)  # with no improvement: an element and member, and in all
_LONGEST_SEARCH, _LONGEST_PROOF = 9 * SECOND, 60 * SECOND  # with no time limit


def start(work: Work) -> StopReason | None:
    """Farthest first, and a bound."""
    search = work.search
    if int((~search.feasible.locked).sum()) > _ENUMERATED:
        _warm_up(work)
    sample = work.sample = Sample(search)
    if not sample.free:
        sample.bound_by(math.inf)
        sample.offer(sample.forced)
        return StopReason.ROUNDING
    affordable = int(_FIRST_SUBSET / (sample.size * sample.distance_work))
    sample.offer(farthest_first(sample, sample.some_candidates(affordable), 0))
    sample.bound_by(quick_bound(sample))
    return None


def enumerate_subsets(work: Work) -> StopReason | None:
    """Try every subset, if the elements are few and it is quick."""
    sample = _sample(work)
    allowed = math.inf if len(sample.candidates) <= _ALWAYS_ENUMERATED else SECOND / 3
    is_done = len(sample.candidates) <= _ENUMERATED and enumeration.enumerate_subsets(
        sample, allowed
    )
    return StopReason.ROUNDING if is_done else None


def search_and_prove(work: Work) -> StopReason:
    """Search by the default rule, with a quick proof early and late; then use the time left."""
    sample, time_limit = _sample(work), work.search.limits.time_limit
    _warm_up(work)
    from mmdp.methods.spread.proof import Prover
    from mmdp.methods.spread.searching import Searcher
    from mmdp.methods.spread.ties import break_ties

    searcher = Searcher(sample)
    prover = Prover(sample, searcher.settle)
    patience = min(SECOND / 4 + _PATIENCE * len(sample.candidates) * sample.free, _MOST_PATIENCE)
    patience = max(patience, 4 * sample.survey_work)
    longest = sample.work + max(_LONGEST_SEARCH, 8 * sample.survey_work)
    quick_proof = 2 * SECOND if sample.free <= _SMALL else min(patience, SECOND) / 2
    for share in (0.1, 1):
        _search(searcher, share * patience, longest)
        if work.effort is not Effort.NONE:
            prover.prove(share * quick_proof)
    if work.effort is Effort.FULL:
        prover.prove(math.inf if time_limit else _LONGEST_PROOF)
    break_ties(searcher, min(patience, SECOND) / 4)
    if len(sample.candidates) <= _ENUMERATED_AT_LAST and work.effort is not Effort.NONE:
        enumeration.enumerate_subsets(sample, SECOND * (10 if work.effort is Effort.FULL else 1))
    if time_limit:
        searcher.run(lambda: sample.is_proven)
    return StopReason.OUT_OF_REACH if work.effort is Effort.FULL else StopReason.STAGNATION


def _search(searcher: "Searcher", patience: float, longest: float) -> None:
    sample = searcher.sample
    searcher.run(
        lambda: sample.is_proven or sample.work > min(searcher.improved_at + patience, longest)
    )


def _warm_up(work: Work) -> None:
    with work.search.off_the_clock():  # this imports Numba, which a small instance does without
        from mmdp.methods.spread.warm_up import warm_up

        warm_up(work.search.instance, work.effort is not Effort.NONE)


def _sample(work: Work) -> Sample:
    assert work.sample
    return work.sample
