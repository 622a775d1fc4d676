"""What the formats share that announce n elements, and then list their edges by number."""

from collections.abc import Iterable, Sequence
from itertools import islice

import numpy as np

from mmdp.core.errors import InputError
from mmdp.core.instance import Label
from mmdp.formats.layouts.pairs.pair_list import Batch, PairList
from mmdp.formats.layouts.pairs.triples import require_within
from mmdp.formats.layouts.raw import Raw
from mmdp.formats.sections.size import Size

Edge = tuple[int, int, int, float]  # its line, its two elements and its weight
_EDGES_AT_ONCE = 2**16


def pair_list(edges: Iterable[Edge]) -> PairList:
    """The edges, held compactly."""
    remaining = iter(edges)
    return PairList(map(Batch.of, iter(lambda: list(islice(remaining, _EDGES_AT_ONCE)), [])))


def network(pairs: PairList, size: Size, first: int = 1, names: Sequence[Label] = ()) -> Raw:
    """The network of the elements that are numbered from `first`."""
    require_within(pairs, size, first)
    numbers = range(first, first + size.n)
    raw = pairs.raw(np.arange(first, first + size.n), names or numbers, may_be_full=False)
    raw.is_network = True
    return raw


def require_count(size: Size, found: int, *allowed: int) -> None:
    """Raise unless the file has one of the `allowed` numbers of entries."""
    if found not in allowed:
        actual = f"{found:,}" if found < allowed[0] else "more"
        cause = f"announces {allowed[0]:,} entries, but the file has {actual}"
        raise InputError(cause, line=size.line)
