"""Words a result for the terminal."""

import math
from typing import TYPE_CHECKING

from mmdp.cli.console import number, out, print_fields
from mmdp.cli.interruption import was_terminated
from mmdp.cli.loading import describe_problem
from mmdp.core.constraints import Constraints

if TYPE_CHECKING:
    from mmdp.catalog.best_known import BestKnown
    from mmdp.core.instance import Instance
    from mmdp.core.result import Result

_MOST_SHOWN = 200  # elements
_MOST_GROUPS = 30
_WIDEST_GAP = 25  # per cent; a looser bound says nothing of the answer
_STOP_WORDS = {
    "time_limit": "at the time limit",
    "target": "at the target",
    "local_optimum": "at a local optimum",
    "k_max": "when k reached k_max",
    "completed": "after its last step",
    "stagnation": "by the default rule; --time-limit searches for longer",
    "optimal": "with a proof",
    "rounding": (
        "at the end of a proof, whose rounding errors leave this gap, "
        "since the distances differ too much in size"
    ),
    "out_of_reach": "since a proof is out of reach; with --time-limit, exact searches for longer",
}
_ON_SUBSETS = "each is the best of what the earlier ones left; they are not balanced teams"
_ON_INCLUDED = ". What you included is in the first"


def print_answer(
    result: "Result", instance: "Instance", given: Constraints, constraints: Constraints
) -> None:
    """`given` are the constraints as typed, and `constraints` the same with their files read."""
    settings = [f"{key} {value}" for key, value in result.params.items()]
    method = ", ".join([result.method, *settings, f"seed {result.seed}"])
    heading = describe_problem(instance, given) | {"method": method}
    if not result.others:
        print_fields(heading | _describe(result, instance, constraints))
        return
    print_fields(heading | {"subsets": _ON_SUBSETS + _ON_INCLUDED * bool(constraints.include)})
    for count, each in enumerate([result, *result.others], 1):
        out.print()
        print_fields({"subset": count} | _describe(each, instance, constraints, count == 1))


def describe_groups(counts: dict[str, int] | None) -> str | None:
    """The members by group. Of many groups, those with none are only counted."""
    if counts is None:
        return None
    is_few = len(counts) <= _MOST_GROUPS
    terms = [f"{name}: {k:,}" for name, k in counts.items() if k or is_few][:_MOST_SHOWN]
    rest = len(counts) - len(terms)
    return ", ".join(terms) + (f" … ({rest:,} more groups; --json lists all)" if rest else "")


def _describe(
    result: "Result", instance: "Instance", constraints: Constraints, is_first: bool = True
) -> dict[str, object]:
    """The lines about one subset. Those that do not apply are None."""
    from mmdp.catalog.best_known import find_best_known

    left, bound = result.elements_left, None if result.optimal else result.upper_bound
    is_mean, is_named = result.objective_name == "mean", isinstance(instance.labels[0], str)
    known = find_best_known(instance, constraints) if is_first else None
    selected = (", " if is_named else " ").join(map(str, result.selected[:_MOST_SHOWN]))
    if result.size > _MOST_SHOWN:
        selected += f" … ({result.size - _MOST_SHOWN:,} more; --json and --out list all)"
    return {
        "reduced": None if left is None else f"{left:,} of {result.n:,} elements left to search",
        "objective": number(result.objective) + _quality(result),
        "total": f"{result.total:.12g}" if constraints.fixes_size and is_mean else None,
        "upper bound": None if bound is None else number(bound),
        "best known": known and _compare(result.objective, known),
        "size": f"{result.size:,}",
        "selected": selected,
        "groups": describe_groups(result.groups),
        **(_borderline(result, constraints) if is_mean and is_named and is_first else {}),
        **({} if is_mean else _closest_pair(result)),
        "time": f"{result.cpu_seconds:.3f} s of CPU, best found at {result.time_to_best:.3f} s",
        "stopped": _why_stopped(result),
    }


def _quality(result: "Result") -> str:
    if result.optimal:
        return " (optimal)"
    if result.upper_bound is None or not 0 < result.objective < result.upper_bound:
        return ""
    gap = 100 * (1 - result.objective / result.upper_bound)
    decimals = max(1 - math.floor(math.log10(gap)), 0)  # two digits, rounded up
    shown = math.ceil(gap * 10**decimals) / 10**decimals
    return f" (within {shown:.{decimals}f} % of the best possible)" if gap <= _WIDEST_GAP else ""


def _why_stopped(result: "Result") -> str:
    if result.stop_reason != "interrupted":
        return _STOP_WORDS[result.stop_reason]
    cause = "by SIGTERM" if was_terminated() else "by Ctrl-C"
    return (
        cause
        if result.time_to_best or result.iterations
        else f"{cause}, before any subset was found; this one is arbitrary"
    )


def _closest_pair(result: "Result") -> dict[str, str]:
    from mmdp.core.result import contributions_of

    contributions = contributions_of(result)
    first, second = (contributions.labels[i] for i in contributions.closest_pair)  # type: ignore[attr-defined]
    return {"closest pair": f"{first} and {second}"}


def _borderline(result: "Result", constraints: Constraints) -> dict[str, str]:
    """The weakest member and the strongest outsider, who are neighbours in the table."""
    from mmdp.core.result import contributions_of

    contributions = contributions_of(result)
    size, lines = contributions.size, {}
    sides = [
        ("weakest", "member", constraints.include, "included"),
        ("strongest", "outsider", constraints.exclude, "excluded"),
    ]
    for i, (title, role, forced, how) in zip(contributions.order[size - 1 :], sides, strict=False):
        label, value = contributions.labels[i], contributions.values[i]
        remark = f", {how} on request" if label in forced else ""
        lines[title] = f"{label} ({role}{remark}; contribution {value:.6g})"
    return lines


def _compare(objective: float, known: "BestKnown") -> str:
    if objective < known.threshold:
        verdict = f"gap {100 * (known.value - objective) / abs(known.value):.3g} %"
    elif not known.is_passed_by(objective):
        verdict = "reached"
    elif known.own:
        verdict = "passed"
    else:
        verdict = "this is above the best published value that we could check"
    remarks = [verdict]
    if known.own:
        remarks.append("our own proven optimum" if known.optimal else "our own value")
    if not known.by_content:
        remarks.append("matched by name only")
    shown = known.value if known.total is None else f"total {known.total:.12g}"
    return f"{shown} ({'; '.join(remarks)})"
