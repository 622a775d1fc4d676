"""Keeps compiled kernels on disk. A fault of any kind is a miss, and costs only a compilation.

Numba's own cache trusts its files, and numbers a function's versions in an index that two
processes can overwrite. Here each version is one file, named after its types and its processor,
replaced at one stroke, and checked against a digest before it is loaded.
"""

import hashlib
import pickle
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import CompileResultCacheImpl, NullCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from mmdp.core.files import replacing
from mmdp.search.compilation import announcers

_ROOT = Path(__file__).parents[2]
# Parsing the files would cost a tenth of a second. A false match in a comment does no harm.
_IMPORT = re.compile(r"(?:from\s+([\w.]+)\s*)?import\b\s*(\([^)]*|[^;\n]*)")
_COMMENT_OR_LINE_JOIN = re.compile(r"#.*|\\\r?\n")
_DIGEST_BYTES = 32


class KernelCache(NullCache):
    """The cache of one kernel, in the folder that Numba would choose."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            store = CompileResultCacheImpl(self._function)
            content = self._path(store, signature, context.codegen()).read_bytes()
            digest, pickled = content[:_DIGEST_BYTES], content[_DIGEST_BYTES:]
            if digest == self._digest(pickled):
                # Numba would set up the compiler's tables here, which takes over half a second.
                rtsys.initialize(context)
                return store.rebuild(context, pickle.loads(pickled))
        context.refresh()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            store = CompileResultCacheImpl(self._function)
            if store.check_cachable(compiled):
                pickled = dumps(store.reduce(compiled))
                with replacing(self._path(store, signature, compiled.codegen)) as file:
                    file.write(self._digest(pickled) + pickled)
        except Exception as error:
            cause = "no cache folder is writable" if type(error) is RuntimeError else str(error)
            for announcer in announcers:
                announcer.on_cache_failure(cause)

    def _path(self, store: Any, signature: Any, codegen: Any) -> Path:
        version = hashlib.sha256(repr((signature, codegen.magic_tuple())).encode()).hexdigest()
        return Path(store.locator.get_cache_path(), f"{store.filename_base}.{version[:16]}.nbc")

    def _digest(self, pickled: bytes) -> bytes:
        sources = _sources_digest(Path(self._function.__code__.co_filename))
        return hashlib.sha256(sources + pickled).digest()


def has_folder(function: Callable[..., Any]) -> bool:
    """Whether there is a writable folder for this function's machine code."""
    try:
        CompileResultCacheImpl(function)
    except RuntimeError:
        return False
    return True


@cache
def _sources_digest(file: Path) -> bytes:
    """Of the compiler, a kernel's module and all that it imports, since it may call into those."""
    texts: dict[Path, bytes] = {}
    pending = [file]
    while pending:
        if (path := pending.pop()) not in texts and path.is_file():
            texts[path] = path.read_bytes()
            pending += _imported_files(path, texts[path])
    compiler = f"{numba.__version__} {sys.version}".encode()
    return hashlib.sha256(b"\0".join([compiler, *texts.values()])).digest()


@cache
def _imported_files(file: Path, text: bytes) -> list[Path]:
    """The files of this package that the text imports, by any form of the statement."""
    stems = _imported_stems(file, _COMMENT_OR_LINE_JOIN.sub(" ", text.decode(errors="replace")))
    paths = (path for stem in stems for path in (stem.with_suffix(".py"), stem / "__init__.py"))
    return [path for path in paths if path.is_file()]


def _imported_stems(file: Path, code: str) -> Iterator[Path]:
    for module, names in _IMPORT.findall(code):
        dots = len(module) - len(module.lstrip("."))
        root = Path(file, *[".."] * dots).resolve() if dots else _ROOT
        for name in ["", *re.findall(r"[\w.]+", names)]:
            parts = [part for part in f"{module}.{name}".split(".") if part]
            if dots or parts[:1] == ["mmdp"]:
                yield root.joinpath(*parts)
