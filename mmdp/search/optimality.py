"""The one rule by which an answer is called optimal."""

from fractions import Fraction

TOLERANCE = 1e-9  # relative to the answer's own value, and to nothing larger


def is_optimal(value: float, bound: Fraction | float) -> bool:
    """Whether no subset is better than `value` by more than the tolerance.

    `value` is rescored from the data, and `bound` includes its own rounding error.
    """
    return float(bound) - value <= TOLERANCE * abs(value)
