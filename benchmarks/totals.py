"""The highest sum among points in the plane, beside the totals that CPLEX proved.

python -m benchmarks.totals FOLDER

FOLDER holds TSPLIB's files. The totals and CPLEX's seconds are Spiers, Bui and Loxton's, from
`results/` in github.com/sandyspiers/cutting_plane_max_sum_diversity.
"""

import argparse
import csv
import json
from itertools import groupby
from pathlib import Path

import numpy as np

import mmdp
from benchmarks.attempts import FIRST_SEED
from benchmarks.processes import run_mmdp
from benchmarks.tables import print_table

PUBLISHED = Path(__file__).with_name("max-sum-points-published.csv")
TOLERANCE = 1e-9


def verdict(path: Path, answer: dict, published: float) -> str:
    """Whether our subset has the published total, perhaps once its coordinates are rounded."""
    if answer["total"] >= published * (1 - TOLERANCE):
        return "reached"
    points = mmdp.read(path).metric.features.T[answer["positions"]].astype(np.float32)
    rounded = mmdp.read(points.astype(float), features="euclidean", names="none")
    total = rounded.objective(range(len(points))) * len(points)
    is_same = abs(total - published) <= TOLERANCE / 1000 * published
    shortfall = f"{1 - answer['total'] / published:.1e} short"
    return f"{shortfall}; equal on float32 coordinates" if is_same else shortfall


def measure(path: Path, rows: list[dict[str, str]]) -> dict[str, object]:
    """One whole command with default settings for each size."""
    runs = [
        run_mmdp("solve", path, "--size", r["size"], "--seed", FIRST_SEED, "--json") for r in rows
    ]
    answers = [json.loads(run.printed) for run in runs]
    verdicts = [verdict(path, a, float(row["total"])) for a, row in zip(answers, rows, strict=True)]
    return {
        "points": path.stem,
        "sizes": ", ".join(row["size"] for row in rows),
        "proven": sum(answer["optimal"] for answer in answers),
        "total": ", ".join(dict.fromkeys(verdicts)),
        "whole s": ", ".join(f"{run.seconds:.2g}" for run in runs),
        "CPLEX s": ", ".join(row["seconds"] for row in rows),
    }


def main() -> None:
    """Print a row for each set of points."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    with PUBLISHED.open() as file:
        sets = groupby(csv.DictReader(file), lambda row: row["instance"])
        print_table([measure(folder / f"{name}.tsp", list(rows)) for name, rows in sets])


if __name__ == "__main__":
    main()
