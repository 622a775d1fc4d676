"""What the experiment runner adds to each run, and how long a large report takes.

Run as `python -m benchmarks.experiments`. Both figures time the whole command.
"""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from tabulate import tabulate

from benchmarks.processes import run_mmdp
from mmdp.catalog.generator import generate
from mmdp.experiment.store.manifest import read_manifest, write_manifest
from mmdp.experiment.store.runs import FILE_NAME, read_runs
from mmdp.formats.writer import write_instance

TINY_RUNS = 10_000
STORED_RUNS = 100_000


def overhead(folder: Path) -> tuple[int, float]:
    """Milliseconds a run outside the search: start-up, worker, storing and report."""
    for seed in range(10):
        write_instance(generate("I", 10, seed), folder / f"tiny{seed}.txt")
    config = folder / "tiny.yaml"
    grid = "instances: tiny*.txt\nmethods: {method: bvns, k_max: [2, 3]}\nrepetitions: "
    config.write_text(f"{grid}1")
    run_mmdp("experiment", config, "--out", folder / "warm-up")
    config.write_text(f"{grid}{TINY_RUNS // 20}")
    seconds = run_mmdp("experiment", config, "--out", folder / "tiny", "--jobs", 1).seconds
    searches = [run.cpu_seconds for run in read_runs(folder / "tiny", print)]
    return len(searches), 1000 * (seconds - sum(searches)) / len(searches)


def large_report(folder: Path) -> tuple[int, float]:
    """Seconds to report on one repetition of Table 1, with its runs stored many times over."""
    config, out = folder / "large.yaml", folder / "large"
    methods = "[grasp-pr, {method: bvns, k_max: [5, 10, 20, 50]}]"
    config.write_text(f"instances: paper-preliminary\nmethods: {methods}")
    run_mmdp("experiment", config, "--out", out)
    records = [json.loads(line) for line in (out / FILE_NAME).read_text().splitlines()]
    repetitions = -(-STORED_RUNS // len(records))
    write_manifest(out, read_manifest(out).model_copy(update={"repetitions": repetitions}))
    with (out / FILE_NAME).open("w") as file:
        for repetition in range(1, repetitions + 1):
            file.writelines(json.dumps(r | {"repetition": repetition}) + "\n" for r in records)
    return repetitions * len(records), run_mmdp("report", out).seconds


def main() -> None:
    """Print one table."""
    with TemporaryDirectory() as folder:
        tiny, milliseconds = overhead(Path(folder))
        stored, seconds = large_report(Path(folder))
    rows = [
        [f"Overhead a run, over {tiny:,} runs at n = 10", f"{milliseconds:.2f} ms", "3 ms"],
        [f"Report on {stored:,} stored runs", f"{seconds:.1f} s", "60 s"],
    ]
    print(tabulate(rows, ["Experiments", "Measured", "Goal: at most"], "github"))


if __name__ == "__main__":
    main()
