"""DIMACS graphs: `p edge n m`, and then `e u v`, or `a u v weight` for an arc."""

from collections.abc import Iterator
from typing import IO

from mmdp.core.errors import InputError
from mmdp.formats.containers.numbers import NumberStyle, quoted
from mmdp.formats.containers.text import numbered_lines
from mmdp.formats.declared.numbered import Edge, network, pair_list, require_count
from mmdp.formats.layouts.pairs.triples import element_number
from mmdp.formats.layouts.raw import Raw
from mmdp.formats.options import ReadOptions
from mmdp.formats.sections.size import Size


def read(stream: IO[bytes], options: ReadOptions, notices: set[str]) -> Raw:
    """Elements are numbered from 1. An edge with no weight has 1."""
    split = ((line, text.split()) for line, text in numbered_lines(stream, notices))
    rows = ((line, cells) for line, cells in split if cells and cells[0][0] != "c")
    line, cells = next(rows, (1, []))
    if len(cells) != 4 or cells[0] != "p" or not "".join(cells[2:]).isdecimal():
        raise InputError("expected `p edge`, and the numbers of elements and edges", line=line)
    size, style = Size(line, int(cells[2]), m := int(cells[3])), NumberStyle(".")
    size.require_room(is_full=False)

    def edges() -> Iterator[Edge]:
        for line, (kind, *cells) in rows:
            if kind in ("e", "a") and len(cells) in (2, 3):
                weight = style.finite(cells[2], line) if len(cells) == 3 else 1.0
                yield line, element_number(cells[0], line), element_number(cells[1], line), weight
            elif kind in ("n", "v", "d", "x"):
                notices.add(f"lines that start with {kind} are no edges, and are not read")
            else:
                found = quoted(" ".join([kind, *cells]))
                raise InputError(f"expected e and two elements, not {found}", line=line)

    pairs = pair_list(edges())
    require_count(size, pairs.count, m, 2 * m, *[m // 2] * (m % 2 == 0))  # some count both ways
    return network(pairs, size)
