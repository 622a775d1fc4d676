"""Negates and shifts checked distances, and hands them to an instance, full or sparse."""

import dataclasses
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from mmdp.core.capacity import BYTES_AN_ENTRY, require_room
from mmdp.core.decimals import FLOAT_NOISE, row_blocks
from mmdp.core.instance import Instance, require_solvable
from mmdp.core.network import Network, is_sparse
from mmdp.formats.layouts.raw import Raw, RawMatrix, RawPairs
from mmdp.formats.notices import NO_NEGATIVE, no_negative_distance
from mmdp.formats.options import ReadOptions

_HELD_FOR_MEDIAN = 2**22  # values


def adjusted(instance: Instance, options: ReadOptions) -> Instance:
    """An instance that no reader made, with `negate` and `subtract` applied to a copy."""
    if not options.negate and options.subtract is None:
        return instance
    raw: Raw
    if isinstance(instance, Network):
        first, second, weights = instance.rows.pairs()
        raw = RawPairs(instance.labels, first, second, weights / float(instance.scale))
    else:
        require_room(instance.n, BYTES_AN_ENTRY, instance.name)
        raw = RawMatrix(instance.labels, instance.distances())
    raw.notices = [notice for notice in instance.notices if not notice.startswith(NO_NEGATIVE)]
    raw.stated_size = instance.stated_size
    new = as_instance(raw, instance.name, instance.format, options)
    return dataclasses.replace(new, reading=instance.reading | new.reading)


def as_instance(raw: Raw, name: str, layout: str | None, options: ReadOptions) -> Instance:
    """Take over a symmetric matrix, or pairs that are each given once."""
    if isinstance(raw, RawPairs) and not options.subtract and _is_sparse(raw):
        pairs = raw.first, raw.second, -raw.values if options.negate else raw.values
        instance: Instance = Network.from_pairs(pairs, name, raw.labels, layout, raw.notices)
    else:
        matrix = _full_matrix(raw)
        if options.negate:
            np.subtract(0, matrix, out=matrix)  # -0.0 would show in an export
        if options.subtract:
            require_solvable(len(matrix), matrix, name)
            _subtract(matrix, options.subtract, raw.notices)
        if matrix.min() >= 0 and not (raw.is_network and _has_zeros(matrix)):
            raw.notices.append(no_negative_distance())
        instance = Instance.from_distances(matrix, name, raw.labels, layout, raw.notices)
    return dataclasses.replace(instance, stated_size=raw.stated_size, reading=options.given())


def _is_sparse(raw: RawPairs) -> bool:
    return is_sparse(len(raw.labels), int(np.count_nonzero(raw.values)))


def _has_zeros(matrix: NDArray) -> bool:
    return bool(np.count_nonzero(matrix) < matrix.size - len(matrix))


def _full_matrix(raw: Raw) -> NDArray[np.float64]:
    if isinstance(raw, RawMatrix):
        return raw.matrix
    assert isinstance(raw, RawPairs)
    require_room(len(raw.labels), BYTES_AN_ENTRY)
    matrix = np.zeros((len(raw.labels), len(raw.labels)))
    matrix[raw.first, raw.second] = matrix[raw.second, raw.first] = raw.values
    return matrix


def _subtract(matrix: NDArray[np.float64], amount: float | str, notices: list[str]) -> None:
    n = len(matrix)
    if isinstance(amount, str):
        value = float(matrix.sum()) / (n * (n - 1)) if amount == "mean" else _median(matrix)
        notices.append(f"the {amount} distance, {value:.10g}, was subtracted from every distance")
        amount = value
    for rows in row_blocks(n):
        block = matrix[rows]
        block -= amount
        block[np.abs(block) <= FLOAT_NOISE / 100 * abs(amount)] = 0  # the amount's own rounding
    np.fill_diagonal(matrix, 0)


def _median(matrix: NDArray[np.float64]) -> float:
    """Of the pairs. A large matrix leaves no room for a copy, so a sample brackets it first."""

    def rows() -> Iterator[NDArray]:
        return (row[i + 1 :] for i, row in enumerate(matrix))

    count = len(matrix) * (len(matrix) - 1) // 2
    if count > _HELD_FOR_MEDIAN:
        i, j = np.random.default_rng(0).integers(len(matrix), size=(2, _HELD_FOR_MEDIAN))
        low, high = np.quantile(matrix[i, j][i != j], [0.495, 0.505])
        below = sum(np.count_nonzero(row <= low) for row in rows())
        between = np.sort(np.concatenate([row[(row > low) & (row < high)] for row in rows()]))
        # The sample is 20 standard errors wide, so a rank outside `between` is a tie at its end.
        ranked = np.concatenate([[low], between, [high]])
        ranks = np.array([(count - 1) // 2, count // 2]) - below + 1
        return float(ranked.take(ranks, mode="clip").mean())
    return float(np.median(np.concatenate(list(rows()))))
