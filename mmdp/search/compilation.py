"""Tells the user that kernels are being compiled. Listening does not import Numba."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

# By the start of a module's name; the first that fits. Helpers that all of them share have none.
_PARTS = {
    "mmdp.methods.tabu": "tabu search",
    "mmdp.methods.memetic": "annealing",
    "mmdp.methods.exact": "the prover",
    "mmdp.methods.network.flow": "minimum cuts",
    "mmdp.methods.network.triangles": "the bound for signed networks",
    "mmdp.methods.network": "the search on networks",
    "mmdp.methods.vns": "the paper's methods",
    "mmdp.methods.spread": "the search for a spread sample",
    "mmdp.methods": "the search",
    "mmdp.core": "the distances between items",
    "mmdp.formats": "the distances between items",
}
_FIRST = "for this machine, which takes some seconds"
_REMEDY = "Set NUMBA_CACHE_DIR to a folder that can be written"


@dataclass(eq=False)
class Announcer:
    """Names each part whose compiling begins, and tells once if the result cannot be kept."""

    notify: Callable[[str], None]
    compiling: int = 0  # the functions that are being compiled now
    named: set[str] = field(default_factory=set)
    has_warned: bool = False

    def on_start(self, module: str, can_be_kept: Callable[[], bool]) -> None:
        self.compiling += 1
        part = next((name for start, name in _PARTS.items() if module.startswith(start)), None)
        if part is None or part in self.named or self.compiling > 1:
            return
        if self.named:
            self.notify(f"compiling {part}")
        elif can_be_kept():
            self.notify(f"compiling {part} {_FIRST}. Each part is compiled once, when first needed")
        else:
            self.notify(f"compiling {part} {_FIRST}")
            self.on_cache_failure("no cache folder is writable")
        self.named.add(part)

    def on_end(self) -> None:
        self.compiling -= 1

    def on_cache_failure(self, cause: str) -> None:
        if not self.has_warned:
            self.has_warned = True
            self.notify(f"the compiled search cannot be kept for the next run ({cause}). {_REMEDY}")


announcers: list[Announcer] = []  # `jit.py` and `cache.py` call these


@contextmanager
def announcing_compilation(notify: Callable[[str], None]) -> Iterator[Announcer]:
    """Give `notify` a notice if a kernel has to be compiled rather than loaded from the cache."""
    announcers.append(announcer := Announcer(notify))
    try:
        yield announcer
    finally:
        announcers.remove(announcer)
