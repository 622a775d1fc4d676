"""Arguments and options that several commands share."""

from typing import Annotated

import typer

_READING = "Reading the file"

InstanceArgument = Annotated[
    str,
    typer.Argument(metavar="INSTANCE", help="A file, a catalog name, or - for standard input."),
]
FormatOption = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="LAYOUT",
        help="The file's layout, if it should not be recognised from the content.",
        rich_help_panel=_READING,
    ),
]
MissingOption = Annotated[
    str | None,
    typer.Option(
        metavar="zero", help="Read pairs that the file leaves out as 0.", rich_help_panel=_READING
    ),
]
SymmetrizeOption = Annotated[
    str | None,
    typer.Option(metavar="mean", help="Average d(i, j) and d(j, i).", rich_help_panel=_READING),
]
