"""Writes files so that a crash or a full disk never leaves half of one."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from mmdp.core.errors import InputError

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_MOST_LINKS = 40  # as the system follows


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of `path` once it is written whole.

    A stream, such as a pipe or /dev/stdout, cannot be replaced, and is written on from where it is.
    """
    try:
        if is_stream(path):
            with _open_stream(path) as stream:
                yield stream
            return
        final = path.resolve()
        final.parent.mkdir(parents=True, exist_ok=True)
        draft = final.with_name(f".{final.name}.{os.getpid()}.tmp")
        try:
            with draft.open("wb") as file:
                with suppress(OSError):  # a private file stays private
                    shutil.copymode(final, draft)
                yield file
            draft.replace(final)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise  # the reader has seen enough, as `head` does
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
    if _descriptor(path) is not None:
        return
    nearest = next(place for place in (path, *path.absolute().parents) if place.exists())
    if not os.access(nearest, os.W_OK) or (nearest != path and not nearest.is_dir()):
        raise InputError("cannot be written", path)


def is_stream(path: Path) -> bool:
    """Whether `path` is a pipe, a device, or a file that the shell has opened for this process."""
    return path.exists() and (not path.is_file() or _descriptor(path) is not None)


def _open_stream(path: Path) -> BinaryIO:
    descriptor = _descriptor(path)
    if descriptor is None:
        return path.open("wb")
    sys.stdout.flush()
    return os.fdopen(os.dup(descriptor), "wb")  # opening it by name would empty a log


def _descriptor(path: Path) -> int | None:
    """The open descriptor that `path` stands for: /dev/fd/3, a link to it, or stdout's own file."""
    if not path.exists():
        return None
    link, descriptors = path, Path("/dev/fd").resolve()
    for _ in range(_MOST_LINKS):
        if link.name.isdecimal() and link.parent.resolve() == descriptors:
            return int(link.name)
        if not link.is_symlink():
            break
        link = link.parent / link.readlink()
    for descriptor in (1, 2):
        with suppress(OSError):  # it may be closed
            if os.path.samestat(path.stat(), os.fstat(descriptor)):
                return descriptor
    return None
