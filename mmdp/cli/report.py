"""`mmdp report`, and how tables look in a terminal."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.text import Text

from mmdp.cli.console import err, notice, out, plain
from mmdp.core.errors import InputError

if TYPE_CHECKING:
    from mmdp.report.build import Report

_GAP = 2  # between the columns of a table on a terminal


def report(
    folders: Annotated[
        list[Path], typer.Argument(metavar="DIR...", help="One or more experiments' folders.")
    ],
    into: Annotated[
        Path | None,
        typer.Option("--out", metavar="DIR", help="Merge the folders' runs into this one."),
    ] = None,
) -> None:
    """Rebuild the tables and report.html from stored runs, or merge several folders.

    Exits with 1 if runs are missing.

    Example: mmdp report results/table1
    """
    if into is None and len(folders) > 1:
        raise InputError("to merge several folders, name the result with --out DIR")
    from mmdp.experiment.store.merge import merge_folders
    from mmdp.report.build import build_report

    if into:
        merge_folders(folders, into, notice)
    built = build_report(into or folders[0], notice)
    print_report(built)
    if not built.is_complete:
        raise typer.Exit(1)


def print_report(built: "Report") -> None:
    """Print the main tables and the verdict of the tests, and say where the rest is."""
    for table in built.headline:
        print_text(table.title, "bold")
        print_text(table.caption, "" if built.is_complete else "yellow")
        print_table(table.headers, table.cells(), table.numeric, table.bold)
        for note in table.notes:
            print_text(note, "dim")
        out.print()
    for note in built.significance.notes:
        print_text(note)
    err.print(plain(f"\nTables and report.html are in {built.folder}"))


def print_text(text: str, style: str = "") -> None:
    """Print a paragraph. On a terminal, lines break between words."""
    out.print(plain(text, style), soft_wrap=not out.is_terminal)


def print_table(
    headers: Sequence[str],
    rows: Sequence[Sequence[str]],
    numeric: Sequence[bool],
    bold: Sequence[int] = (),
) -> None:
    """Print cells as text. A pipe gets whole lines, and a terminal lines broken between words."""
    from rich import box
    from rich.segment import Segments
    from rich.table import Table

    lines = [list(map(plain, row)) for row in (headers, *rows)]
    out.print()
    for columns in (
        _fitting_columns(lines) if out.is_terminal else [dict.fromkeys(range(len(headers)))]
    ):
        padding = 0 if out.is_terminal else 1
        table = Table(
            box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, padding=(0, 1, 0, padding)
        )
        for k, width in columns.items():
            table.add_column(lines[0][k], justify="right" if numeric[k] else "left", width=width)
        for index, line in enumerate(lines[1:]):
            table.add_row(*(line[k] for k in columns), style="bold" if index in bold else None)
        out.print(Segments(out.render(table, out.options.update_width(10_000))))
        out.print()


def _fitting_columns(lines: list[list[Text]]) -> list[dict[int, int]]:
    """Each column's width, in as many tables as it takes. Each table starts with the names."""
    columns = list(zip(*lines, strict=True))
    least = [
        max(word.cell_len for cell in column for word in cell.split(" ")) for column in columns
    ]
    tables = [{0: least[0]}]
    for k, width in list(enumerate(least))[1:]:
        if len(tables[-1]) > 1 and _room(tables[-1]) < width + _GAP:
            tables.append({0: least[0]})
        tables[-1][k] = width
    for table in tables:
        for k in table:  # the names get any spare room first
            whole = max(cell.cell_len for cell in columns[k])
            table[k] += max(0, min(whole - table[k], _room(table)))
    return tables


def _room(widths: dict[int, int]) -> int:
    return out.width - sum(widths.values()) - _GAP * (len(widths) - 1)
