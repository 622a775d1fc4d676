"""`mmdp experiment`."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mmdp.cli.console import err, notice, plain, print_fields
from mmdp.cli.report import print_report, print_table, print_text

if TYPE_CHECKING:
    from mmdp.api.experiments import ExperimentResult
    from mmdp.experiment.execution import Progress

_LOG_SECONDS = 30  # between lines of progress, when stderr is not a terminal
_MOST_CAUSES = 5


def experiment(
    config: Annotated[
        str,
        typer.Argument(metavar="CONFIG", help="A YAML file, or a shipped config such as table1."),
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The results folder; results/NAME by default."),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Local workers; one for each core by default.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    instances: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SOURCE",
            help="A set, name, file, folder or quoted glob, in place of the config's instances. "
            "May be repeated.",
        ),
    ] = None,
    redo: Annotated[
        str | None,
        typer.Option(
            metavar="starved",
            help="Do again the stored runs that have this mark in the report.",
        ),
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the plan; run nothing.")] = False,
) -> None:
    """Run a grid of methods on instances, and write a report.

    Each run is stored as it finishes, and running again does only what is missing.

    Example: mmdp experiment table1
    """
    if dry_run:
        _print_plan(config, instances or [], out, redo)
        return
    from mmdp.api.experiments import run_experiment

    with _showing_progress() as on_progress:
        result = run_experiment(
            config,
            out=out,
            jobs=jobs,
            scheduler=scheduler,
            instances=instances or [],
            redo=redo,
            on_notice=notice,
            on_progress=on_progress,
        )
    print_report(result.report)
    if result.failures:
        _print_failures(result)
        raise typer.Exit(1)


def _print_plan(config: str, instances: list[str], out: Path | None, redo: str | None) -> None:
    from mmdp.experiment.plan.plan import make_plan
    from mmdp.experiment.preview import preview
    from mmdp.experiment.wording import counted

    plan = make_plan(config, instances, notice)
    rows = preview(plan, plan.folder(out), redo)
    fields: dict[str, object] = {
        "experiment": plan.manifest.name,
        "instances": plan.manifest.description,
        "repetitions": plan.manifest.repetitions,
        "folder": plan.folder(out),
        "runs": f"{sum(r.planned for r in rows):,}, with {sum(r.to_run for r in rows):,} to run",
    }
    bounds = [row.most_seconds for row in rows]
    if any(bounds) and None not in bounds:
        fields["time"] = (
            f"at most {timedelta(seconds=round(sum(filter(None, bounds))))} on one worker"
        )
    print_fields(fields)
    cells = [[row.label, row.time_limit, f"{row.planned:,}", f"{row.to_run:,}"] for row in rows]
    quoted = [(row.label, sum(map(bool, row.quoted))) for row in plan.manifest.rows if row.quoted]
    cells += [[label, "published", counted(count, "value"), "0"] for label, count in quoted]
    if summary := plan.manifest.published:
        cells += [[row.method, "published", "a summary", "0"] for row in summary.rows]
    print_table(["Method", "Time limit", "Runs", "To run"], cells, [False, True, True, True])
    for row in rows:
        for reason, count in row.redone.items():
            print_text(f"{row.label}: {counted(count, 'stored run')} to be redone, since {reason}")


@contextmanager
def _showing_progress() -> Iterator[Callable[["Progress"], None]]:
    from rich import progress as bars

    columns = [bars.BarColumn(), bars.MofNCompleteColumn(), bars.TextColumn("{task.description}")]
    times = [bars.TimeElapsedColumn(), bars.TimeRemainingColumn()]
    bar = bars.Progress(
        *columns, *times, console=err, transient=True, refresh_per_second=4, redirect_stdout=False
    )
    latest: Progress | None = None
    logged = time.monotonic()

    def show(progress: "Progress") -> None:
        nonlocal latest, logged
        done = progress.reused + progress.finished + len(progress.failures)
        unit = f"runs, {len(progress.failures):,} failed" if progress.failures else "runs"
        if latest is None:
            err.print(f"{progress.planned - done:,} of {progress.planned:,} runs to do")
            bar.add_task(unit, total=progress.planned, completed=done)
            if err.is_terminal:
                bar.start()
        elif err.is_terminal:
            bar.update(bar.task_ids[0], completed=done, description=unit)
        elif time.monotonic() - logged > _LOG_SECONDS:
            err.print(f"{done:,}/{progress.planned:,} {unit}")
            logged = time.monotonic()
        latest = progress

    try:
        yield show
    except KeyboardInterrupt:
        if latest:
            stored = f"{latest.reused + latest.finished:,} of {latest.planned:,} runs"
            notice(f"{stored} are stored in {latest.folder}; run the same command to go on")
        raise
    finally:
        if err.is_terminal:
            bar.stop()


def _print_failures(result: "ExperimentResult") -> None:
    from mmdp.experiment.execution import FAILURES_FILE
    from mmdp.experiment.wording import counted

    log = result.folder / FAILURES_FILE
    summary = f"{counted(len(result.failures), 'run')} failed, to be retried next time; see {log}"
    err.print(plain(summary, "red"))
    causes = Counter((failure.label, failure.cause) for failure in result.failures)
    logs = {(failure.label, failure.cause): failure.log for failure in result.failures}
    for (label, cause), count in causes.most_common(_MOST_CAUSES):
        output = f"; its output is in {logs[label, cause]}" if logs[label, cause] else ""
        err.print(plain(f"  {label} ({counted(count, 'run')}): {cause}{output}"))
