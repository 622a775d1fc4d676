"""Arguments and options that several commands share."""

from typing import Annotated

import typer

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
    ),
]
MissingOption = Annotated[
    str | None,
    typer.Option(metavar="zero", help="Read pairs that the file leaves out as 0."),
]
SymmetrizeOption = Annotated[
    str | None,
    typer.Option(metavar="mean", help="Average d(i, j) and d(j, i)."),
]
