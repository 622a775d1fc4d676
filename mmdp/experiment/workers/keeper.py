"""The parent of one worker process. It sees to it that nothing which a run starts is left behind.

A killed experiment cannot clean up, and nor can a worker that crashed or is stuck in users' code.
So this small process outlives both, and then ends all its descendants.
"""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress

import psutil

from mmdp.methods.plugins.processes import adopt_orphans, end_descendants


def python_command(module: str, *arguments: object) -> list[str]:
    """A command that calls `main(*arguments)` of this module, with our own search path."""
    call = f"from {module} import main; main(*{arguments!a})"
    path = [str(entry) for entry in sys.path if isinstance(entry, str)]  # imports skip the others
    return [sys.executable, "-u", "-c", f"import sys; sys.path[:] = {path!a}; {call}"]


def main(owner: int, scratch: str) -> None:
    """Run a worker until it ends, the process `owner` ends, or SIGTERM comes."""

    def is_owned() -> bool:
        return psutil.pid_exists(owner) if sys.platform == "win32" else os.getppid() == owner

    signals: list[int] = []
    signal.signal(signal.SIGTERM, lambda number, _: signals.append(number))
    adopt_orphans()
    worker = subprocess.Popen(python_command("mmdp.experiment.workers.serve", scratch))
    while worker.poll() is None and is_owned() and not signals:
        with suppress(subprocess.TimeoutExpired):
            worker.wait(0.1)
    status = worker.poll() or 0
    end_descendants()
    if not is_owned():
        shutil.rmtree(scratch, ignore_errors=True)
    sys.exit(status if status >= 0 else 128 - status)  # as a shell shows a signal
