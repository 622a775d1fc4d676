"""Downloads a file over HTTP, going on from where a cut connection left off."""

from collections.abc import Callable
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse
from typing import BinaryIO
from urllib.error import HTTPError, URLError
from urllib.request import Request, urlopen

from mmdp.core.errors import InputError, MmdpError
from mmdp.core.version import __version__

MAX_BYTES = 2**30
ATTEMPTS = 5
_SILENCE_SECONDS = 30
_CHUNK_BYTES = 2**16


class _Cut(Exception):
    """The connection ended before the file did."""


def download(url: str, file: BinaryIO, on_progress: Callable[[str], None]) -> None:
    """Write the whole body at `url` to the empty `file`, or raise MmdpError."""
    version = None
    for _ in range(ATTEMPTS):
        try:
            with _request(url, file.tell(), version) as response:
                if response.status != HTTPStatus.PARTIAL_CONTENT:
                    file.seek(0)
                    file.truncate()
                    version = response.headers["ETag"] or response.headers["Last-Modified"]
                return _copy(response, file, on_progress)
        except _Cut:
            continue
    raise MmdpError(f"the download was cut {ATTEMPTS} times, and nothing was installed: {url}")


def _request(url: str, start: int, version: str | None) -> HTTPResponse:
    headers = {"User-Agent": f"mmdp/{__version__}"}
    if start:
        headers["Range"] = f"bytes={start}-"
        if version:  # if the file has changed since, the server starts again
            headers["If-Range"] = version
    try:
        return urlopen(Request(url, headers=headers), timeout=_SILENCE_SECONDS)
    except ConnectionResetError as error:
        raise _Cut from error
    except ValueError as error:
        raise InputError(f"is not a valid address: {error}", url) from error
    except (OSError, HTTPException) as error:
        is_wrapper = isinstance(error, URLError) and not isinstance(error, HTTPError)
        cause = error.args[0] if is_wrapper else error
        raise MmdpError(
            f"cannot download {url}: {cause}. If you have the zip, pass it with --from"
        ) from error


def _copy(response: HTTPResponse, file: BinaryIO, on_progress: Callable[[str], None]) -> None:
    while chunk := _read(response):
        file.write(chunk)
        if file.tell() > MAX_BYTES:
            raise MmdpError(f"the download passed {MAX_BYTES:,} bytes: it is not the instances")
        on_progress(f"downloaded {file.tell() / 1e6:.1f} MB")
    if response.length:  # bytes that Content-Length promised and that never came
        raise _Cut


def _read(response: HTTPResponse) -> bytes:
    try:
        return response.read(_CHUNK_BYTES)
    except (OSError, HTTPException) as error:
        raise _Cut from error
