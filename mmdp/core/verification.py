"""Checks a solution from the distances alone. It shares no code with the search kernels."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from mmdp.core.instance import Instance

_FLOAT_TOLERANCE = 1e-11  # relative to the distances summed; well above their rounding errors
_LEAST_DIGITS = 4  # a claim of 14.0 for 14.04 is wrong, not rounded


@dataclass(frozen=True)
class Move:
    """An insertion, a removal or an exchange, by positions from 0, and the value after it."""

    removed: int | None
    inserted: int | None
    objective: float


def best_move(instance: Instance, indices: Sequence[int]) -> Move | None:
    """The single move that improves the subset most, or None at a local optimum.

    Exact on integer data. On floats, a gain within rounding error does not count.
    """
    best = max(_candidates(instance, indices), key=lambda move: move.objective, default=None)
    if best is None:
        return None
    moved = [i for i in (*indices, best.inserted) if i is not None and i != best.removed]
    value = instance.objective(moved)
    margin = 0 if instance.is_integer else _rounding_error(instance, indices)
    improves = value > instance.objective(indices) + margin
    return Move(best.removed, best.inserted, value) if improves else None


def wrong_claims(
    instance: Instance, indices: Sequence[int], claims: Mapping[str, Decimal]
) -> dict[str, float]:
    """The true value of each of `objective`, `size` and `n` that `claims` gets wrong.

    An objective with four digits or more is right if the true value rounds to it.
    """
    truth = {"objective": instance.objective(indices), "size": len(indices), "n": instance.n}
    allowed = {"objective": 0.0, "size": 0.0, "n": 0.0}
    if "objective" in claims:
        _, digits, exponent = claims["objective"].as_tuple()
        allowed["objective"] = _rounding_error(instance, indices)
        if len(digits) >= _LEAST_DIGITS and int(exponent) < -1:
            allowed["objective"] += 0.5 * 10.0 ** int(exponent)
    return {
        key: truth[key]
        for key, claim in claims.items()
        if not abs(float(claim) - truth[key]) <= allowed[key]
    }


def _rounding_error(instance: Instance, indices: Sequence[int]) -> float:
    chosen = np.array(indices)
    sizes = (np.abs(instance.matrix[i, chosen], dtype=np.float64).sum() for i in chosen)
    return _FLOAT_TOLERANCE * math.fsum(sizes) / (instance.scale * len(chosen))


def _candidates(instance: Instance, indices: Sequence[int]) -> Iterator[Move]:
    """The best insertion, the best removal, and the best exchange of each selected element."""
    matrix, size = instance.matrix, len(indices)
    inside = np.array(indices)
    outside = np.setdiff1d(np.arange(instance.n), inside)
    links: NDArray = np.zeros(instance.n)  # whole numbers stay exact, far below 2^53
    for i in inside:
        links += matrix[i]
    total = float(links[inside].sum()) / 2
    if size > 2:
        weakest = int(inside[links[inside].argmin()])
        yield Move(weakest, None, (total - links[weakest]) / (size - 1) / instance.scale)
    if len(outside):
        strongest = int(outside[links[outside].argmax()])
        yield Move(None, strongest, (total + links[strongest]) / (size + 1) / instance.scale)
        for i in inside:
            gains = links[outside] - matrix[i, outside] - links[i]
            k = gains.argmax()
            yield Move(int(i), int(outside[k]), (total + gains[k]) / size / instance.scale)
