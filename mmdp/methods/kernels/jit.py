"""The decorators that compile kernels, and a hook for telling the user about it."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

COMPILING_NOTICE = (
    "compiling the search for this machine; this takes some seconds, the first time only"
)

# Entries are finite and zeros' signs do not matter, which lets minima and maxima vectorise.
# Sums keep their order, so float results do not depend on the processor.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"nnan", "nsz"}}

# Numba's cache notices an edit to a kernel's own file only, not to the files it calls into.
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_SOURCES_DIGEST = hashlib.sha256(_SOURCES).hexdigest()[:8]


class _QuickCache(FunctionCache):
    """Loads machine code without the compiler's tables, which take over half a second to set up."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(AttributeError, OSError):  # private to Numba, so its own way stands by
            rtsys.initialize(context)
            if loaded := self._load_overload(signature, context):
                return loaded
        return super().load_overload(signature, context)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first call, without the GIL, and cache on disk where a folder is writable."""
    function.__qualname__ += f"_{_SOURCES_DIGEST}"  # names the cache file
    dispatcher: Any = numba.njit(no_cfunc_wrapper=True, **_OPTIONS)(function)
    with suppress(RuntimeError):  # nowhere to write: compile in every process instead
        dispatcher._cache = _QuickCache(function)
    return dispatcher


def inner(function: Callable[..., Any]) -> Callable[..., Any]:
    """A part of a kernel. It cannot allocate, so it pays for no reference counting."""
    return numba.njit(
        _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True, **_OPTIONS
    )(function)


class _FirstCompilation(event.Listener):
    def __init__(self, callback: Callable[[], None]) -> None:
        self._pending = [callback]

    def on_start(self, _: object) -> None:
        if self._pending:
            self._pending.pop()()

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def on_compilation(callback: Callable[[], None]) -> Iterator[None]:
    """Call `callback` once, if a kernel has to be compiled rather than loaded from the cache."""
    with event.install_listener("numba:compile", _FirstCompilation(callback)):
        yield
