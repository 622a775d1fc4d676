"""Runs Lai and Hao's C++ solver, given the path of its binary. See docs/performance.md."""

import os
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from mmdp.core.instance import Instance
from mmdp.formats.writer import write_instance


class PeerRun(NamedTuple):
    """`flip_microseconds` is None unless the binary counts its flips."""

    value: float
    seconds: float
    flip_microseconds: float | None


def run_peer(
    binary: Path, instance: Instance, seconds: int, seed: int, target: float | None = None
) -> PeerRun:
    """One run. Its times leave out reading the file."""
    with TemporaryDirectory() as folder:
        file = Path(folder, "instance.txt")
        write_instance(instance, file)
        done = subprocess.run(
            [binary.resolve(), file, str(seconds), str(seed)],
            env=os.environ | ({} if target is None else {"PEER_TARGET": str(target)}),
            capture_output=True,
            text=True,
            check=False,  # it exits with 1 on success
        )
    fields = {key: float(x) for key, x in re.findall(r"(\w+)=(-?\d+\.?\d*)\s", done.stdout + " ")}
    if "value" not in fields:
        sys.exit(f"{binary} printed no value: {done.stdout}{done.stderr}")
    if "flips" not in fields:
        print("note: the peer's own time to best can overstate; see docs/performance.md")
        return PeerRun(fields["value"], fields["ttb"], None)
    microseconds = 1e6 * fields["flip_seconds"] / fields["flips"]
    return PeerRun(fields["value"], fields["seconds"], microseconds)
