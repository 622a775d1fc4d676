"""Time and peak memory of reading a file, as a whole process: `python -m benchmarks.reading`."""

import sys
import tempfile
from pathlib import Path
from typing import Any

from tabulate import tabulate

from benchmarks.processes import run_python

CASES = [
    (500, ".txt"),
    (1250, ".txt"),
    (2500, ".txt"),
    (5000, ".txt"),
    (5000, ".txt.gz"),
    (5000, ".csv"),
    (5000, ".mtx"),
    (5000, ".npy"),
]
TARGET_CASE, TARGET_SECONDS, TARGET_MB = (5000, ".txt"), 4, 600
REPETITIONS = 3

# Both run in processes of their own: a child's peak memory starts from its parent's.
WRITE = """
import sys
from mmdp.catalog.generator import generate
from mmdp.formats.writer import write_instance
instance = generate("I", int(sys.argv[2]), 1)
write_instance(instance, sys.argv[1])
print(instance.fingerprint)
"""
READ = "import sys, mmdp; print(mmdp.read(sys.argv[1]).fingerprint)"


def measure(n: int, extension: str) -> dict[str, Any]:
    """Write one instance and read it back. The time is the median of the repetitions."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"instance{extension}")
        fingerprint, writing, _ = run_python("-c", WRITE, path, n)
        runs = [run_python("-c", READ, path) for _ in range(REPETITIONS)]
        printed, seconds, memory = zip(*runs, strict=True)
        if set(printed) != {fingerprint}:
            sys.exit(f"{path.name} was misread")
        pairs, reading = n * (n - 1) // 2, sorted(seconds)[REPETITIONS // 2]
        return {
            "file": extension,
            "n": n,
            "pairs": pairs,
            "size MB": path.stat().st_size / 1e6,
            "write s": writing,
            "read s": reading,
            "peak MB": max(memory),
            "ns a pair": reading / pairs * 1e9,
            "bytes a pair": max(memory) * 1e6 / pairs,
        }


def main() -> None:
    """Print the table, and fail if the target is missed."""
    rows = {case: measure(*case) for case in CASES}
    print(tabulate(rows.values(), "keys", "github", floatfmt=".2f", intfmt=","))
    target = rows[TARGET_CASE]
    met = target["read s"] <= TARGET_SECONDS and target["peak MB"] <= TARGET_MB
    goal = f"12.5 million lines in {TARGET_SECONDS} s and {TARGET_MB} MB"
    print(f"\n{goal}: {'met' if met else 'MISSED'}")
    sys.exit(not met)


if __name__ == "__main__":
    main()
