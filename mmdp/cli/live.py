"""The line that shows a long search's best value, size and time."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.live import Live
from rich.text import Text

from mmdp.cli.console import err, number

_QUIET_SECONDS = 0.5  # a quick search shows nothing


@contextmanager
def showing_best() -> Iterator[Callable[[float, int], None]]:
    """Yield a function that takes each better value and size. Shows nothing off a terminal."""
    best, started = "", 0.0

    def update(value: float, size: int) -> None:
        nonlocal best, started
        best = f"best {number(value)}   size {size:,}"
        started = started or time.monotonic()

    def line() -> Text:
        seconds = time.monotonic() - started
        if not best or seconds < _QUIET_SECONDS:
            return Text()
        return Text.assemble((best, "bold"), f"   {seconds:.1f} s   ", ("Ctrl-C stops", "dim"))

    if not err.is_terminal:
        yield update
        return
    with Live(console=err, get_renderable=line, transient=True, redirect_stdout=False):
        yield update
