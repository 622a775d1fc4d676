"""Times a whole process, start-up included."""

import os
import subprocess
import sys
import time
from typing import NamedTuple


class Finished(NamedTuple):
    """What a process printed, its seconds on the wall clock, and its peak memory."""

    printed: str
    seconds: float
    peak_mb: float


def run_python(*arguments: object) -> Finished:
    """Run this interpreter. A child's peak memory starts from its parent's, so stay small."""
    command = [sys.executable, *map(str, arguments)]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        printed = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    unit = 1 if sys.platform == "darwin" else 1024
    return Finished(printed, time.perf_counter() - start, usage.ru_maxrss * unit / 1e6)


def run_mmdp(*arguments: object) -> Finished:
    """Run an mmdp command."""
    return run_python("-m", "mmdp", *arguments)
