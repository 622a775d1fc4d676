"""Arithmetic for bounds: exact, or rounded only in the direction that keeps them true."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from mmdp.core.decimals import largest_magnitude

FINEST_EXPONENT = 1074  # no float has a bit below 2 to the minus this
_PIECE = 2**15  # values, which stay in the cache


def exact_sum(values: NDArray) -> Fraction:
    """The sum with no rounding at all."""
    if values.dtype.kind == "i":
        return Fraction(int(values.sum(dtype=np.int64)))
    return sum(map(Fraction, exact_parts(values)), Fraction(0))


def exact_parts(values: NDArray[np.float64]) -> Iterator[float]:
    """A few floats with exactly the sum of these (Rump, Ogita and Oishi)."""
    flat = values.ravel()
    for start in range(0, len(flat), _PIECE):
        rest = flat[start : start + _PIECE].copy()
        while largest := largest_magnitude(rest):
            shifter = 2.0 ** (math.frexp(largest)[1] + len(rest).bit_length() + 1)
            leading = rest + shifter
            leading -= shifter  # so few digits are left that their sum is exact
            rest -= leading
            yield float(leading.sum())


def float_above(value: Fraction | float) -> float:
    """The least float that is not below `value`."""
    nearest = float(value)
    return nearest if nearest >= value else math.nextafter(nearest, math.inf)


def units_above(values: NDArray, exponent: int) -> NDArray[np.float64]:
    """values · 2^exponent, rounded up to whole numbers, also where the product underflows."""
    units = np.ceil(np.ldexp(values, exponent))
    return np.where((units == 0) & (values > 0), 1.0, units)
