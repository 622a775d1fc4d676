"""Seeded constraints with quotas, and the optimum under them by enumeration."""

import numpy as np

import mmdp


def random_constraints(n, seed):
    """Options of `solve` that a random subset meets, with few groups or many."""
    rng = np.random.default_rng([seed, 2])
    group = rng.integers(0, rng.choice([2, 3, 5, n // 3]), n)
    order, size = rng.permutation(n), int(rng.integers(2, n - 2))
    counts = np.bincount(group[order[:size]], minlength=n)
    quota = {}
    for g in np.unique(group).tolist():
        below, above = rng.choice([0, 0, 1, n], 2).tolist()
        quota[f"g{g}"] = (max(int(counts[g]) - below, 0), int(counts[g]) + above)
    sizes = {"min_size": int(rng.integers(2, size + 1)), "max_size": int(rng.integers(size, n + 1))}
    optional = {
        **(sizes if rng.random() < 0.5 else {"size": size}),
        "include": order[: rng.integers(1, 3)].tolist(),
        "exclude": order[size:][:1].tolist(),
    }
    given = {key: value for key, value in optional.items() if rng.random() < 0.5}
    return {"group_by": [f"g{g}" for g in group], "quota": quota, **given}


def optimum(d, group_by, quota, size=None, min_size=2, max_size=None, include=(), exclude=()):
    """Every subset of the first half of the elements is tried with every subset of the second."""
    n, groups = len(d), np.array(group_by)
    codes = np.arange(2 ** (n // 2)), np.arange(2 ** (n - n // 2)) << n // 2
    first, second = (code[:, None] >> np.arange(n) & 1 for code in codes)
    limits = [(groups == name, *ends) for name, ends in quota.items()]
    limits += [
        (np.arange(n) == i, int(i in include), int(i in include)) for i in [*include, *exclude]
    ]
    limits += [(np.ones(n, bool), size or min_size, size or max_size or n)]
    allowed = True
    for members, least, most in limits:
        counts = np.add.outer(np.int8(first @ members), np.int8(second @ members))
        allowed &= (least <= counts) & (counts <= most)
    own = [((half @ d) * half).sum(axis=1) / 2 for half in (first, second)]
    totals = np.add.outer(*own) + first @ d @ second.T
    return (totals[allowed] / counts[allowed]).max()


def is_local_optimum(instance, result, constraints):
    """Whether `verify` finds the subset feasible, and no move that improves it."""
    verification = mmdp.verify(instance, result.selected, **constraints)
    return verification.valid and verification.better_move is None
