"""Spreads the rest of a sample, once its smallest distance is settled."""

import dataclasses

from mmdp.core.feasible import mask_of
from mmdp.methods.spread.sample import Sample
from mmdp.methods.spread.searching import Searcher
from mmdp.methods.spread.survey import Survey

_ROUNDS = 3


def break_ties(searcher: Searcher, work: float) -> None:
    """Force the closest pairs, search for the others, and again; then try every exchange."""
    sample, rest = searcher.sample, searcher.sample
    for _ in range(_ROUNDS if work > 3 * _ROUNDS * sample.survey_work else 0):
        rest = _without_closest(rest)
        if not rest.free:
            break
        rest.offer(rest.ordered(rest.members))
        last = rest.work + work / _ROUNDS
        Searcher(rest).run(lambda rest=rest, last=last: rest.work > last)  # type: ignore[misc]
    if rest is not sample:
        sample.work = rest.work
    members, level, last = sample.ordered(rest.members), None, sample.work + work
    while level != sample.spread[0] and sample.work < last:
        level, members = sample.spread[0], searcher.settle(members)


def _without_closest(sample: Sample) -> Sample:
    """The same task with the members of the closest pairs forced. It hands in nothing."""
    members = sample.members
    closest = members[Survey(sample, members, 0.0, members).first <= sample.value]
    included = sample.feasible.included | mask_of(closest, sample.search.n)
    feasible = dataclasses.replace(sample.feasible, included=included)
    rest = Sample(sample.search, feasible)
    rest.members, rest.work = members, sample.work
    return rest
