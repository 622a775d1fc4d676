"""Small experiments for tests, run in this process or as a real command."""

import json
import subprocess
import sys
import textwrap
import time
from contextlib import contextmanager
from itertools import combinations

import numpy as np
import psutil

from mmdp.experiment.execution import execute
from mmdp.experiment.plan.plan import make_plan

MMDP = [sys.executable, "-c", "from mmdp.cli.app import main; main()"]

# From its fourth call on, waits while the file `gate` exists, so that a test can strike mid-run.
# The file `at-once` makes it wait from the first call. It starts a process that it never ends.
GATED_METHOD = """
import os, pathlib, subprocess, time

calls = 0

def search(distances, rng, signals):
    global calls
    calls += 1
    gate, waiting = pathlib.Path(signals, "gate"), pathlib.Path(signals, f"{os.getpid()}.waiting")
    if (calls >= 4 or pathlib.Path(signals, "at-once").exists()) and gate.exists():
        subprocess.Popen(["sleep", "600"], start_new_session=True)
        waiting.touch()
        while gate.exists():
            time.sleep(0.02)
        waiting.unlink()
    return rng.permutation(len(distances))[:4]
"""


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(textwrap.dedent(text), encoding="utf-8")
    return path


def write_instance(path, seed, n=12, labels=None):
    labels = labels or range(1, n + 1)
    rng = np.random.default_rng(seed)
    lines = [f"{i} {j} {rng.integers(-999, 1000) / 100}\n" for i, j in combinations(labels, 2)]
    return write(path, "".join(lines))


def gated_experiment(folder):
    """A config of 2 instances × 2 rows × 6 repetitions, with its gate shut."""
    write_instance(folder / "a.txt", 1, n=30)
    write_instance(folder / "b.txt", 2, n=30)
    write(folder / "gated.py", GATED_METHOD)
    write(folder / "gate", "")
    config = f"""
        instances: [a.txt, b.txt]
        repetitions: 6
        methods:
          - {{method: bvns, k_max: 3}}
          - {{method: "gated:search", label: gated, signals: '{folder}'}}
    """
    return write(folder / "gated.yaml", config)


def waiting_workers(folder, count):
    """The processes that stand at the gate, once there are `count` of them."""
    wait_until(lambda: len(list(folder.glob("*.waiting"))) >= count)
    return [psutil.Process(int(file.stem)) for file in folder.glob("*.waiting")]


def plan_of(config, instances=()):
    return make_plan(config, instances, lambda _: None)


def run(config, out, jobs=1, scheduler=None, notify=lambda _: None):
    """Execute a config without reporting on it."""
    out.mkdir(exist_ok=True)
    return execute(
        plan_of(config),
        out,
        jobs=jobs,
        scheduler=scheduler,
        notify=notify,
        on_progress=lambda _: None,
    )


def records(folder):
    return [json.loads(line) for line in (folder / "runs.jsonl").read_text().splitlines()]


def answers(folder):
    """The stored runs in a fixed order, without their times."""
    keys = ("setup", "repetition", "seed", "objective", "selected", "iterations")
    return sorted([record[key] for key in keys] for record in records(folder))


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def started(*command, **options):
    """A process in a group of its own, which is killed at the end."""
    process = subprocess.Popen([*map(str, command)], text=True, start_new_session=True, **options)
    with process:
        try:
            yield process
        finally:
            process.kill()
