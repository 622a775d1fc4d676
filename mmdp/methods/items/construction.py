"""A first subset of items, grown greedily."""

import numpy as np

from mmdp.core.feasible import FeasibleSet, mask_of
from mmdp.methods.items.shares import items_of
from mmdp.search.part import Part
from mmdp.search.search import Search

_LEAST_SAMPLE, _SAMPLE_PER_MEMBER = 4096, 20
_TERMS_FOR_SEEDS = 10**9  # features of pairs, which take about a second
_MOST_SEEDS, _SEEDS_GROWN = 20_000, 5


def grow_in_a_sample(search: Search) -> None:
    """Offer a greedy subset of some evenly spaced items, so that a large table has one soon."""
    allowed = np.flatnonzero(~search.feasible.excluded)
    step = len(allowed) // max(_LEAST_SAMPLE, _SAMPLE_PER_MEMBER * search.feasible.max_size)
    sample = Part(search, mask_of(allowed[:: max(step, 1)], search.n))
    _grow(sample, sample.instance.row(0))


def grow_from_seeds(search: Search) -> None:
    """Where there is no bound to lead the way, grow from the items with the best partners."""
    items = items_of(search)
    feasible, allowed = search.feasible, np.flatnonzero(~search.feasible.excluded)
    affordable = min(max(_TERMS_FOR_SEEDS // items.metric.features.size, 1), _MOST_SEEDS)
    seeds, partners, merits = allowed[:: -(-len(allowed) // affordable)], feasible.max_size - 1, []
    for seed in seeds:
        search.check()
        row = items.row(seed)[allowed]
        merits.append(np.partition(row, -partners)[-partners:].sum())
    grown = min(affordable // feasible.max_size + 1, _SEEDS_GROWN)
    for seed in seeds[np.argsort(merits, kind="stable")[::-1][:grown]]:
        _grow(search, mask_of(seed, search.n).astype(float))


def _grow(search: Search, first_merits: np.ndarray) -> None:
    """Add the item with the highest sum that there is a place for, beginning by `first_merits`."""
    items = items_of(search)
    feasible, selected = search.feasible, search.feasible.included.copy()
    sums = items.sums_to(np.flatnonzero(selected), None, search.threads, search.check)
    total, places = float(sums[selected].sum()) / 2, _Places(feasible)
    sums[feasible.locked] = -np.inf
    for size in range(int(selected.sum()), feasible.max_size):
        search.check()
        places.bar(sums)
        item = int((sums if size else sums + first_merits).argmax())
        total, selected[item], sums[item] = total + sums[item], True, -np.inf
        sums += items.between(np.array([item]), threads=search.threads)[0]
        places.fill(item)
    search.count(feasible.max_size)
    search.offer(selected, total / feasible.max_size)


class _Places:
    """The room that the quotas leave in a growing subset."""

    def __init__(self, feasible: FeasibleSet) -> None:
        self._quotas, self._size = feasible.quotas, feasible.max_size
        self._counts = self._quotas.counts(feasible.included) if self._quotas else np.zeros(0, int)
        self._is_full = np.zeros(len(self._counts), bool)

    def fill(self, item: int) -> None:
        if self._quotas:
            self._counts[self._quotas.group[item]] += 1

    def bar(self, sums: np.ndarray) -> None:
        """Set the sums of the groups that have just run out of places to −∞."""
        if quotas := self._quotas:
            has_spare = np.maximum(self._counts, quotas.least).sum() < self._size
            is_full = self._counts >= (quotas.most if has_spare else quotas.least)
            if (is_full != self._is_full).any():
                sums[is_full[quotas.group]], self._is_full = -np.inf, is_full
