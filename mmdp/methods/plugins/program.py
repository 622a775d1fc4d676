"""Any program as a method. It prints `solution: 3 7 12`, and is stopped at the time limit.

This runs in an experiment's worker, which has no other children than the program.
"""

import os
import queue
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from typing import Any

from mmdp.core.errors import MmdpError
from mmdp.core.files import write_text
from mmdp.core.objectives.registry import MODULES
from mmdp.core.stopping import StopReason
from mmdp.methods.plugins.answers import constraint_values, submit, with_grace
from mmdp.methods.plugins.command import Command, fill
from mmdp.methods.plugins.printed import LONGEST_LINE, solutions
from mmdp.methods.plugins.processes import cpu_of_other_threads, descendants, end_descendants
from mmdp.search.method import Method
from mmdp.search.search import Search, Stopped

Printed = list[int] | MmdpError | None  # a solution, a fault in one, or the end of the output
_POLL_SECONDS = 0.02


def program_method(
    name: str, command: Command, options: Mapping[str, Any], instance_file: Path, scratch: Path
) -> Method:
    """The method that runs `command` on this file. `scratch` is a folder of its own."""

    def search(run: Search, _: Any) -> StopReason:
        with run.off_the_clock():
            words = fill(
                command.words, {**_supplied(run, command, instance_file, scratch), **options}
            )
            folder, others = command.working_folder(scratch), descendants()
            cpu_before = cpu_of_other_threads()
        try:
            return _run(run, words, folder, others)
        finally:
            with run.off_the_clock():
                end_descendants(spare=others)
                run.clock.other_threads_cpu = max(0, cpu_of_other_threads() - cpu_before)

    return Method(
        name,
        search,
        version=command.version,
        threaded=True,
        takes_constraints=True,
        takes_networks=True,
        objectives=tuple(MODULES),
    )


def _supplied(
    search: Search, command: Command, instance_file: Path, scratch: Path
) -> dict[str, Any]:
    asked = constraint_values(search.feasible, search.objective.name, first=1)
    if "group_by" in command.placeholders:  # as a word it could be too long for the system
        scratch.mkdir(parents=True, exist_ok=True)
        write_text(scratch / "groups.txt", "".join(f"{group}\n" for group in asked["group_by"]))
    return asked | {
        "group_by": scratch / "groups.txt",
        "quota": [f"{least}:{most}" for least, most in asked["quota"]],
        "instance": instance_file,
        "n": search.n,
        "time_limit": f"{search.limits.time_limit or 0:.12g}",
        "seed": search.seed,
        "threads": search.threads,
        "python": sys.executable,
    }


def _run(search: Search, words: list[str], folder: Path, others: list[Any]) -> StopReason:
    process, output = _start(words, folder)
    printed: queue.Queue[Printed] = queue.Queue(1000)
    threading.Thread(target=_read, args=(output, search.n, printed), daemon=True).start()
    deadline = with_grace(search.limits.time_limit)
    has_ended = False
    try:
        while not has_ended and (left := deadline - search.wall_seconds) > 0:
            try:
                item = printed.get(timeout=min(left, _POLL_SECONDS))
            except queue.Empty:
                if process.poll() is not None:  # what it left behind may hold its output open
                    end_descendants(spare=others)
                continue
            has_ended = item is None
            if item is not None and search.wall_seconds <= deadline:
                _submit(search, item)
        with suppress(subprocess.TimeoutExpired):
            process.wait(min(max(0, deadline - search.wall_seconds), 1e9))
    finally:
        status = process.poll()
        with search.off_the_clock():
            end_descendants(spare=others)
            with suppress(queue.Empty):
                while not has_ended:
                    has_ended = printed.get(timeout=1) is None
    if status:
        raise MmdpError(f"the program ended with status {status}")
    if not search.iterations:
        when = " within the time limit" if status is None else ""
        raise MmdpError(f"the program printed no line such as 'solution: 3 7 12'{when}")
    return StopReason.COMPLETED if status == 0 else StopReason.TIME_LIMIT


def _start(words: list[str], folder: Path) -> tuple[subprocess.Popen[bytes], int]:
    """Start the program on a terminal. On a pipe, C and Python would hold its lines back."""
    if sys.platform == "win32":
        ours, theirs = os.pipe()
    else:
        import tty

        ours, theirs = os.openpty()
        tty.setraw(theirs)
    program = words[0] if Path(words[0]).name == words[0] else str(folder / words[0])
    try:
        process = subprocess.Popen([program, *words[1:]], cwd=folder, stdout=theirs)
    except OSError as error:
        os.close(ours)
        os.close(theirs)
        raise MmdpError(f"'{words[0]}' cannot be run: {error.strerror}") from None
    threading.Thread(target=_close_when_read, args=(process, theirs), daemon=True).start()
    return process, ours


def _close_when_read(process: subprocess.Popen[bytes], theirs: int) -> None:
    """When the last holder closes a terminal's far end, macOS drops what has not been read."""
    if sys.platform != "win32":
        import termios

        process.wait()
        with suppress(termios.error):
            termios.tcdrain(theirs)
    os.close(theirs)


def _read(output: int, n: int, printed: queue.Queue[Printed]) -> None:
    """Queue the solutions. Other lines go on to the log, as does all that follows a fault."""
    lines, log = _lines(output), partial(os.write, 2)
    try:
        for numbers in solutions(lines, n, log):
            printed.put(numbers)
    except MmdpError as error:
        printed.put(error)
        for line in lines:
            log(line)
    finally:
        printed.put(None)


def _lines(output: int) -> Iterator[bytes]:
    unfinished = b""
    with closing(os.fdopen(output, "rb", buffering=0)) as stream, suppress(OSError):
        while chunk := stream.read(2**16):  # a terminal ends with an error
            lines = chunk.splitlines(keepends=True)
            lines[0] = unfinished + lines[0]
            is_whole = lines[-1].endswith((b"\n", b"\r")) or len(lines[-1]) > LONGEST_LINE
            unfinished = b"" if is_whole else lines.pop()
            yield from lines
    if unfinished:
        yield unfinished


def _submit(search: Search, item: list[int] | MmdpError) -> None:
    if isinstance(item, MmdpError):
        raise item
    try:
        submit(search, item, first=1)
    except Stopped as stopped:
        if stopped.reason is not StopReason.TIME_LIMIT:  # it has until the grace is over
            raise
