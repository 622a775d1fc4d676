"""Random instances by the recipe of Martí and Sandoya, the same on every machine."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from mmdp.catalog.names import KINDS, Kind, parse_kind
from mmdp.catalog.triangle import from_upper_rows
from mmdp.core.errors import InputError
from mmdp.core.instance import Instance

_HUNDREDTHS = {
    "I": np.arange(-1000, 1001, dtype=np.int16),
    "II": np.r_[-1000:-499, 500:1001].astype(np.int16),
}


def generate(kind: str, n: int, seed: int) -> Instance:
    """Uniform distances with two decimals: Type I in [−10, 10], Type II in ±[5, 10]."""
    kind = parse_kind(kind)
    if n < 2:
        raise InputError(f"an instance needs at least 2 elements, not {n}")
    if seed < 0:
        raise InputError(f"seed is a whole number of at least 0, not {seed}")
    return from_upper_rows(f"random-{kind}-n{n}-seed{seed}", n, _rows(kind, n, seed))


def _rows(kind: Kind, n: int, seed: int) -> Iterator[NDArray[np.int16]]:
    values = _HUNDREDTHS[kind]
    # NumPy promises the same raw bits in every version, but not the same Generator.integers.
    bits = np.random.PCG64([n, KINDS.index(kind), seed])
    for length in range(n - 1, 0, -1):
        draws = (bits.random_raw(length) >> 32).view(np.int64)
        yield values.take(draws * len(values) >> 32)
