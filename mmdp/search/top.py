"""Finds several subsets with no element in common, each the best of what the earlier ones left."""

import math
from collections.abc import Callable
from dataclasses import replace

from mmdp.core.constraints import Constraints
from mmdp.core.errors import InputError
from mmdp.core.instance import Instance
from mmdp.core.result import Interrupted, Result, explanation_of
from mmdp.core.stopping import Limits


def run_top(
    instance: Instance,
    run: Callable[..., Result],
    top: int,
    constraints: Constraints,
    limits: Limits,
) -> Result:
    """The first subset, whose `others` are the rest. They are fewer if elements or time run out.

    The included elements go into the first. The time that is left is shared among those to come.
    """
    found: list[Result] = []
    seconds_left = limits.time_limit or math.inf
    try:
        while len(found) < top and seconds_left > 0 and has_more(instance, constraints, found):
            share = limits.time_limit and seconds_left / (top - len(found))
            own = _after(constraints, found)
            found.append(run(constraints=own, limits=replace(limits, time_limit=share)))
            seconds_left -= found[-1].wall_seconds or 0
        return _joined(found)
    except Interrupted as interrupted:
        last = interrupted.result
        is_arbitrary = found and not (last.time_to_best or last.iterations)
        raise Interrupted(_joined(found if is_arbitrary else [*found, last])) from None
    except KeyboardInterrupt:
        if not found:
            raise
        raise Interrupted(_joined(found)) from None


def has_more(instance: Instance, constraints: Constraints, found: list[Result]) -> bool:
    """Whether the elements that these subsets leave hold another. For the first, `run` decides."""
    try:
        return not found or not _after(constraints, found).feasible_set(instance).is_empty
    except InputError:
        return False


def _after(constraints: Constraints, found: list[Result]) -> Constraints:
    taken = [label for result in found for label in result.selected]
    return (
        replace(constraints, include=(), exclude=(*constraints.exclude, *taken))
        if found
        else constraints
    )


def _joined(found: list[Result]) -> Result:
    explanation = replace(explanation_of(found[0]), numbers_subsets=True)
    return replace(found[0], others=found[1:], _explanation=explanation)
