"""What quotas cost when the best free answer already meets them.

python -m benchmarks.quotas

Elements are put into five groups at random. Each group may have from two fewer to two more members
than the free answer gives it. Both runs stop at that answer's value.
"""

from statistics import geometric_mean

import numpy as np

import mmdp
from benchmarks.attempts import FIRST_SEED
from benchmarks.points import clustered_items
from benchmarks.tables import print_table

GROUPS, SLACK, LIMIT = 5, 2, 20
SEEDS = range(FIRST_SEED, FIRST_SEED + 5)


def row(name: str, instances: list[mmdp.Instance], seconds: float, **task: object) -> dict:
    """The free answer is that of `seconds` on another seed. A miss counts as the limit."""
    times: dict[str, list[float]] = {"free s": [], "with quotas s": []}
    for instance in instances:
        best = mmdp.solve(instance, time_limit=seconds, **task)
        groups = np.random.default_rng(FIRST_SEED).integers(GROUPS, size=instance.n)
        counts = np.bincount(groups[best.positions], minlength=GROUPS).tolist()
        quota = {g: (max(count - SLACK, 0), count + SLACK) for g, count in enumerate(counts)}
        limits = {"target": best.objective * (1 - 1e-12), "time_limit": LIMIT}
        for seed in SEEDS:
            for key, more in zip(times, ({}, {"group_by": groups, "quota": quota}), strict=True):
                run = mmdp.solve(instance, seed=seed, **limits, **task, **more)
                times[key].append(run.time_to_best if run.stop_reason != "time_limit" else LIMIT)
    means = {key: geometric_mean(values) for key, values in times.items()}
    return {"task": name, **means, "ratio": means["with quotas s"] / means["free s"]}


def main() -> None:
    """Print the geometric means."""
    matrices = [mmdp.read(f"MDP{kind}{k}_3000") for kind in ("I", "II") for k in (1, 2)]
    items = [mmdp.read(clustered_items(100_000, 32, FIRST_SEED)[0], features="euclidean")]
    print_table(
        [
            row("four of Lai and Hao's with n = 3000", matrices, 4),
            row("100 of 100,000 items, mean", items, 4, size=100),
            row("100 of 100,000 items, min", items, 1, size=100, objective="min"),
        ]
    )


if __name__ == "__main__":
    main()
