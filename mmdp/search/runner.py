"""Runs a method on an instance: warm-up, Ctrl-C, rescoring and the verdict."""

import dataclasses
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from mmdp.choices.files import with_files
from mmdp.core.constraints import Constraints
from mmdp.core.errors import InputError, spelt
from mmdp.core.explanation import Explanation
from mmdp.core.instance import Instance
from mmdp.core.matrix import Matrix
from mmdp.core.result import Interrupted, Result
from mmdp.core.stopping import Limits, StopReason
from mmdp.search.clock import Stopped
from mmdp.search.method import Method, require_whole
from mmdp.search.optimality import is_optimal
from mmdp.search.search import Best, ProofProgress, Search

MAX_THREADS = 1024


def run_method(
    instance: Instance,
    method: Method,
    params: Any,
    *,
    seed: int,
    limits: Limits,
    threads: int = 1,
    on_improvement: Callable[[Best], None] | None = None,
    constraints: Constraints | None = None,
    on_proof_progress: Callable[[ProofProgress], None] | None = None,
) -> Result:
    """Search, and return the best subset rescored from the data.

    Ctrl-C raises `Interrupted`, which carries the result so far.
    """
    constraints = constraints or Constraints()
    check_settings(method, seed, threads, constraints)
    constraints = with_files(constraints, instance)
    feasible, searched = constraints.feasible_set(instance), instance
    if not method.takes_networks:
        searched = Matrix.of(instance)  # off the clock, or refused
        warm_up(method, params, searched.is_integer)
    search = Search(
        searched,
        seed,
        limits,
        threads,
        on_improvement,
        feasible=feasible,
        objective=constraints.measure,
        on_proof_progress=on_proof_progress,
    )
    try:
        reason = method.search(search, params)
    except Stopped as stopped:
        reason = stopped.reason
    except KeyboardInterrupt:
        reason = StopReason.INTERRUPTED
    result = _result(instance, constraints, search, reason, method.name, params)
    if reason is StopReason.INTERRUPTED:
        raise Interrupted(result)
    return result


def _result(
    instance: Instance,
    constraints: Constraints,
    search: Search,
    reason: StopReason,
    method: str,
    params: Any,
) -> Result:
    """This is the one place that calls an answer optimal."""
    cpu_seconds, wall_seconds = search.clock.cpu_seconds, search.wall_seconds
    best, groups = search.best, constraints.groups(instance)
    positions, (value, total) = np.flatnonzero(best.selected), search.rescored()
    optimal = is_optimal(value, search.bound)
    if optimal and reason not in (StopReason.INTERRUPTED, StopReason.TARGET):
        reason = StopReason.OPTIMAL
    contributions = search.objective.contributions(instance, positions)
    shown_groups = None if constraints.group_column else groups
    return Result(
        instance=instance.name,
        n=instance.n,
        method=method,
        params=dataclasses.asdict(params),
        seed=search.seed,
        objective=value,
        selected=[instance.labels[i] for i in positions.tolist()],
        cpu_seconds=cpu_seconds,
        time_to_best=best.seconds,
        iterations=search.iterations,
        stop_reason=reason,
        optimal=optimal,
        upper_bound=value if optimal else search.upper_bound,
        format=instance.format,
        trace=[*search.trace[:-1], (best.seconds, value)],
        total=total,
        positions=positions.tolist(),
        constraints=constraints.given(),
        reading=instance.reading,
        elements_left=search.elements_left,
        wall_seconds=wall_seconds,
        objective_name=search.objective.name,
        groups=groups.counts(best.selected) if groups else None,
        _explanation=Explanation(contributions, instance.attributes, shown_groups),
    )


def check_settings(
    method: Method, seed: int, threads: int, constraints: Constraints | None = None
) -> None:
    """Raise InputError unless `method` can run with this seed, these threads and constraints."""
    constraints = constraints or Constraints()
    if constraints.measure.name not in method.objectives:
        objective = spelt("objective", constraints.objective)
        raise InputError(f"{method.name} cannot search by {objective}; use memetic or exact")
    constraints.require_size_for_objective()
    if constraints.restrictions and not method.takes_constraints:
        refused = ", ".join(map(spelt, constraints.restrictions))
        raise InputError(
            f"{method.name} takes no constraints, as published; use memetic, tabu or exact "
            f"for {refused}"
        )
    require_whole("seed", seed, 0)
    require_whole("threads", threads, 1)
    if threads > 1 and not method.threaded:
        raise InputError(f"{method.name} runs on one thread and does not take 'threads'")
    if threads > MAX_THREADS:
        raise InputError(f"threads is at most {MAX_THREADS}, not {threads}")


def warm_up(method: Method, params: Any, is_integer: bool) -> None:
    """Compile or load the kernels that this method needs for this kind of matrix."""
    if method.warm_up:
        exercise_once(method.warm_up, params, is_integer)


@cache
def exercise_once(exercise: Callable[[Search, Any], object], params: Any, is_integer: bool) -> None:
    """Run `exercise` on a tiny instance, once a process, so that its kernels are ready."""
    n = 12
    i, j = np.indices((n, n))
    distances = ((i * j + 3 * (i + j)) % 7 - 3.0) * (i != j) * (1 if is_integer else np.pi)
    with suppress(Stopped):
        exercise(Search(Instance.from_distances(distances, "warm-up"), 0, Limits()), params)
