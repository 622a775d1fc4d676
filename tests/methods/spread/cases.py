"""Seeded instances and constraints for the objective min, and the best subset by enumeration."""

import itertools
import math

import numpy as np

from mmdp.core.feasible import FeasibleSet, Quotas, mask_of
from mmdp.core.instance import Instance
from mmdp.core.items import Items
from mmdp.core.network import Network
from mmdp.core.objectives.smallest import OBJECTIVE
from mmdp.core.stopping import Limits
from mmdp.methods.registry import find_method
from mmdp.methods.spread.farthest_first import farthest_first
from mmdp.methods.spread.sample import Sample
from mmdp.search.search import Search


def items(x, metric="euclidean", **options):
    return Items.of(x.astype(float), np.empty((len(x), 0)), metric, "x", range(len(x)), **options)


def matrix(values):
    upper = np.triu(values.astype(float), 1)
    return Instance.from_distances(upper + upper.T, "x")


def network(values):
    first, second = np.nonzero(np.triu(values, 1))
    pairs = first, second, values[first, second].astype(float)
    return Network.from_pairs(pairs, "x", range(len(values)))


def with_gaps(rng, x):
    return np.where(rng.random(x.shape) < 0.2, np.nan, x)


KINDS = {
    "plane": lambda r, n: items(r.random((n, 2))),
    "line": lambda r, n: items(r.random((n, 1)) * 1e-9),
    "grid": lambda r, n: items(r.integers(6, size=(n, 2))),
    "duplicates": lambda r, n: items(r.random((4, 3))[r.integers(4, size=n)]),
    "space": lambda r, n: items(r.normal(size=(n, 12)), subtract="mean"),
    "manhattan": lambda r, n: items(r.integers(9, size=(n, 2)) / 10, "manhattan"),
    "cosine": lambda r, n: items(r.normal(size=(n, 3)), "cosine"),
    "tanimoto": lambda r, n: items(r.random((n, 9)) < 0.4, "tanimoto"),
    "gaps": lambda r, n: items(with_gaps(r, r.random((n, 3))), "gower"),
    "negated": lambda r, n: items(r.random((n, 2)), negate=True),
    "signed": lambda r, n: matrix(r.normal(size=(n, n))),
    "ties": lambda r, n: matrix(r.integers(-1, 3, (n, n)) / 2),
    "wide": lambda r, n: matrix(r.normal(size=(n, n)) * 10.0 ** r.integers(-12, 19, (n, n))),
    "network": lambda r, n: network(r.integers(1, 9, (n, n)) * (r.random((n, n)) < 0.4)),
    "signed network": lambda r, n: network(r.normal(size=(n, n)) * (r.random((n, n)) < 0.3)),
}


def of_size(n, size):
    return FeasibleSet.of(size, size, np.zeros(n, bool), np.zeros(n, bool))


def constraints(rng, n, most_free):
    """Any mix of sizes, forced elements and quotas."""
    while True:
        order, (included, excluded) = rng.permutation(n), rng.choice([0, 0, 1, 3], 2)
        forced = mask_of(order[:included], n), mask_of(order[n - excluded :], n)
        size, groups = included + int(rng.integers(1, most_free + 1)), int(rng.integers(2, 5))
        least = rng.integers(0, 3, groups) * (rng.random(groups) < 0.5)
        most = least + rng.choice([0, 1, 2, n], groups)
        quotas = Quotas(rng.integers(0, groups, n, np.int32), least, most)
        largest = size + rng.choice([0, 0, 2])
        feasible = FeasibleSet.of(size, largest, *forced, quotas if rng.random() < 0.5 else None)
        if not feasible.is_empty and feasible.min_size <= included + most_free:
            return feasible


def sorted_distances(instance, positions):
    return sorted(instance.block(positions)[np.triu_indices(len(positions), 1)].tolist())


def best_distances(instance, feasible):
    """The sorted distances of the best feasible subset of the smallest size."""
    forced, free = np.flatnonzero(feasible.included), np.flatnonzero(~feasible.locked)
    count = feasible.min_size - len(forced)
    chosen = np.fromiter(itertools.chain.from_iterable(itertools.combinations(free, count)), int)
    chosen = chosen.reshape(math.comb(len(free), count), count)
    subsets = np.hstack([np.tile(forced, (len(chosen), 1)), chosen])
    if quotas := feasible.quotas:
        counts = (quotas.group[subsets][:, :, None] == np.arange(len(quotas.least))).sum(axis=1)
        subsets = subsets[((quotas.least <= counts) & (counts <= quotas.most)).all(axis=1)]
    i, j = np.triu_indices(feasible.min_size, 1)
    distances = instance.matrix[subsets[:, i], subsets[:, j]]
    lowest = distances.min(axis=1)
    return max(np.sort(distances[lowest == lowest.max()]).tolist())


def new_search(instance, feasible, seed=0, **limits):
    return Search(instance, seed, Limits(**limits), feasible=feasible, objective=OBJECTIVE)


def started(instance, feasible):
    sample = Sample(new_search(instance, feasible))
    sample.offer(farthest_first(sample, sample.candidates, 0))
    return sample


def searched(instance, feasible, method=None, seed=0):
    search = new_search(instance, feasible, seed)
    find_method(method).search(search, None)
    return search
