"""`mmdp solve`."""

import json
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Annotated, Any

import typer

from mmdp.cli.answer import print_answer
from mmdp.cli.console import notice
from mmdp.cli.interruption import exit_status
from mmdp.cli.live import showing_status
from mmdp.cli.loading import load_constraints, load_instance
from mmdp.cli.options import InstanceArgument, with_options
from mmdp.cli.outputs import Outputs
from mmdp.core.constraints import Constraints
from mmdp.core.errors import InputError, MmdpError
from mmdp.core.files import write_text
from mmdp.formats.options import ReadOptions

_METHOD_HELP = (
    "memetic, tabu, exact, cdes, vnd, bvns, gvns, grasp-pr, or your own my_module:my_function. "
    "By default memetic, with a proof where that is quick."
)
_TOP_HELP = (
    "K subsets with no element in common, each the best of what the earlier ones left. "
    "They are not balanced teams."
)


def _searching(metavar: str, help: str) -> Any:
    title = "How to search"
    return typer.Option(metavar=metavar, help=help, show_default=False, rich_help_panel=title)


def _writing(help: str, flag: str) -> Any:
    metavar = None if flag == "--json" else "FILE"
    return typer.Option(flag, metavar=metavar, help=help, rich_help_panel="What to write")


@with_options(constraints=Constraints, reading=ReadOptions)
def solve(
    instance: InstanceArgument,
    *,
    constraints: Constraints,
    top: Annotated[
        int | None,
        typer.Option(
            metavar="K", help=_TOP_HELP, show_default=False, rich_help_panel=Constraints.TITLE
        ),
    ] = None,
    as_json: Annotated[bool, _writing("Print one JSON object.", "--json")] = False,
    out: Annotated[Path | None, _writing("Write that object to a file.", "--out")] = None,
    table: Annotated[
        Path | None, _writing("Why each element is in or out, as .csv or .xlsx.", "--table")
    ] = None,
    plot: Annotated[
        Path | None, _writing("A picture of the answer, as .png, .svg or .pdf.", "--plot")
    ] = None,
    method: Annotated[str | None, _searching("NAME", _METHOD_HELP)] = None,
    time_limit: Annotated[str | None, _searching("TIME", "Stop after 30, 2m, 1h …")] = None,
    target: Annotated[float | None, _searching("F", "Stop on reaching this objective.")] = None,
    seed: Annotated[int, _searching("N", "The random seed (1).")] = 1,
    threads: Annotated[int, _searching("N", "memetic, tabu, exact: threads to use (1).")] = 1,
    k_max: Annotated[int | None, _searching("K", "bvns, gvns: the shake to stop at (50).")] = None,
    order: Annotated[
        str | None, _searching("TEXT", "vnd, gvns: the neighbourhoods (exch-rem-ins).")
    ] = None,
    scan: Annotated[str | None, _searching("TEXT", "vnd, bvns, gvns: paper or best-first.")] = None,
    param: Annotated[
        list[str] | None, _searching("KEY=VALUE", "Any parameter of the method. May be repeated.")
    ] = None,
    reading: ReadOptions,
) -> None:
    """Find the best subset of an instance. Ctrl-C prints the best so far.

    Example: mmdp solve instances/team.csv --size 6 --include Ada
    """
    from mmdp.api.remarks import remarks_on
    from mmdp.api.solving import prepare_run
    from mmdp.core.result import Interrupted

    outputs = Outputs(out, table, plot)
    outputs.check(*map(Path, filter(None, [instance, constraints.group_column])))
    params = _parameters(param or [], k_max=k_max, order=order, scan=scan)
    with _as_users_code(method):
        run = prepare_run(method, params, seed, time_limit, target, threads, constraints, top)
    problem = load_instance(instance, reading, constraints)
    demands = load_constraints(constraints, problem)
    outputs.check_size(problem.n)
    was_interrupted = False
    try:
        with showing_status("searching") as status, _as_users_code(method):
            result = run(
                problem,
                demands,
                on_improvement=status.on_improvement,
                on_proof_progress=status.on_proof_progress,
            )
    except Interrupted as interrupted:
        result, was_interrupted = interrupted.result, True
    text = json.dumps(result.to_dict())
    try:
        if out:
            write_text(out, text + "\n")
    finally:
        if as_json:
            typer.echo(text)
        else:
            print_answer(result, problem, constraints, demands)
    for remark in remarks_on(result, problem, demands, None if was_interrupted else top):
        notice(remark)
    outputs.explain(result, problem)
    if was_interrupted:
        raise typer.Exit(exit_status())


def _parameters(assignments: list[str], **flags: Any) -> dict[str, Any]:
    """The method's parameters, from --param and from the flags that are short for it."""
    params = {name: value for name, value in flags.items() if value is not None}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not (key and equals):
            raise InputError(f"--param takes KEY=VALUE, such as k_max=20, not '{assignment}'")
        if (key := key.replace("-", "_")) in params:
            raise InputError(f"the parameter '{key}' is given twice")
        params[key] = _typed(text)
    return params


def _typed(text: str) -> Any:
    """As JSON, in which runs are stored, or else as a config would have it."""
    from mmdp.experiment.config.document import Unquoted, typed

    try:
        return json.loads(text)
    except ValueError:
        return typed(Unquoted(text))


@contextmanager
def _as_users_code(method: str | None) -> Iterator[None]:
    """Keep what a user's function prints out of the answer, and say where it failed."""
    if ":" not in (method or ""):
        yield
        return
    try:
        with redirect_stdout(sys.stderr):
            yield
    except MmdpError:
        raise
    except (Exception, SystemExit) as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        cause = f"{type(error).__name__}: {error} ({place.filename}, line {place.lineno})"
        raise MmdpError(f"{method} failed with {cause}") from error
