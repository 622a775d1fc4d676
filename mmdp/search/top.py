"""Finds several subsets with no element in common, each the best of what the earlier ones left."""

from collections.abc import Callable
from dataclasses import replace

from mmdp.core.constraints import Constraints
from mmdp.core.errors import InputError
from mmdp.core.instance import Instance
from mmdp.core.result import Interrupted, Result, explanation_of
from mmdp.core.stopping import Limits

_LEAST_SECONDS = 1e-3


def run_top(
    instance: Instance,
    run: Callable[..., Result],
    top: int,
    constraints: Constraints,
    limits: Limits,
) -> Result:
    """The first subset, whose `others` are the rest. They are fewer if nothing feasible is left.

    The included elements go into the first. The time that is left is shared among those to come.
    """
    found: list[Result] = []
    seconds_left = limits.time_limit
    try:
        while True:
            share = seconds_left and max(seconds_left / (top - len(found)), _LEAST_SECONDS)
            own_limits = replace(limits, time_limit=share)
            found.append(last := run(constraints=constraints, limits=own_limits))
            if seconds_left:
                seconds_left = max(seconds_left - (last.wall_seconds or 0), _LEAST_SECONDS)
            exclude = (*constraints.exclude, *last.selected)
            constraints = replace(constraints, include=(), exclude=exclude)
            if len(found) == top or not _has_a_subset(constraints, instance):
                return _joined(found)
    except Interrupted as interrupted:
        last = interrupted.result
        is_arbitrary = found and not (last.time_to_best or last.iterations)
        raise Interrupted(_joined(found if is_arbitrary else [*found, last])) from None
    except KeyboardInterrupt:
        if not found:
            raise
        raise Interrupted(_joined(found)) from None


def _has_a_subset(constraints: Constraints, instance: Instance) -> bool:
    try:
        constraints.feasible_set(instance)
    except InputError:
        return False
    return True


def _joined(found: list[Result]) -> Result:
    explanation = replace(explanation_of(found[0]), numbers_subsets=True)
    return replace(found[0], others=found[1:], _explanation=explanation)
