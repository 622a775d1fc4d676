"""The largest smallest distance among points in the plane, beside Contardo's values.

python -m benchmarks.dispersion FOLDER [--records DIR]

FOLDER holds TSPLIB's files. The values and Gurobi's seconds are from Contardo, "Decremental
clustering for the solution of p-dispersion problems to proven optimality" (`trunk/paper` in
github.com/claud10cv/pDispersion). With --records, it searches the cases that he left open instead.
"""

import argparse
import csv
import json
import math
from pathlib import Path
from statistics import median
from typing import NamedTuple

from tabulate import tabulate

import mmdp
from benchmarks.attempts import FIRST_SEED
from benchmarks.processes import run_mmdp
from benchmarks.records import keep_better
from benchmarks.tables import print_table

PUBLISHED = Path(__file__).with_name("max-min-published.csv")
LIMIT, PROOF_LIMIT, PROVEN_SIZES = 60, 30, (5, 10)
INTRODUCTION = """\
# Best samples of the open p-dispersion cases

These are the samples with the largest smallest distance that mmdp has found for the cases that
Contardo left open. Anyone who has the points can check one, with none of the search code:

```sh
mmdp verify d15112.tsp results/records/samples/d15112-20.json
```

`make records POINTS=DIR` runs the default method on each for a minute, and keeps the better of that
solution and the stored one. [Performance](../../../docs/performance.md#varied-samples) has the
sources of the points and of the published bounds. The table rounds our distances as he does: to the
nearest whole number, or up for `pla85900`.

"""


class Case(NamedTuple):
    """A published case. It is open if `lower` is below `upper`."""

    path: Path
    size: int
    lower: int
    upper: int

    @property
    def rounds_up(self) -> bool:
        """Whether the file asks for that."""
        return "CEIL_2D" in self.path.read_text()[:2000]

    @property
    def target(self) -> float:
        """The least distance that is rounded to `lower`."""
        return math.nextafter(self.lower - 1, math.inf) if self.rounds_up else self.lower - 0.5

    def rounded(self, distance: float) -> int:
        """As the published values are."""
        return math.ceil(distance) if self.rounds_up else math.floor(distance + 0.5)

    def solve(self, *options: object) -> dict:
        """The result of a whole command, with its seconds as `whole`."""
        task = "--objective", "min", "--size", self.size, "--seed", FIRST_SEED
        run = run_mmdp("solve", self.path, *task, "--json", *options)
        return json.loads(run.printed) | {"whole": run.seconds}


def cases(folder: Path) -> list[Case]:
    """In the order of the published table."""
    with PUBLISHED.open() as file:
        rows = list(csv.DictReader(file))
    numbers = "size", "lower", "upper"
    return [Case(folder / f"{r['instance']}.tsp", *(int(r[k]) for k in numbers)) for r in rows]


def measure(case: Case) -> dict[str, object]:
    """With default settings; then, if that falls short, towards the value; and by `exact`."""
    default = reaching = case.solve()
    if case.rounded(default["objective"]) < case.lower:
        reaching = case.solve("--time-limit", LIMIT, "--target", case.target)
    elif default["time_to_best"] > 0.1:  # it may have gained since, by less than the rounding
        reaching = case.solve("--target", case.target)
    row = {
        "case": f"{case.path.stem}-{case.size}",
        "default s": default["whole"],
        "short %": 100 * max(1 - case.rounded(default["objective"]) / case.lower, 0.0),
        "reached s": reaching["time_to_best"] if reaching["objective"] >= case.target else math.inf,
    }
    if case.size in PROVEN_SIZES:
        is_done = default["optimal"]
        exact = default if is_done else case.solve("--method", "exact", "--time-limit", PROOF_LIMIT)
        row["proven s"] = exact["whole"] if exact["optimal"] else math.inf
        row["bound %"] = 100 * (exact["upper_bound"] / exact["objective"] - 1)
    return row


def write_records(open_cases: list[Case], out: Path) -> None:
    """A stored solution gives way only to one that is at least as good."""
    rows = []
    for case in open_cases:
        name = f"{case.path.stem}-{case.size}"
        solution = keep_better(case.solve("--time-limit", LIMIT), out / f"{name}.json")
        value = case.rounded(mmdp.verify(case.path, out / f"{name}.json").objective)
        verdict = "matches" if value == case.lower else "below"
        if value > case.lower:
            verdict = "above the best published value that we could check"
            verdict += ", and at its upper bound" * (value == case.upper)
        rows.append([case.path.stem, solution["size"], case.lower, case.upper, value, verdict])
    headers = ["Points", "Size", "Published", "Its upper bound", "Ours", ""]
    table = tabulate(rows, headers, "github", disable_numparse=True)
    (out / "README.md").write_text(f"{INTRODUCTION}{table}\n")
    print(table)


def main() -> None:
    """Print a row for each proven case, and the median time to its value."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--records", type=Path, metavar="DIR")
    options = parser.parse_args()
    published = cases(options.folder)
    if options.records:
        return write_records([x for x in published if x.lower < x.upper], options.records)
    published[0].solve("--method", "exact")  # compiles
    rows = [measure(x) for x in published if x.lower == x.upper]
    print_table(rows)
    times = [float(str(row["reached s"])) for row in rows]
    reached = f"{sum(time <= LIMIT for time in times)} of {len(times)}"
    return print_table([{"reached": reached, "median s": median(times), "slowest s": max(times)}])


if __name__ == "__main__":
    main()
