"""Searches the large instances, and writes the best solutions and their table.

python -m benchmarks.records [--out DIR]

A stored solution gives way only to one that is at least as good. Stored runs are reused, so this
can be stopped and started again.
"""

import argparse
import json
from pathlib import Path
from typing import Any

from tabulate import tabulate

import mmdp
from mmdp.catalog.best_known import BestKnown, published_value
from mmdp.catalog.names import Family, entries
from mmdp.experiment.store.runs import FILE_NAME

Run = dict[str, Any]
SETS = {Family.LAI_HAO: {}, Family.PALUBECKIS: {"size": "stated"}}
SOLUTION_KEYS = {"format_version", "instance", "n", "method", "seed", "constraints"}
SOLUTION_KEYS |= {"objective", "total", "size", "selected"}
INTRODUCTION = """\
# Best solutions of the large instances

These are the best subsets that mmdp has found for Lai and Hao's 40 instances, and for Palubeckis's
10 at their fixed size. Anyone can check one, with none of the search code:

```sh
mmdp verify MDPI1_3000 results/records/solutions/MDPI1_3000.json
```

`make records` runs the default method on each until it reaches the published value, and keeps the
better of that solution and the stored one. [Performance](../../docs/performance.md) has the times,
and [Instances](../../instances/README.md#best-known-values) the sources of the published values.
For Palubeckis's instances the table shows totals, as their literature does. The best samples under
`--objective min` have [a page of their own](samples/README.md).

An objective *matches* if it is at most half a unit of the last printed digit below the published
one, and at most 0.005 above it. The margin above is that of the sources with only two decimals, and
holds for all. A total matches only if it is the same.

"""


def search(family: Family, folder: Path, seconds: int) -> dict[str, Run]:
    """Each instance's run."""
    config = {
        "instances": [entry.name for entry in entries(family)],
        "time_limit": seconds,
        "stop_at_best_known": True,
        "methods": ["memetic"],
    }
    result = mmdp.run_experiment(config | SETS[family], out=folder, on_notice=print)
    if result.failures:
        raise SystemExit("\n".join(map(str, result.failures)))
    stored = map(json.loads, (folder / FILE_NAME).read_text().splitlines())
    return {run["instance"]: run for run in sorted(stored, key=lambda run: run["objective"])}


def keep_better(run: Run, path: Path) -> Run:
    """The solution that is stored at `path` afterwards."""
    if path.exists() and (stored := json.loads(path.read_text()))["objective"] > run["objective"]:
        run = stored
    solution = {key: value for key, value in run.items() if key in SOLUTION_KEYS}
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps(solution) + "\n")
    return solution


def row(solution: Run, known: BestKnown) -> list[object]:
    """A higher value is not called a record: some later results could not be read."""
    value = solution["objective"]
    verdict = "matches" if value >= known.threshold else "below"
    if known.is_passed_by(value):
        verdict = "above the best published value that we could check"
    figures = [f"{known.value}", f"{value:.6f}"]
    if known.total:
        figures = [f"{known.total:.0f}", f"{solution['total']:.0f}"]
    return [solution["instance"], *figures, solution["size"], verdict]


def main() -> None:
    """Run what is missing, and write the folder."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("results/records"), metavar="DIR")
    parser.add_argument("--seconds", type=int, default=200, help="the limit of a run")
    options, rows = parser.parse_args(), []
    for family in SETS:
        runs = search(family, options.out / "runs" / family.name.lower(), options.seconds)
        for entry in entries(family):
            path = options.out / "solutions" / f"{entry.name}.json"
            rows.append(row(keep_better(runs[entry.name], path), published_value(entry)))
    headers = ["Instance", "Published", "Ours", "Size", ""]
    table = tabulate(rows, headers, "github", disable_numparse=True)
    (options.out / "README.md").write_text(f"{INTRODUCTION}{table}\n")
    print(table)


if __name__ == "__main__":
    main()
