"""Samples of 100 items: beside max-div at equal time, and from up to a million rows.

python -m benchmarks.samples [--max-div PYTHON | --plot FILE]

PYTHON is an interpreter that has max-div installed. With no option, whole commands are measured.
"""

import argparse
import json
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist, pdist

import mmdp
from benchmarks.attempts import FIRST_SEED
from benchmarks.points import CLUSTERS, clustered_items
from benchmarks.processes import run_mmdp, run_python
from benchmarks.tables import print_table

SIZE, FEATURES = 100, 32
SECONDS = {2000: 2, 20_000: 5, 100_000: 8}
SEEDS = range(FIRST_SEED, FIRST_SEED + 3)
QUOTA = SIZE // CLUSTERS  # from each cluster
COMMANDS = [(20_000, 50), (100_000, FEATURES), (1_000_000, FEATURES)]
# It is warmed up first. Its budget leaves out its set-up, which favours it.
MAX_DIV = """
import json, sys, numpy as np, max_div as md
def solve(x, groups, size, objective, quota, seconds, seed):
    metrics = md.DiversityMetric
    metric = metrics.min_separation() if objective == "min" else metrics.mean_pairwise_distance()
    sets = [set(np.flatnonzero(groups == g).tolist()) for g in set(groups.tolist())]
    quotas = [md.Constraint(int_set=s, min_count=quota, max_count=quota) for s in sets if quota]
    problem = md.MaxDivProblem.new(x, k=size, diversity_metric=metric, constraints=quotas or None)
    builder = md.MaxDivSolverBuilder(problem).with_preset(md.seconds(seconds)).with_seed(seed)
    return builder.build().solve(verbosity=0).i_selected.tolist()
data, task = np.load(sys.argv[1]), json.loads(sys.argv[2])
solve(data["x"], data["groups"], **task | {"seconds": 0.2})
print(json.dumps(solve(data["x"], data["groups"], **task)))
"""
# Run by another process, since a child's peak memory starts from its parent's.
WRITE = """
import sys, pandas as pd
from scipy.spatial.distance import pdist
from benchmarks.points import clustered_items, farthest_first
n, features, seed, size = map(int, sys.argv[2:])
x = clustered_items(n, features, seed)[0].round(5)
pd.DataFrame(x).add_prefix("f").to_csv(sys.argv[1], index_label="id")
print(pdist(x[farthest_first(x, size)]).min())
"""


def by_max_div(python: Path, x: NDArray, groups: NDArray, **task: object) -> list[int]:
    """Its sample."""
    with TemporaryDirectory() as folder:
        np.savez(file := Path(folder, "items.npz"), x=x.astype(np.float32), groups=groups)
        printed = subprocess.check_output([python, "-c", MAX_DIV, file, json.dumps(task)])
    return json.loads(printed.splitlines()[-1])


def side_by_side(python: Path, n: int, objective: str, quota: int, seed: int) -> NDArray:
    """For us and then for max-div: the objective, and the mean distance to the nearest member."""
    x, groups = clustered_items(n, FEATURES, seed)
    task = {"size": SIZE, "objective": objective, "seed": seed}
    quotas = {"group_by": groups, "quota": f"{quota}:{quota}"} if quota else {}
    items = mmdp.read(x, features="euclidean")
    ours = mmdp.solve(items, time_limit=SECONDS[n], **task, **quotas).positions
    theirs = by_max_div(python, x, groups, quota=quota, seconds=SECONDS[n], **task)
    figures = []
    for members in (ours, theirs):
        if quota and set(np.bincount(groups[members])) != {quota}:
            raise SystemExit(f"a sample of {n} items breaks the quotas")
        pairs, apart = pdist(x[members]), cdist(x[members], x[members])
        np.fill_diagonal(apart, np.inf)
        value = pairs.min() if objective == "min" else pairs.sum() / SIZE
        figures.append([value, apart.min(axis=1).mean()])
    return np.array(figures)


def compare(python: Path) -> None:
    """Means over the seeds, each with its own items."""
    rows = []
    for objective, quota, seeds in (
        ("min", 0, SEEDS),
        ("min", QUOTA, SEEDS[:1]),
        ("mean", QUOTA, SEEDS[:1]),
    ):
        for n, seconds in SECONDS.items():
            runs = np.array([side_by_side(python, n, objective, quota, seed) for seed in seeds])
            (ours, our_mean), (theirs, their_mean) = runs.mean(axis=0)
            wins = (runs[:, 0] > runs[:, 1]).sum(axis=0)
            rows.append(
                {"objective": objective, "quota": quota, "n": n, "seconds": seconds}
                | {"mmdp": f"{ours:.3f}", "max-div": f"{theirs:.3f}"}
                | {"won": f"{wins[0]} of {len(seeds)}"}
                | {"nearest member": f"{our_mean:.3f}", "max-div's": f"{their_mean:.3f}"}
                | {"won in that": f"{wins[1]} of {len(seeds)}"}
            )
    print_table(rows)


def whole_commands() -> None:
    """From a CSV file, with default settings."""
    rows = []
    with TemporaryDirectory() as folder:
        for n, features in COMMANDS:
            file = Path(folder, "items.csv")
            greedy = float(run_python("-c", WRITE, file, n, features, FIRST_SEED, SIZE).printed)
            for objective in ("mean", "min"):
                command = "solve", file, "--features=euclidean", f"--objective={objective}"
                command += f"--size={SIZE}", f"--seed={FIRST_SEED}", "--json"
                if len(rows) < 2:
                    run_mmdp(*command)  # compiles
                result = json.loads((run := run_mmdp(*command)).printed)
                lead = 100 * (result["objective"] / greedy - 1) if objective == "min" else ""
                rows.append(
                    {"items": n, "features": features, "objective": objective}
                    | {"search s": result["cpu_seconds"], "whole s": run.seconds}
                    | {"peak MB": round(run.peak_mb), "above farthest first %": lead}
                    | {"bound above %": 100 * (result["upper_bound"] / result["objective"] - 1)}
                )
    print_table(rows)


def draw_both_objectives(file: Path) -> None:
    """The manual's picture: 20 of 500 points in a square."""
    from matplotlib.figure import Figure

    x = np.random.default_rng(FIRST_SEED).random((500, 2))
    figure = Figure((7, 3.7), layout="constrained")
    for axes, objective in zip(figure.subplots(1, 2), ("mean", "min"), strict=True):
        result = mmdp.solve(mmdp.read(x, features="euclidean"), objective=objective, size=20)
        axes.scatter(*x.T, s=8, color="silver")
        axes.scatter(*x[result.positions].T, s=40, color="tab:blue")
        axes.set(title=f"--objective {objective}", xticks=[], yticks=[], aspect="equal")
    figure.savefig(file, dpi=100)


def main() -> None:
    """Print one table, or draw the picture."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--max-div", type=Path, metavar="PYTHON")
    parser.add_argument("--plot", type=Path, metavar="FILE")
    options = parser.parse_args()
    if options.plot:
        draw_both_objectives(options.plot)
    elif options.max_div:
        compare(options.max_div)
    else:
        whole_commands()


if __name__ == "__main__":
    main()
