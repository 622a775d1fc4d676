"""Writes files so that a crash or a full disk never leaves half of one."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from mmdp.core.errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of `path` once it is written whole."""
    try:
        if path.exists() and not stat.S_ISREG(path.stat().st_mode):
            with path.open("wb") as device:  # a pipe or /dev/stdout cannot be replaced
                yield device
            return
        final = path.resolve()
        final.parent.mkdir(parents=True, exist_ok=True)
        draft = final.with_name(f".{final.name}.{os.getpid()}.tmp")
        try:
            with draft.open("wb") as file:
                yield file
            draft.replace(final)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", path) from error


def write_text(path: Path, text: str) -> None:
    """Replace `path` with `text`, as UTF-8."""
    with replacing(path) as file:
        file.write(text.encode(errors="backslashreplace"))


def require_writable(path: Path, spare: Path) -> None:
    """Fail before long work, not after it, if `path` cannot be written or is the file `spare`."""
    if path.is_dir():
        raise InputError("is a folder; name a file to write", path)
    if path.is_file() and spare.is_file() and path.samefile(spare):
        raise InputError("is the input file, and would be overwritten", path)
    nearest = next(place for place in (path, *path.absolute().parents) if place.exists())
    if not os.access(nearest, os.W_OK) or (nearest != path and not nearest.is_dir()):
        raise InputError("cannot be written", path)
