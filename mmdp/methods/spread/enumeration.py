"""The best of all subsets of a few elements, ties and all, in plain Python.

A pair costs a power of two that outweighs all the pairs at larger distances together, so the
subset with the least cost has the best spread. Branch and bound finds that.
"""

from itertools import accumulate, combinations

import numpy as np

from mmdp.methods.spread.sample import Sample

_LEVELS = 2048  # distinct distances that cost anything
_NODE_WORK = 12_000
_NODES_BETWEEN_CHECKS = 256


class _OutOfWork(Exception):
    pass


def enumerate_subsets(sample: Sample, work: float) -> bool:
    """Say if the work was enough. Then the sample is the best one, and has its bound."""
    tree = _Tree(sample, sample.work + work)
    try:
        tree.extend([], 0, list(enumerate(tree.own_costs)))
    except _OutOfWork:
        return False
    best = np.r_[sample.forced, tree.candidates[tree.best]]
    spread = sample.spread_of(best)
    sample.bound_by(spread[0][0])
    sample.offer(best, spread)
    return True


class _Tree:
    def __init__(self, sample: Sample, last_work: float) -> None:
        self.sample, self.last_work, self.nodes = sample, last_work, 0
        self.candidates = candidates = sample.candidates
        distances = sample.between(candidates, np.r_[candidates, sample.forced])
        np.fill_diagonal(distances, np.inf)
        levels = np.unique(distances[(distances >= sample.value) & (distances < np.inf)])[:_LEVELS]
        bits = (sample.size**2).bit_length()
        prices = [1 << bits * level for level in range(len(levels), -1, -1)] + [0]
        ranks = np.searchsorted(levels, distances) + (distances >= sample.value)
        rows = [[prices[rank] for rank in row] for row in ranks.tolist()]
        self.costs = [row[: len(candidates)] for row in rows]
        self.own_costs = [sum(row[len(candidates) :]) for row in rows]  # with the forced members
        self.cheapest = [[0, *accumulate(sorted(row)[1:])] for row in self.costs]
        self.best = np.searchsorted(candidates, sample.members[len(sample.forced) :]).tolist()
        self.best_cost = sum(self.own_costs[i] for i in self.best)
        self.best_cost += sum(self.costs[i][j] for i, j in combinations(self.best, 2))
        quotas, counts = sample.quotas, sample.quotas.counts(sample.feasible.included)
        self.group = quotas.group[candidates].tolist()
        self.room, self.lacking = (quotas.most - counts).tolist(), (quotas.least - counts).tolist()
        self.spare = len(self.best) - sum(self.lacking)  # members that no quota calls for

    def extend(self, chosen: list[int], cost: int, options: list[tuple[int, int]]) -> None:
        """`options` are the candidates that may follow, each with what it would add to the cost."""
        need = len(self.best) - len(chosen)
        if not need:
            self.best, self.best_cost = chosen, cost
            return
        self._count_node()
        # Twice the least that each adds, if it bears half of its pairs with those still to come.
        ranked = sorted((2 * added + self.cheapest[i][need - 1], i, added) for i, added in options)
        totals = [0, *accumulate(least for least, _, _ in ranked)]
        for place, (_, i, added) in enumerate(ranked[: max(len(ranked) - need + 1, 0)]):
            if totals[place + need] - totals[place] >= 2 * (self.best_cost - cost):
                return
            is_spare = self.lacking[group := self.group[i]] <= 0
            if not self.room[group] or (is_spare and not self.spare):
                continue
            row, left = self.costs[i], self.best_cost - cost - added
            later = [
                (j, sum_) for _, j, own in ranked[place + 1 :] if (sum_ := own + row[j]) < left
            ]
            if len(later) >= need - 1:
                self._take(group, is_spare, 1)
                self.extend([*chosen, i], cost + added, later)
                self._take(group, is_spare, -1)

    def _take(self, group: int, is_spare: bool, count: int) -> None:
        self.room[group] -= count
        self.lacking[group] -= count
        self.spare -= count * is_spare

    def _count_node(self) -> None:
        self.nodes += 1
        if self.nodes % _NODES_BETWEEN_CHECKS == 0:
            self.sample.spend(_NODES_BETWEEN_CHECKS * _NODE_WORK)
            if self.sample.work > self.last_work:
                raise _OutOfWork
