"""Prints measurements as Markdown."""

from collections.abc import Iterable, Mapping

from tabulate import tabulate


def print_table(rows: Iterable[Mapping[str, object]]) -> None:
    """Print rows under their keys, with floats to three digits."""
    print(tabulate(rows, "keys", "github", floatfmt=".3g", intfmt=","), end="\n\n", flush=True)
