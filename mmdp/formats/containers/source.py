"""Opens a file, a pipe or standard input as bytes that can be read again, unpacking gzip."""

import gzip
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO, cast

from mmdp.core.errors import InputError

MAX_PIPED_BYTES = 16 * 2**30
_MEBIBYTE = 2**20
_SIGNATURES = {b"\x93NUM": "npy", b"PK\x03\x04": "xlsx", b"\xd0\xcf\x11\xe0": "xls"}


def shown_name(path: str | Path) -> str | Path:
    """What messages call `path`."""
    return "standard input" if str(path) == "-" else path


@contextmanager
def opened(path: str | Path) -> Iterator[IO[bytes]]:
    """Yield the seekable content of `path`. Any InputError raised meanwhile names the file."""
    piped = str(path) == "-"
    name = shown_name(path)
    try:
        with ExitStack() as stack:
            stream = sys.stdin.buffer if piped else stack.enter_context(Path(path).open("rb"))
            if piped or not stream.seekable():
                spool = stack.enter_context(SpooledTemporaryFile(16 * _MEBIBYTE))
                _copy(stream, spool)
                stream = spool
            is_packed = peek(stream, 2) == b"\x1f\x8b"
            if is_packed:
                stream = cast(IO[bytes], stack.enter_context(gzip.open(stream)))
            yield stream
            while is_packed and stream.read(_MEBIBYTE):  # the checksum is at the very end
                pass
    except InputError as error:
        raise InputError(error.cause, name, error.line, error.column) from None
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is cut short or damaged ({error})", name) from None
    except FileNotFoundError:
        raise InputError("no such file", name) from None
    except IsADirectoryError:
        raise InputError("is a folder, not a file", name) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", name) from None
    except MemoryError:
        raise InputError("is too large for the memory that is free", name) from None


def peek(stream: IO[bytes], size: int) -> bytes:
    """The first bytes of `stream`, which is left at its start."""
    stream.seek(0)
    start = stream.read(size)
    stream.seek(0)
    return start


def kind_of(stream: IO[bytes]) -> str:
    """What the first bytes show it to be: npy, xlsx (any zipped workbook), xls, parquet or text."""
    start = peek(stream, 5)
    return "parquet" if start == b"PAR1\x15" else _SIGNATURES.get(start[:4], "text")


def _copy(pipe: IO[bytes], spool: IO[bytes]) -> None:
    while data := pipe.read(_MEBIBYTE):
        spool.write(data)
        if spool.tell() > MAX_PIPED_BYTES:
            raise InputError(f"is past the limit of {MAX_PIPED_BYTES >> 30} GB for a pipe")
