"""The layouts, by the name that `--format` takes and results show."""

from typing import Protocol

from mmdp.formats.draft import Draft
from mmdp.formats.layouts import edges, matrix, matrix_market, triangle, triples
from mmdp.formats.options import ReadOptions
from mmdp.formats.table import Table


class Layout(Protocol):
    """A module with these two functions."""

    def resembles(self, table: Table) -> bool:
        """Whether `table.head` looks like this layout. Two layouts may both say so."""

    def read(self, table: Table, options: ReadOptions) -> Draft:
        """The distances as given. Raises InputError, with the line, for what does not fit."""


LAYOUTS: dict[str, Layout] = {
    "triples": triples,
    "edges": edges,
    "triangle": triangle,
    "matrix": matrix,
    "matrix-market": matrix_market,
}
