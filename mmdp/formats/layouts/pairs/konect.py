"""KONECT's lists of pairs, whose first comment says what kind of network they are."""

import re

from mmdp.core.errors import InputError
from mmdp.formats.containers.table import Table
from mmdp.formats.layouts.pairs.pair_list import PairList

_KIND = re.compile(r"%\s*(sym|asym|bip)\s+[a-z]+\s*")


def konect_kind(table: Table) -> str | None:
    """sym, asym or bip, if the file is KONECT's."""
    found = _KIND.fullmatch("".join(table.comments[:1]))
    return found[1] if found else None


def set_sides_apart(pairs: PairList, table: Table) -> tuple[PairList, list[str]]:
    """Each side is numbered from 1. Number the right one after the left, and name all."""
    counts = [int(x) for x in re.findall(r"\d+", "".join(table.comments[1:2]))]
    left, right = (int(pairs.column(end).max()) for end in "ij")
    if len(counts) == 3 and counts[0] != pairs.count:
        raise InputError(f"announces {counts[0]:,} pairs, but the file has {pairs.count:,}", line=2)
    if pairs.used[0] == 0:
        raise InputError("KONECT numbers each side from 1, not 0", line=pairs.line_of(0))
    for batch in pairs.batches:
        batch.pairs["j"] += left
    names = [f"L{k + 1}" for k in range(left)] + [f"R{k + 1}" for k in range(right)]
    table.notices.add(f"the network has two sides, named L1 to L{left} and R1 to R{right}")
    return PairList(pairs.batches), names
