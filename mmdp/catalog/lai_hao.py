"""Rebuilds Lai and Hao's 40 large instances bit for bit, as their generator wrote them.

It drew from the Microsoft C runtime's `rand()`, twice for each pair (the sign, then the
magnitude), and wrote the ten instances of a type and size from one stream.
"""

import math
from collections.abc import Iterator
from decimal import Context
from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import NDArray

from mmdp.catalog.names import Entry, Kind
from mmdp.catalog.triangle import from_upper_rows
from mmdp.core.instance import Instance

_MULTIPLIER, _INCREMENT, _MODULUS = 214013, 2531011, 2**32
_DRAW_VALUES = 2**15  # rand() returns bits 16 to 30 of its state
_LEVELS = 30_000
_SEEDS = {("I", 3000): 3000, ("I", 5000): 5000, ("II", 3000): 1000, ("II", 5000): 10000}
_SPAN_AND_LEAST = {"I": (10, 0), "II": (5, 5)}


def rebuild(entry: Entry) -> Instance:
    """The instance that Lai and Hao published under this entry's name."""
    return from_upper_rows(entry.name, entry.n, _rows(entry))


def _rows(entry: Entry) -> Iterator[NDArray[np.int16]]:
    n = entry.n
    state = _jump(_SEEDS[entry.kind, n], (entry.number - 1) * n * (n - 1))
    # k + 1 draws after `state`, the state is factors[k] · state + offsets[k], modulo 2³².
    factors = np.cumprod(np.full(2 * n, _MULTIPLIER), dtype=np.uint32)
    offsets = (np.cumsum(factors, dtype=np.uint32) - factors + 1) * _INCREMENT
    magnitudes = _magnitudes(entry.kind)
    for length in range(n - 1, 0, -1):
        states = factors[: 2 * length] * state + offsets[: 2 * length]
        state = int(states[-1])
        draws = (states >> 16).astype(np.int16) & (_DRAW_VALUES - 1)
        yield (2 * (draws[::2] & 1) - 1) * magnitudes.take(draws[1::2])


def _jump(state: int, draws: int) -> int:
    """The state after this many draws, by the sum of the geometric series."""
    power = pow(_MULTIPLIER, draws, (_MULTIPLIER - 1) * _MODULUS)
    return (power * state + (power - 1) // (_MULTIPLIER - 1) * _INCREMENT) % _MODULUS


@cache
def _magnitudes(kind: Kind) -> NDArray[np.int16]:
    """The magnitude in hundredths, for each value of a draw."""
    span, least = _SPAN_AND_LEAST[kind]
    whole, rest = np.divmod(100 * span * np.arange(_LEVELS), _LEVELS)
    table = 100 * least + whole + (2 * rest > _LEVELS)
    for level in np.flatnonzero(2 * rest == _LEVELS).tolist():
        table[level] = _halfway_case(level, span, least)
    return table[np.arange(_DRAW_VALUES) % _LEVELS].astype(np.int16)


def _halfway_case(level: int, span: int, least: int) -> int:
    """Round as the original did: x87 arithmetic, a double, 17 digits, then half up."""
    double = float(_extended(_extended(span * _extended(Fraction(level, _LEVELS))) + least))
    printed = Fraction(Context(prec=17).create_decimal_from_float(double))
    return math.floor(100 * printed + Fraction(1, 2))


def _extended(value: Fraction) -> Fraction:
    """`value` rounded to a 64-bit significand, ties to even."""
    last_bit = Fraction(2) ** (math.frexp(value)[1] - 64)
    return round(value / last_bit) * last_bit
