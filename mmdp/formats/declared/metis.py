"""METIS graphs: `n m [format]`, and then a line for each element that lists its neighbours."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import IO

from mmdp.core.errors import InputError
from mmdp.formats.containers.numbers import NumberStyle
from mmdp.formats.containers.text import numbered_lines
from mmdp.formats.declared.numbered import Edge, network, pair_list, require_count
from mmdp.formats.layouts.pairs.triples import element_number
from mmdp.formats.layouts.raw import Raw
from mmdp.formats.options import ReadOptions
from mmdp.formats.sections.size import Size

_FIRST_LINE = re.compile(r"\s*(\d{1,18})\s+(\d{1,18})(?:\s+([01]{1,3})(?:\s+(\d{1,3}))?)?\s*")
_NAMED = re.compile(r"\.(metis|graph)(\.gz)?$", re.IGNORECASE)
_SAMPLED_EDGES = 2000


def is_metis(stream: IO[bytes], file: str) -> bool:
    """It has no keyword. But its rows are ragged, and list each edge from both of its ends."""
    try:
        size, edges = _parse(stream, set())
        sample = list(islice(edges, _SAMPLED_EDGES))
    except InputError:  # a faulty file that is named so gets the right message
        return file.lower().endswith((".metis", ".metis.gz"))
    pairs, last = {edge[1:] for edge in sample}, sample[-1][1] if sample else 0
    is_whole = len(sample) < _SAMPLED_EDGES
    is_mutual = all((j, i, d) in pairs for i, j, d in pairs if is_whole or j < last)
    degrees = set(Counter(i for _, i, _, _ in sample if is_whole or i < last).values())
    is_likely = len(degrees) > 1 or max(degrees, default=0) > 3 or _NAMED.search(file)
    return bool(is_likely) and is_mutual and all(i != j and 0 < j <= size.n for i, j, _ in pairs)


def read(stream: IO[bytes], options: ReadOptions, notices: set[str]) -> Raw:
    """Elements are numbered from 1."""
    size, edges = _parse(stream, notices)
    size.require_room(is_full=False)
    pairs = pair_list(edges)
    require_count(size, pairs.count, 2 * (size.m or 0))
    return network(pairs, size)


def _parse(stream: IO[bytes], notices: set[str]) -> tuple[Size, Iterator[Edge]]:
    """The format's three digits say whether elements have sizes and weights, and edges weights."""
    lines = (x for x in numbered_lines(stream, notices) if not x[1].lstrip().startswith("%"))
    line, text = next((x for x in lines if x[1].strip()), (1, ""))
    if not (first := _FIRST_LINE.fullmatch(text)):
        raise InputError("expected the numbers of elements and edges", line=line)
    size, style = Size(line, int(first[1]), int(first[2])), NumberStyle(".")
    has_sizes, has_weights, is_weighted = map(int, (first[3] or "").zfill(3))
    if own := has_sizes + has_weights * int(first[4] or 1):
        notices.add("the elements' own weights are not read")

    def edges() -> Iterator[Edge]:
        for i, (line, text) in enumerate(lines, 1):  # an empty line has no neighbours
            cells = text.split()[own:]
            if cells and (i > size.n or len(cells) % (1 + is_weighted)):
                cause = "is one line too many" if i > size.n else "has a neighbour with no weight"
                raise InputError(cause, line=line)
            for k in range(0, len(cells), 1 + is_weighted):
                weight = style.finite(cells[k + 1], line) if is_weighted else 1.0
                yield line, i, element_number(cells[k], line), weight

    return size, edges()
