"""Time and peak memory of reading, as a whole process: `python -m benchmarks.reading [WORD]`.

With a word, only the cases whose names hold it are run. All of them take about five minutes.
"""

import sys
import tempfile
from pathlib import Path
from statistics import median_low
from typing import Any, NamedTuple

from tabulate import tabulate

from benchmarks.processes import run_python

# Each script runs in a process of its own: a child's peak memory starts from its parent's.
# One that writes a file prints a figure, which the one that reads it must print too.
_START = "import sys; path, n = sys.argv[1], int(sys.argv[2])\n"
TYPE_I = """
from mmdp.catalog.generator import generate
from mmdp.formats.writer import write_instance
instance = generate("I", n, 1)
write_instance(instance, path)
print(f"{instance.objective(range(50)):.6f}")
"""
FLOATS = """
import numpy as np, pandas as pd
d = np.triu(np.random.default_rng(101).normal(size=(n, n)), 1)
pd.DataFrame(d + d.T).to_csv(path)
print(f"{d[:50, :50].sum() / 50:.6f}")
"""
ITEMS = """
import numpy as np, pandas as pd
from scipy.spatial.distance import pdist
x = np.random.default_rng(101).normal(size=(n, {}))
pd.DataFrame(x).add_prefix("f").to_csv(path)
print(f"{{pdist(x[:10]).sum() / 10:.6f}}")
"""
_READ = "import mmdp; print(f'{{mmdp.read(path{}).objective(range({})):.6f}}')"
READ, READ_ITEMS = _READ.format("", 50), _READ.format(', features="euclidean"', 10)
PANDAS_ITEMS = """
import numpy as np, pandas as pd
x = pd.read_csv(path).iloc[:10, 1:].to_numpy()  # with index_col it would use no threads
print(f"{np.linalg.norm(x[:, None] - x, axis=2).sum() / 20:.6f}")
"""
PANDAS = """
import pandas as pd
print(f"{pd.read_csv(path, index_col=0).iloc[:50, :50].to_numpy().sum() / 100:.6f}")
"""


class Case(NamedTuple):
    """`target` is the most seconds and megabytes, where there is one."""

    name: str
    n: int
    extension: str
    write: str
    read: str = READ
    target: tuple[float, float] | None = None


CASES = [
    Case("triples", 500, ".txt", TYPE_I),
    Case("triples", 5000, ".txt", TYPE_I, target=(4, 600)),
    Case("triples, gzipped", 5000, ".txt.gz", TYPE_I),
    Case("matrix", 5000, ".csv", TYPE_I),
    Case("NumPy array", 5000, ".npy", TYPE_I),
    Case("17-digit floats", 3162, ".csv", FLOATS),
    Case("17-digit floats, by pandas.read_csv", 3162, ".csv", FLOATS, PANDAS),
    Case("items with 100 features", 20_000, ".csv", ITEMS.format(100), READ_ITEMS),
    Case("items with 32 features", 10**6, ".csv", ITEMS.format(32), READ_ITEMS),
    Case("items with 32 features, by pandas", 10**6, ".csv", ITEMS.format(32), PANDAS_ITEMS),
    Case("items with 30,000 features", 12, ".csv", ITEMS.format(30_000), READ_ITEMS, (2, 1500)),
]
REPETITIONS = 3


def measure(case: Case) -> dict[str, Any]:
    """Write the file and read it back. The time is the median of the repetitions."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"instance{case.extension}")
        expected, _, _ = run_python("-c", _START + case.write, path, case.n)
        runs = [run_python("-c", _START + case.read, path, case.n) for _ in range(REPETITIONS)]
        megabytes = path.stat().st_size / 1e6
    printed, times, peaks = zip(*runs, strict=True)
    if set(printed) != {expected}:
        sys.exit(f"{case.name} was misread")
    seconds, peak, verdict = median_low(times), max(peaks), ""
    if case.target:
        is_met = seconds <= case.target[0] and peak <= case.target[1]
        verdict = "{} s, {:,} MB: ".format(*case.target) + ("met" if is_met else "MISSED")
    return {
        "file": case.name,
        "elements": case.n,
        "size MB": round(megabytes),
        "seconds": seconds,
        "peak MB": round(peak),
        "target": verdict,
    }


def main() -> None:
    """Print the table, and fail if a target is missed."""
    rows = [measure(case) for case in CASES if "".join(sys.argv[1:]) in case.name]
    print(tabulate(rows, "keys", "github", floatfmt=".2f", intfmt=","))
    sys.exit(any("MISSED" in row["target"] for row in rows))


if __name__ == "__main__":
    main()
