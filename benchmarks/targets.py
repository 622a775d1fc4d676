"""Time to the best known value: `python -m benchmarks.targets [--originals DIR]`."""

import argparse
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import mmdp
from benchmarks.tables import print_table
from mmdp.catalog.best_known import find_best_known
from mmdp.catalog.sets import resolve_set

FIRST_SEED = 101  # memetic was not tuned on seeds from 101 to 999
LARGE_SETS = {"lai-hao-3000": (3, 30), "lai-hao-5000": (3, 60)}  # seeds, and seconds a run
ORIGINALS_SEEDS = 20


@dataclass(frozen=True)
class Attempt:
    """One run. A miss counts as its time limit."""

    value: float
    reached: bool
    seconds: float

    def __str__(self) -> str:
        return f"{self.seconds:.3g}" if self.reached else f"missed ({self.value:.4f})"


def target_of(instance: mmdp.Instance) -> float:
    """The least value that matches the published one."""
    known = find_best_known(instance)
    if known is None:
        raise SystemExit(f"{instance.name} has no best known value")
    return known.threshold


def attempt(instance: mmdp.Instance, seed: int, seconds: float) -> Attempt:
    """Run memetic until the target or the limit."""
    result = mmdp.solve(instance, seed=seed, time_limit=seconds, target=target_of(instance))
    reached = result.stop_reason == "target"
    return Attempt(result.objective, reached, result.time_to_best if reached else seconds)


def with_defaults(file: Path) -> dict[str, object]:
    """Runs with no limit and no target."""
    instance = mmdp.read(file)
    results = [mmdp.solve(instance, seed=FIRST_SEED + k) for k in range(ORIGINALS_SEEDS)]
    return {
        "instance": instance.name,
        "reached": f"{sum(r.objective >= target_of(instance) for r in results)}/{len(results)}",
        "median s to best": median(r.time_to_best for r in results),
        "median s of search": median(r.cpu_seconds for r in results),
    }


def large_set(name: str) -> None:
    """Print the attempts on each instance of the set."""
    seeds, seconds = LARGE_SETS[name]
    attempts = {}
    for instance in map(mmdp.read, resolve_set(name).names):
        attempts[instance.name] = [attempt(instance, FIRST_SEED + k, seconds) for k in range(seeds)]
    print_table({"instance": key, "s": ", ".join(map(str, runs))} for key, runs in attempts.items())
    runs = [run for runs in attempts.values() for run in runs]
    reached = f"{sum(run.reached for run in runs)} of {len(runs)} runs within {seconds} s"
    print(f"{name}: {reached}; median {median(run.seconds for run in runs):.2f} s\n")


def main() -> None:
    """Print a table for each part."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--originals", type=Path, metavar="DIR", help="Martí and Sandoya's files")
    if folder := parser.parse_args().originals:
        files = [file for n in (150, 500) for file in sorted(folder.glob(f"*_{n}.txt"))]
        print_table(map(with_defaults, files))
    for name in LARGE_SETS:
        large_set(name)


if __name__ == "__main__":
    main()
