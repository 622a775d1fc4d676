"""Time to the best known value beside the peer.

python -m benchmarks.race BINARY [--seconds 300] [--plot FILE]
"""

import argparse
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

import mmdp
from benchmarks.peer import run_peer
from benchmarks.tables import print_table
from benchmarks.targets import FIRST_SEED, Attempt, attempt, target_of

# Chosen before any was timed against the peer: the first three of each type.
INSTANCES = [f"MDP{kind}{number}_3000" for kind in ("I", "II") for number in (1, 2, 3)]
# Either program's time varies tenfold from seed to seed, so one seed says little.
SEEDS = range(FIRST_SEED, FIRST_SEED + 5)


class Race(NamedTuple):
    """Both programs' runs on one instance."""

    name: str
    ours: list[Attempt]
    theirs: list[Attempt]

    @property
    def ratio(self) -> float:
        """How many times longer the peer takes."""
        return typical(self.theirs) / typical(self.ours)


def typical(runs: list[Attempt]) -> float:
    """The geometric mean of the times."""
    return geometric_mean(run.seconds for run in runs)


def race(name: str, binary: Path, seconds: int) -> Race:
    """The programs take turns, so that both see the same machine."""
    instance, runs = mmdp.read(name), Race(name, [], [])
    target = target_of(instance)
    for seed in SEEDS:
        runs.ours.append(attempt(instance, seed, seconds))
        peer = run_peer(binary, instance, seconds, seed, target)
        reached = peer.value >= target
        taken = min(peer.seconds, seconds) if reached else seconds
        runs.theirs.append(Attempt(peer.value, reached, taken))
    return runs


def plot(races: list[Race], path: Path) -> None:
    """Draw every run, and each program's geometric mean, on a logarithmic axis."""
    figure = Figure(figsize=(7.5, 3.2), layout="constrained")
    axes = figure.subplots()
    names, ours, theirs = zip(*races, strict=True)
    for label, colour, marker, program in (
        ("mmdp", "C0", "o", ours),
        ("Lai and Hao's C++", "C1", "s", theirs),
    ):
        for name, runs in zip(names, program, strict=True):
            seconds = [run.seconds for run in runs]
            axes.scatter(seconds, [name] * len(runs), color=colour, marker="|", alpha=0.6)
        axes.scatter(list(map(typical, program)), names, 55, colour, marker=marker, label=label)
    axes.scatter([], [], color="0.4", marker="|", label="one run")
    axes.set(xscale="log", xlabel="Seconds to the best known value, on one core")
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color="0.92")
    axes.set_axisbelow(True)
    axes.invert_yaxis()
    figure.legend(loc="outside upper right", ncols=3, frameon=False)
    figure.savefig(path, dpi=130)


def main() -> None:
    """Print every run, and the geometric mean of the ratios."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--seconds", type=int, default=300, help="a run; a miss counts as this")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the comparison")
    options = parser.parse_args()
    races = [race(name, options.binary, options.seconds) for name in INSTANCES]
    print_table(
        {
            "instance": runs.name,
            "mmdp s": typical(runs.ours),
            "peer s": typical(runs.theirs),
            "ratio": runs.ratio,
            "mmdp's runs": ", ".join(map(str, runs.ours)),
            "peer's runs": ", ".join(map(str, runs.theirs)),
        }
        for runs in races
    )
    print(f"geometric mean of the ratios: {geometric_mean(runs.ratio for runs in races):.1f}\n")
    if options.plot:
        plot(races, options.plot)


if __name__ == "__main__":
    main()
