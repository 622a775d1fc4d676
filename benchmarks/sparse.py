"""How soon the default finds the best subset of sparse data.

python -m benchmarks.sparse [NETWORK …]

With no file, it takes random matrices in which a share of the pairs is uniform in ±10, and the
others are 0. With files, it takes those networks at fixed sizes. The value to reach is the best
of long runs on other seeds, and of the runs that are measured.
"""

import sys
from pathlib import Path
from statistics import median

import numpy as np

import mmdp
from benchmarks.attempts import FIRST_SEED
from benchmarks.tables import print_table

PERCENTAGES = (0.5, 1, 2, 5, 10)
# By the number of elements: instances, seeds on each, the limit of a run, and that of a long run.
RUNS = {1500: (3, 6, 3, 6), 5000: (1, 3, 5, 15)}
NETWORK_SIZES, NETWORK_SEEDS = (10, 20, 50), 20
SLACK = 1e-9


def sparse_matrix(n: int, percentage: float, seed: int) -> mmdp.Instance:
    """With distances in hundredths."""
    rng = np.random.default_rng([seed, n, round(10 * percentage)])
    values = rng.integers(-1000, 1001, (n, n), np.int16) * (rng.random((n, n)) < percentage / 100)
    upper = np.triu(values, 1)
    return mmdp.read((upper + upper.T) / 100)


def attempts(instance: mmdp.Instance, seeds: int, long: float, **options: float) -> list[tuple]:
    """For each run its seconds, or infinity for a miss, and how far it is below the best in %."""
    known = mmdp.solve(instance, seed=1, **options | {"time_limit": long}).objective
    runs = [
        mmdp.solve(instance, seed=FIRST_SEED + k, target=known - SLACK, **options)
        for k in range(seeds)
    ]
    best = max(known, *(run.objective for run in runs))
    gaps = [100 * (1 - run.objective / best) for run in runs]
    return [
        (x.time_to_best if gap < SLACK else np.inf, gap) for x, gap in zip(runs, gaps, strict=True)
    ]


def summary(runs: list[tuple]) -> dict[str, object]:
    """The cells of a row."""
    times, gaps = zip(*runs, strict=True)
    reached = f"{np.isfinite(times).sum()} of {len(runs)}"
    return {"reached": reached, "median s": median(times), "worst gap %": max(gaps)}


def on_random_matrices() -> None:
    """A table for each number of elements."""
    for n, (count, seeds, limit, long) in RUNS.items():
        rows = []
        for percentage in PERCENTAGES:
            instances = (sparse_matrix(n, percentage, FIRST_SEED + k) for k in range(count))
            runs = [run for x in instances for run in attempts(x, seeds, long, time_limit=limit)]
            rows.append({"n": n, "pairs %": percentage, "limit s": limit} | summary(runs))
        print_table(rows)


def on_networks(files: list[Path]) -> None:
    """With default settings."""
    print_table(
        {"network": x.name, "size": size} | summary(attempts(x, NETWORK_SEEDS, 5, size=size))
        for x in map(mmdp.read, files)
        for size in NETWORK_SIZES
    )


if __name__ == "__main__":
    on_networks([*map(Path, sys.argv[1:])]) if sys.argv[1:] else on_random_matrices()
