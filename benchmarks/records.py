"""Runs the two records configs, and writes the best solutions and their table.

python -m benchmarks.records [--out DIR]

Stored runs are reused, so it can be stopped and started again.
"""

import argparse
import json
from dataclasses import fields
from pathlib import Path
from typing import Any

from tabulate import tabulate

import mmdp
from mmdp.catalog.best_known import BestKnown, published_value
from mmdp.catalog.names import Family, entries
from mmdp.experiment.store import FILE_NAME

Run = dict[str, Any]
SOLUTION_KEYS = {"format_version", "size", *(field.name for field in fields(mmdp.Result))}
INTRODUCTION = """\
# Best solutions of Lai and Hao's 40 instances

Written by `make records`. Every instance gets one run of
[records.yaml](../../configs/records.yaml), and if that misses the published value, one of
[records-longer.yaml](../../configs/records-longer.yaml).
*Time* is the CPU time until the solution was found, with all of a first run that missed.
The published values' sources are in [best-known.csv](../../mmdp/catalog/data/best-known.csv).
Check a solution with `mmdp verify MDPI1_3000 results/records/solutions/MDPI1_3000.json`.

"""


def run(config: str, names: list[str], folder: Path) -> dict[str, Run]:
    """Each instance's run."""
    result = mmdp.run_experiment(config, out=folder, instances=names, on_notice=print)
    if result.failures:
        raise SystemExit("\n".join(map(str, result.failures)))
    stored = map(json.loads, (folder / FILE_NAME).read_text().splitlines())
    return {record["instance"]: record for record in stored if record["instance"] in names}


def verdict(value: float, known: BestKnown) -> str:
    """A higher value is not called a record: some later results could not be read."""
    if known.is_passed_by(value):
        return "above the best published value that we could check"
    return "matches" if value >= known.threshold else "below"


def main() -> None:
    """Run what is missing, and write the folder."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("results/records"), metavar="DIR")
    folder = parser.parse_args().out
    known = {e.name: value for e in entries(Family.LAI_HAO) if (value := published_value(e))}
    first = run("records", list(known), folder / "runs" / "first")
    missed = [name for name in known if first[name]["objective"] < known[name].threshold]
    longer = run("records-longer", missed, folder / "runs" / "longer") if missed else {}
    (folder / "solutions").mkdir(exist_ok=True)
    rows = []
    for name, published in known.items():
        best = max(first[name], longer.get(name, first[name]), key=lambda r: r["objective"])
        seconds = best["time_to_best"] + (0 if best is first[name] else first[name]["cpu_seconds"])
        solution = {key: value for key, value in best.items() if key in SOLUTION_KEYS - {"trace"}}
        (folder / "solutions" / f"{name}.json").write_text(json.dumps(solution) + "\n")
        value = best["objective"]
        cells = [f"{published.value}", f"{value:.6f}", best["size"], f"{seconds:.1f}"]
        rows.append([name, *cells, verdict(value, published)])
    headers = ["Instance", "Published", "Ours", "Size", "Time s", ""]
    table = tabulate(rows, headers, "github", disable_numparse=True)
    (folder / "README.md").write_text(f"{INTRODUCTION}{table}\n")
    print(table)


if __name__ == "__main__":
    main()
