"""Negates and shifts checked distances, and hands them to an instance, full or sparse."""

import dataclasses

import numpy as np
from numpy.typing import NDArray

from mmdp.core import shifts
from mmdp.core.capacity import BYTES_AN_ENTRY, require_room
from mmdp.core.decimals import row_blocks
from mmdp.core.instance import Instance, require_solvable
from mmdp.core.items import Items
from mmdp.core.network import Network, is_sparse
from mmdp.formats.layouts.raw import Raw, RawMatrix, RawPairs
from mmdp.formats.notices import NO_NEGATIVE, no_negative_distance
from mmdp.formats.options import ReadOptions


def adjusted(instance: Instance, options: ReadOptions) -> Instance:
    """An instance that no reader made, with `negate` and `subtract` applied to a copy."""
    if not options.negate and options.subtract is None:
        return instance
    notices = tuple(notice for notice in instance.notices if not notice.startswith(NO_NEGATIVE))
    reading = instance.reading | options.given()
    if isinstance(instance, Items):
        items = dataclasses.replace(instance, notices=notices, reading=reading)
        return items.adjusted(options.negate, options.subtract)
    raw: Raw
    if isinstance(instance, Network):
        first, second, weights = instance.rows.pairs()
        raw = RawPairs(instance.labels, first, second, weights / float(instance.scale))
    else:
        raw = RawMatrix(instance.labels, instance.distances())
    raw.notices, raw.stated_size = list(notices), instance.stated_size
    raw.attributes = instance.attributes
    new = as_instance(raw, instance.name, instance.format, options)
    return dataclasses.replace(new, reading=reading)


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
        has_zeros = raw.is_network and np.count_nonzero(matrix) < matrix.size - len(matrix)
        if matrix.min() >= 0 and not has_zeros:
            raw.notices.append(no_negative_distance())
        instance = Instance.from_distances(matrix, name, raw.labels, layout, raw.notices)
    return dataclasses.replace(instance, stated_size=raw.stated_size, attributes=raw.attributes)


def _is_sparse(raw: RawPairs) -> bool:
    return is_sparse(len(raw.labels), int(np.count_nonzero(raw.values)))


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
    if amount == "mean":
        amount = float(matrix.sum()) / (n * (n - 1))
        notices.append(shifts.subtraction_notice("mean", amount))
    elif isinstance(amount, str):
        amount = shifts.median_distance(lambda: (row[i + 1 :] for i, row in enumerate(matrix)))
        notices.append(shifts.subtraction_notice("median", amount))
    for rows in row_blocks(n):
        shifts.subtract(matrix[rows], amount)
    np.fill_diagonal(matrix, 0)
