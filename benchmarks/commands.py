"""Time and peak memory of whole commands: `python -m benchmarks.commands [FILE]`.

FILE has n = 500, and is a stand-in by default.
"""

import os
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.processes import Finished, run_mmdp, run_python
from benchmarks.tables import print_table

REPETITIONS = 5
HUGE = """
import mmdp
from mmdp.catalog.generator import generate
mmdp.solve(generate("I", 20_000, 1), time_limit=10)
"""


def row(name: str, runs: list[Finished]) -> dict[str, object]:
    """The median time and the highest memory."""
    return {
        "command": name,
        "seconds": median(run.seconds for run in runs),
        "peak MB": round(max(run.peak_mb for run in runs)),
    }


def main() -> None:
    """Start with an empty compiler cache, so that the first runs are a new user's."""
    with TemporaryDirectory() as folder:
        os.environ["NUMBA_CACHE_DIR"] = folder
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
        file = Path(sys.argv[1] if sys.argv[1:] else f"{folder}/standin.txt")
        if not sys.argv[1:]:
            run_mmdp("instances", "export", "standin-I1_500", "--out", file)
        first = [["solve", file, "--method", "bvns"], ["solve", file]]
        warm = [["--help"], *first, ["solve", "MDPI1_3000", "--time-limit", "1ms"]]
        once = [["solve", "MDPI1_3000"], ["solve", "MDPI1_5000"]]

        def measure(command: list, times: int, note: str = "") -> dict[str, object]:
            name = " ".join(map(str, command)).replace(str(file), file.name)
            return row(name + note, [run_mmdp(*command) for _ in range(times)])

        rows = [measure(command, 1, " (first time)") for command in first]
        rows += [measure(command, REPETITIONS) for command in warm]
        rows += [measure(command, 1) for command in once]
        rows.append(row("generate n = 20,000 and solve for 10 s", [run_python("-c", HUGE)]))
    print_table(rows)


if __name__ == "__main__":
    main()
