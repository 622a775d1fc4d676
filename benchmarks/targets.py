"""Time to the best known value, alone and beside the peer.

python -m benchmarks.targets [--originals DIR] [--peer BINARY] [--plot FILE]
"""

import argparse
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median

from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

import mmdp
from benchmarks.peer import run_peer
from benchmarks.tables import print_table
from mmdp.catalog.best_known import find_best_known
from mmdp.catalog.sets import resolve_set

FIRST_SEED = 101  # memetic was not tuned on seeds from 101 to 999
LARGE_SETS = {"lai-hao-3000": (3, 30), "lai-hao-5000": (1, 60)}  # seeds, and seconds a run
ORIGINALS_SEEDS = 20
# Chosen before any was timed against the peer: the first three of each type.
COMPARED = [f"MDP{kind}{number}_3000" for kind in ("I", "II") for number in (1, 2, 3)]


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


def large_set(name: str) -> dict[str, list[Attempt]]:
    """Print and return the attempts on each instance of the set."""
    seeds, seconds = LARGE_SETS[name]
    attempts = {}
    for instance in map(mmdp.read, resolve_set(name).names):
        attempts[instance.name] = [attempt(instance, FIRST_SEED + k, seconds) for k in range(seeds)]
    print_table({"instance": key, "s": ", ".join(map(str, runs))} for key, runs in attempts.items())
    runs = [run for runs in attempts.values() for run in runs]
    reached = f"{sum(run.reached for run in runs)} of {len(runs)} runs within {seconds} s"
    print(f"{name}: {reached}; median {median(run.seconds for run in runs):.2f} s\n")
    return attempts


def peer_attempt(binary: Path, name: str, seconds: int) -> Attempt:
    """Run the peer until the target or the limit."""
    instance = mmdp.read(name)
    run = run_peer(binary, instance, seconds, FIRST_SEED, target_of(instance))
    reached = run.value >= target_of(instance)
    return Attempt(run.value, reached, min(run.seconds, seconds) if reached else seconds)


def compare(ours: dict[str, float], theirs: dict[str, Attempt]) -> None:
    """Print both times, and the geometric mean of their ratios."""
    ratios = {name: theirs[name].seconds / ours[name] for name in ours}
    print_table(
        {"instance": name, "mmdp s": ours[name], "peer s": str(theirs[name]), "ratio": ratios[name]}
        for name in ours
    )
    print(f"geometric mean of the ratios: {geometric_mean(ratios.values()):.1f}\n")


def plot(ours: dict[str, float], theirs: dict[str, Attempt], path: Path) -> None:
    """Draw both programs' times on a logarithmic axis."""
    figure = Figure(figsize=(7.5, 3), layout="constrained")
    axes = figure.subplots()
    names, peer_seconds = list(ours), [run.seconds for run in theirs.values()]
    axes.hlines(names, list(ours.values()), peer_seconds, color="0.8", zorder=1)
    axes.scatter(list(ours.values()), names, color="C0", label="mmdp")
    for reached, marker, label in (
        (True, "s", "Lai and Hao's C++"),
        (False, ">", "C++, timed out"),
    ):
        if runs := {name: run for name, run in theirs.items() if run.reached == reached}:
            seconds = [run.seconds for run in runs.values()]
            axes.scatter(seconds, list(runs), color="C1", marker=marker, label=label)
    axes.set(xscale="log", xlabel="Seconds to the best known value, on one core")
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.spines[["top", "right"]].set_visible(False)
    axes.invert_yaxis()
    figure.legend(loc="outside upper right", ncols=3, frameon=False)
    figure.savefig(path, dpi=130)


def main() -> None:
    """Print a table for each part."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--originals", type=Path, metavar="DIR", help="Martí and Sandoya's files")
    parser.add_argument("--peer", type=Path, metavar="BINARY")
    parser.add_argument("--peer-seconds", type=int, default=300)
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the comparison")
    options = parser.parse_args()
    if options.originals:
        files = [file for n in (150, 500) for file in sorted(options.originals.glob(f"*_{n}.txt"))]
        print_table(map(with_defaults, files))
    attempts = {key: runs for name in LARGE_SETS for key, runs in large_set(name).items()}
    if options.peer:
        ours = {name: geometric_mean(run.seconds for run in attempts[name]) for name in COMPARED}
        theirs = {name: peer_attempt(options.peer, name, options.peer_seconds) for name in COMPARED}
        compare(ours, theirs)
        if options.plot:
            plot(ours, theirs, options.plot)


if __name__ == "__main__":
    main()
