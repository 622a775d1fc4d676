"""Turns distances as a source gave them into an instance, or says why they make none."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from mmdp.core.errors import InputError
from mmdp.core.instance import Instance
from mmdp.formats.distances.shifting import as_instance
from mmdp.formats.distances.symmetry import mirror_matrix, mirror_pairs
from mmdp.formats.layouts.labels import kept_positions
from mmdp.formats.layouts.raw import Raw, RawMatrix, RawPairs, missing_pairs
from mmdp.formats.layouts.totals import doubted, drop_totals
from mmdp.formats.options import NOTHING, ReadOptions
from mmdp.formats.sections.footer import names_a_total


def completed(
    raw: Raw, layout: str, options: ReadOptions, ignored: Collection[str] = ()
) -> Instance:
    """Check and complete the raw distances in place, and hand them to an instance.

    `ignored` are those of the names to ignore that are gone already.
    """
    _leave_out(raw, [name for name in options.ignore if name not in ignored])
    n = len(raw.labels)
    if n < 2:
        raise InputError(f"an instance needs at least 2 elements, and this has {n}")
    if isinstance(raw, RawMatrix):
        _note_diagonal(raw, raw.matrix.diagonal())
        np.fill_diagonal(raw.matrix, 0)
        mirror_matrix(raw, options.symmetrize)
        gaps = _fill_gaps(raw, options)
    else:
        assert isinstance(raw, RawPairs)
        if (loops := raw.first == raw.second).any():
            _note_diagonal(raw, raw.values[loops])
            raw.first, raw.second, raw.values = (
                column[~loops] for column in (raw.first, raw.second, raw.values)
            )
        mirror_pairs(raw, options.symmetrize)
        gaps = n * (n - 1) // 2 - len(raw.values)
    if gaps and not raw.is_network:
        raw.notices.append(f"pairs that are missing were read as 0: {gaps:,}")
    return as_instance(raw, "", layout, options)


def _leave_out(raw: Raw, names: list[str]) -> None:
    """Drop the elements that the user names, and those that are totals."""
    if names:
        raw.keep(kept_positions(list(map(str, raw.labels)), names))
    if NOTHING in names:
        return
    if isinstance(raw, RawMatrix):
        drop_totals(raw)
        ends = [*raw.labels[:1], *raw.labels[1:][-2:]]
        raw.notices += [doubted(label) for label in ends if names_a_total(label)]


def _note_diagonal(raw: Raw, diagonal: NDArray[np.float64]) -> None:
    if filled := np.count_nonzero(np.abs(diagonal) > 0):
        raw.notices.append(f"the diagonal is ignored, though {filled:,} of its values are not 0")


def _fill_gaps(raw: RawMatrix, options: ReadOptions) -> int:
    """Put 0 for the missing pairs, if that is allowed, and count them."""
    matrix = raw.matrix
    gapped = np.flatnonzero(np.isnan(matrix.max(axis=1))).tolist()
    count = sum(int(np.isnan(matrix[i]).sum()) for i in gapped) // 2
    if count and not (raw.is_network or options.allows_gaps):
        i, j = gapped[0], int(np.isnan(matrix[gapped[0]]).argmax())
        raise raw.error_at(i, j, missing_pairs(count, len(matrix), raw.pair(i, j)))
    for i in gapped:
        matrix[i, np.isnan(matrix[i])] = 0
    return count
