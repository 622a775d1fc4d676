"""Pajek's .net files: `*Vertices n`, the elements' names, and then `*Edges` or `*Arcs`."""

from typing import IO

from mmdp.core.errors import InputError
from mmdp.formats.containers.delimited import text_table
from mmdp.formats.containers.numbers import quoted, whole_number
from mmdp.formats.containers.table import Row
from mmdp.formats.declared.numbered import network, pair_list
from mmdp.formats.layouts.labels import as_labels, clean_name
from mmdp.formats.layouts.pairs.triples import element_number
from mmdp.formats.layouts.raw import Raw
from mmdp.formats.options import ReadOptions
from mmdp.formats.sections.size import Size

_SECTIONS = ("*network", "*vertices", "*edges", "*arcs")


def read(stream: IO[bytes], options: ReadOptions, notices: set[str]) -> Raw:
    """Elements keep their names if each has its own. A pair with no weight has 1."""
    section, size, has_more = "", None, False
    names: dict[int, str] = {}
    table, edges = text_table(stream, notices), []
    for row in table.rows(1):
        line, cells = row.line, row.filled
        if cells[0].startswith("*"):
            section, size = _section(row, size)
        elif section == "*vertices":
            names[element_number(cells[0], line)] = clean_name("".join(cells[1:2]))
            has_more |= len(cells) > 2
        elif size and len(cells) >= 2:
            is_weighted = len(cells) > 2 and not (cells[2].isalpha() and len(cells) > 3)  # c Blue
            weight = table.numbers.finite(cells[2], line) if is_weighted else 1.0
            edges.append(
                (line, element_number(cells[0], line), element_number(cells[1], line), weight)
            )
            has_more |= len(cells) > 2 + is_weighted
        else:
            raise InputError("expected *Vertices n, or two elements after *Edges", line=line)
    pairs = pair_list(edges)
    assert size is not None  # there are pairs only after it
    first = 0 if 0 in names else 1
    named = [names.get(number) or str(number) for number in range(first, first + size.n)]
    if len(set(named)) < size.n:
        notices.add("the elements' names are not used, since some occur twice")
        named = []
    if has_more:
        notices.add("coordinates, shapes and colours are not read")
    return network(pairs, size, first, as_labels(named))


def _section(row: Row, size: Size | None) -> tuple[str, Size | None]:
    keyword, *rest = " ".join(row.filled).lower().split()
    if keyword not in _SECTIONS:
        raise InputError(f"expected *Edges or *Arcs, not {quoted(row.filled[0])}", line=row.line)
    if keyword == "*vertices":
        size = Size(row.line, whole_number("".join(rest[:1])) or 0)
        size.require_room(is_full=False)
    return keyword, size
