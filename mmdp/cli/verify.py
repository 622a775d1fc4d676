"""`mmdp verify`."""

from typing import TYPE_CHECKING, Annotated

import typer

from mmdp.cli.answer import describe_groups
from mmdp.cli.console import number, print_fields
from mmdp.cli.live import showing_status
from mmdp.cli.loading import describe_problem, load_constraints, load_instance
from mmdp.cli.options import InstanceArgument, with_options
from mmdp.core.constraints import Constraints
from mmdp.core.errors import InputError, MmdpError
from mmdp.formats.options import ReadOptions

if TYPE_CHECKING:
    from mmdp.core.instance import Instance
    from mmdp.core.objectives.objective import Move

_SOLUTION_HELP = (
    "The JSON of `mmdp solve --out`, its --table, a list of elements, or - for standard input."
)


@with_options(constraints=Constraints, reading=ReadOptions)
def verify(
    instance: InstanceArgument,
    solution: Annotated[str, typer.Argument(metavar="SOLUTION", help=_SOLUTION_HELP)],
    *,
    constraints: Constraints,
    reading: ReadOptions,
) -> None:
    """Rescore a solution and try every single move.

    Exits with 1 if a claimed value is wrong or a constraint is broken. The constraints and
    reading options that `solve` stored with the solution apply again, unless you give others.

    Example: mmdp verify MDPI1_3000 best.json
    """
    from mmdp.choices.solutions import Solution
    from mmdp.core.verification import check_solution

    if instance == solution == "-":
        raise InputError("only one of INSTANCE and SOLUTION can come from standard input")
    given = Solution.read(solution)
    constraints = given.constraints(constraints)
    problem = load_instance(instance, given.reading(reading), constraints)
    demands = load_constraints(constraints, problem)
    positions, claims = given.subset_of(problem)
    with showing_status("checking"):
        checked = check_solution(problem, positions, claims, demands)
    fields = describe_problem(problem, constraints) | {
        "objective": number(checked.objective),
        "total": f"{checked.total:.12g}" if constraints.fixes_size else None,
        "size": f"{checked.size:,}",
        "groups": describe_groups(checked.groups),
    }
    if "objective" in claims:
        is_wrong = any(fault.startswith("objective") for fault in checked.faults)
        fields["claimed"] = f"{claims['objective']} ({'wrong' if is_wrong else 'correct'})"
    if checked.feasible:
        fields["single moves"] = _describe(checked.better_move, problem, not demands.restrictions)
    print_fields(fields)
    if checked.faults:
        raise MmdpError(f"{given.source}: {'; '.join(checked.faults)}")


def _describe(move: "Move | None", instance: "Instance", is_free: bool) -> str:
    if move is None:
        moves = "insertion, removal or exchange" if is_free else "move within the constraints"
        return f"no {moves} improves it (a local optimum)"
    steps = [
        f"{verb} {instance.labels[position]}"
        for verb, position in (("removing", move.removed), ("inserting", move.inserted))
        if position is not None
    ]
    return f"{' and '.join(steps)} improves it to {number(move.objective)}"
