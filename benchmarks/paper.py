"""CPU time of the paper's methods at n = 500: `python -m benchmarks.paper`."""

from statistics import mean

import mmdp
from benchmarks.tables import print_table
from mmdp.catalog.sets import resolve_set

METHODS = ("cdes", "vnd", "bvns", "gvns", "grasp-pr")
SEEDS = range(101, 106)


def main() -> None:
    """Run each method with its defaults on the paper's 20 instances of that size."""
    chosen = resolve_set("paper-final")
    instances = [mmdp.read(name) for name in chosen.names if name.endswith("_500")]
    print(f"n = 500 of {chosen.description}; {len(SEEDS)} seeds\n")
    rows = []
    for method in METHODS:
        results = [mmdp.solve(i, method, seed=seed) for i in instances for seed in SEEDS]
        rows.append({"method": method, "mean CPU s": mean(r.cpu_seconds for r in results)})
    print_table(rows)


if __name__ == "__main__":
    main()
