"""The decorators that compile kernels, and a hook for telling the user about it.

Compiled code sees neither Ctrl-C nor the clock, so each call of a kernel does a bounded slice of
work.
"""

from collections.abc import Callable
from typing import Any

import numba
from numba.core import event
from numba.core.types.misc import unliteral

from mmdp.core.errors import MmdpError
from mmdp.search import cache
from mmdp.search.compilation import announcers
from mmdp.search.inlining import InlinedOnly

# Entries are finite and zeros' signs do not matter, which lets minima and maxima vectorise.
# Sums keep their order, so float results do not depend on the processor.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"nnan", "nsz"}}


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first call, without the GIL, and cache on disk where a folder is writable."""
    dispatcher = _dispatcher(function)
    if dispatcher is not _refuse_to_interpret:
        dispatcher._cache = cache.KernelCache(function)
    return dispatcher


def inner(function: Callable[..., Any]) -> Callable[..., Any]:
    """A part of a kernel. It cannot allocate, so it pays for no reference counting."""
    return _dispatcher(
        function, _nrt=False, no_cpython_wrapper=True, forceinline=True, pipeline_class=InlinedOnly
    )


def _dispatcher(function: Callable[..., Any], **options: object) -> Any:
    if numba.config.DISABLE_JIT:
        return _refuse_to_interpret
    dispatcher: Any = numba.njit(no_cfunc_wrapper=True, **_OPTIONS, **options)(function)
    # Numba would compile the function anew for each constant that another one passes to it.
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, kws: template([*map(unliteral, args)], kws)
    return dispatcher


def _refuse_to_interpret(*_: object) -> None:
    raise MmdpError("the search runs only as compiled code; unset NUMBA_DISABLE_JIT")


class _Listener(event.Listener):
    """Passes Numba's news of compiling on to whoever announces it."""

    def on_start(self, news: Any) -> None:
        module = news.data["dispatcher"].py_func.__module__ or ""
        for announcer in announcers:
            announcer.on_start(module, lambda: cache.has_folder(kernel))

    def on_end(self, _: object) -> None:
        for announcer in announcers:
            announcer.on_end()


event.register("numba:compile", _Listener())
