"""`mmdp report`, and how tables look in a terminal."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mmdp.cli.console import err, notice, out, plain

if TYPE_CHECKING:
    from mmdp.report.build import Report


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="An experiment's results folder.")],
) -> None:
    """Rebuild the tables and report.html from stored runs.

    Exits with 1 if runs are missing.

    Example: mmdp report results/table1
    """
    from mmdp.report.build import build_report

    built = build_report(folder, notice)
    print_report(built)
    if not built.is_complete:
        raise typer.Exit(1)


def print_report(built: "Report") -> None:
    """Print the main tables and the verdict of the tests, and say where the rest is."""
    for table in built.headline:
        out.print(plain(table.title, "bold"))
        out.print(plain(table.caption, "" if built.is_complete else "yellow"))
        print_table(table.headers, table.cells(), table.numeric)
        for note in table.notes:
            out.print(plain(note, "dim"))
        out.print()
    for note in built.significance.notes:
        out.print(plain(note))
    err.print(plain(f"\nTables and report.html are in {built.folder}"))


def print_table(
    headers: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[bool]
) -> None:
    """Print cells as text. A narrow terminal folds the labels, and a pipe gets whole lines."""
    from rich import box
    from rich.segment import Segments
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for header, is_number in zip(headers, numeric, strict=True):
        justify = "right" if is_number else "left"
        table.add_column(plain(header), justify=justify, no_wrap=is_number, overflow="fold")  # type: ignore[arg-type]
    for row in rows:
        table.add_row(*map(plain, row))
    options = out.options if out.is_terminal else out.options.update_width(10_000)
    out.print()
    out.print(Segments(out.render(table, options)))
    out.print()
