"""Seeded matrices and constraints, and their optimum by plain enumeration."""

import itertools
from fractions import Fraction

import numpy as np
from hypothesis import strategies as st

from mmdp.core.feasible import FeasibleSet, Quotas

WHOLE = {
    "mixed": lambda rng, shape: rng.integers(-1000, 1001, shape),
    "negative": lambda rng, shape: rng.integers(-9, 0, shape),
    "mostly negative": lambda rng, shape: rng.integers(-9, 3, shape),
    "positive": lambda rng, shape: rng.integers(0, 9, shape),
    "zero": lambda rng, shape: np.zeros(shape, int),
    "ties": lambda rng, shape: rng.integers(-1, 2, shape),
    "sparse": lambda rng, shape: rng.integers(-5, 6, shape) * (rng.random(shape) < 0.2),
    "close": lambda rng, shape: 10**14 * rng.integers(-1, 2, shape) + rng.integers(0, 3, shape),
    "barred": lambda rng, shape: np.where(
        rng.random(shape) < 0.2, -(10**16), rng.integers(-2, 9, shape)
    ),
}
REAL = {
    "normal": lambda rng, shape: rng.normal(size=shape),
    "ties": lambda rng, shape: rng.integers(-1, 2, shape) * np.pi,
    "wide": lambda rng, shape: rng.normal(size=shape) * 10.0 ** rng.integers(-20, 20, shape),
    "barred": lambda rng, shape: np.where(rng.random(shape) < 0.2, -1e25, rng.random(shape)),
}
SEEDS = st.integers(0, 2**32)
SIZES = st.sampled_from(range(16, 1, -1))


def symmetric(draw, n, seed):
    upper = np.triu(draw(np.random.default_rng(seed), (n, n)), 1)
    return upper + upper.T


def random_constraints(n, seed):
    """Any mix of them, or none."""
    rng = np.random.default_rng([seed, 1])
    while True:
        smallest, largest = np.sort(rng.integers(2, n + 1, 2)).tolist()
        sizes = [(2, n), (smallest, n), (2, largest), (smallest, largest), (smallest, smallest)]
        shares, draws = rng.choice([0, 0, 0.2], 2), rng.random(n)
        forced = draws < shares[0], draws > 1 - shares[1]
        quotas = random_quotas(n, rng) if rng.random() < 0.4 else None
        if not (feasible := FeasibleSet.of(*sizes[rng.integers(5)], *forced, quotas)).is_empty:
            return feasible


def random_quotas(n, rng):
    groups = int(rng.integers(1, 7))
    least = rng.integers(0, 3, groups) * (rng.random(groups) < 0.5)
    most = least + rng.choice([0, 1, 2, n], groups)
    return Quotas(rng.integers(0, groups, n, np.int32), least, most)


def ranked_subsets(matrix, feasible):
    """The feasible subsets, best first."""
    masks = np.arange(2 ** len(matrix))[:, None] >> np.arange(len(matrix)) & 1
    sizes = masks.sum(axis=1)
    keep = (feasible.min_size <= sizes) & (sizes <= feasible.max_size)
    keep &= masks[:, feasible.included].all(axis=1) & ~masks[:, feasible.excluded].any(axis=1)
    if quotas := feasible.quotas:
        counts = masks @ (quotas.group[:, None] == np.arange(len(quotas.least)))
        keep &= ((quotas.least <= counts) & (counts <= quotas.most)).all(axis=1)
    masks, sizes = masks[keep], sizes[keep]
    totals = ((masks @ np.triu(matrix)) * masks).sum(axis=1)
    if matrix.dtype.kind == "f":
        return masks[np.argsort(-totals / sizes)].astype(bool)
    whole, rest = np.divmod(totals, sizes)
    return masks[np.lexsort((-rest / sizes, -whole))].astype(bool)


def exact_value(matrix, selected):
    pairs = itertools.combinations(np.flatnonzero(selected), 2)
    return sum(Fraction(matrix[pair].item()) for pair in pairs) / int(selected.sum())


def optimum(matrix, feasible):
    """In exact arithmetic: Python's integers, in a unit that divides every distance."""
    ratios = [[Fraction(d) for d in row] for row in matrix.tolist()]
    unit = max(d.denominator for row in ratios for d in row)
    whole = [[int(d * unit) for d in row] for row in ratios]
    order = [*np.flatnonzero(feasible.included), *np.flatnonzero(~feasible.locked)]
    forced, values = int(feasible.included.sum()), []
    group = feasible.quotas.group if feasible.quotas else np.zeros(len(matrix), int)
    least, most = (x.tolist() for x in feasible.quotas[1:]) if feasible.quotas else ([0], [99])
    counts = [0] * len(least)

    def extend(members, total, start):
        size = len(members)
        if size >= feasible.min_size and all(map(int.__le__, least, counts)):
            values.append((total, size))
        for k in range(start, start + 1 if start < forced else len(order)):
            i = order[k]
            if size < feasible.max_size and counts[group[i]] < most[group[i]]:
                counts[group[i]] += 1
                extend([*members, i], total + sum(map(whole[i].__getitem__, members)), k + 1)
                counts[group[i]] -= 1

    extend([], 0, 0)
    best = {}
    for total, size in values:
        best[size] = max(best.get(size, total), total)
    return max(Fraction(total, size * unit) for size, total in best.items())
