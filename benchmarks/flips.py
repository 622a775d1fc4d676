"""Cost of a flip by n and beside the peer, threads, and how closely a time limit is kept.

python -m benchmarks.flips [--peer BINARY]
"""

import argparse
import math
import time
from pathlib import Path
from statistics import median

import mmdp
from benchmarks.attempts import run_peer
from benchmarks.tables import print_table
from mmdp.catalog.generator import generate
from mmdp.methods.registry import METHODS

SIZES = (500, 3000, 5000, 20_000)
COMPARED_SIZES = (500, 3000, 5000)
SEEDS = (101, 102, 103)
SECONDS = 1


def microseconds(instance: mmdp.Instance, method: str, seed: int) -> float:
    """The whole run's CPU time, set-up included, over its flips."""
    result = mmdp.solve(instance, method, seed=seed, time_limit=max(SECONDS, instance.n / 3000))
    return 1e6 * result.cpu_seconds / result.iterations


def peer_microseconds(binary: Path, instance: mmdp.Instance, seed: int) -> float:
    """The time of the peer's tabu loop alone, over its flips."""
    printed = run_peer(binary, instance, seed, SECONDS)
    return 1e6 * printed["flip_seconds"] / printed["flips"]


def flip_costs(n: int, peer: Path | None) -> dict[str, object]:
    """Medians over the seeds. The programs take turns, so that all see the same machine."""
    instance = generate("I", n, 101)
    costs = {
        "tabu µs": lambda seed: microseconds(instance, "tabu", seed),
        "memetic µs": lambda seed: microseconds(instance, "memetic", seed),
    }
    if n in COMPARED_SIZES:
        floats = mmdp.read(instance.distances() * math.pi)
        costs["float64 tabu µs"] = lambda seed: microseconds(floats, "tabu", seed)
    if n in COMPARED_SIZES and peer:
        costs["peer µs"] = lambda seed: peer_microseconds(peer, instance, seed)
    rounds = [{name: cost(seed) for name, cost in costs.items()} for seed in SEEDS]
    row = {name: median(costs_of_seed[name] for costs_of_seed in rounds) for name in costs}
    if "peer µs" in row:
        row["peer / tabu"] = row["peer µs"] / row["tabu µs"]
        row["peer / float64"] = row["peer µs"] / row["float64 tabu µs"]
    return {"n": n, **row}


def thread_gain(instance: mmdp.Instance, method: str) -> dict[str, object]:
    """Flips in the same time on the wall clock."""

    def flips(seed: int, threads: int) -> int:
        return mmdp.solve(instance, method, seed=seed, time_limit=3, threads=threads).iterations

    gain = median(flips(seed, 2) / flips(seed, 1) for seed in SEEDS)
    return {"method": method, "n": instance.n, "flips of 2 threads / of 1": gain}


def overshoot(instance: mmdp.Instance, method: str) -> dict[str, object]:
    """How long after its limit `mmdp.solve` returns, rescoring included."""
    mmdp.solve(instance, method, time_limit=0.001)
    late = []
    for limit in (0.01, 0.1, 0.3, 1.0):
        start = time.perf_counter()
        mmdp.solve(instance, method, time_limit=limit)
        late.append(time.perf_counter() - start - limit)
    return {"method": method, "n": instance.n, "worst overshoot s": max(late)}


def main() -> None:
    """Print three tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", type=Path, metavar="BINARY")
    peer = parser.parse_args().peer
    print_table([flip_costs(n, peer) for n in SIZES])
    large = mmdp.read("MDPI1_5000")
    print_table([thread_gain(large, method) for method in ("tabu", "memetic")])
    print_table([overshoot(large, method) for method in METHODS])


if __name__ == "__main__":
    main()
