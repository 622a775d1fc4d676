"""Installs the originals from a URL, a zip or a folder.

Files are picked by name, whatever folder they are in, and are written under the catalog's own
names, so a path inside an archive never decides where anything goes.
"""

import lzma
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from typing import IO
from zipfile import BadZipFile, ZipFile

from mmdp.catalog.best_known import known_fingerprint
from mmdp.catalog.download import download
from mmdp.catalog.names import Entry, Family, find_entry
from mmdp.catalog.originals import original_path, originals_folder
from mmdp.core.errors import InputError, MmdpError
from mmdp.formats.options import ReadOptions
from mmdp.formats.reader import read_file

PUBLISHED_URL = "https://grafo.etsii.urjc.es/optsicom/edp/edp_instances.zip"
_MAX_BYTES_PER_ENTRY = 64  # the originals take about 8 for each of the n² entries
# RuntimeError is zipfile's word for an encrypted member or an unknown compression.
_DAMAGE = (OSError, EOFError, BadZipFile, RuntimeError, zlib.error, lzma.LZMAError)

Opener = Callable[[], IO[bytes]]


@dataclass
class Fetched:
    """The names that were installed, and why each refused file was."""

    installed: list[str] = field(default_factory=list)
    refused: list[str] = field(default_factory=list)


def fetch(source: str, on_progress: Callable[[str], None] = lambda message: None) -> Fetched:
    """Check and install each original in `source`. A bad file never replaces an installed one."""
    fetched = Fetched()
    with _scratch_folder() as scratch:
        for name, opener in _files(source, scratch, on_progress):
            entry = _original_named(name)
            if entry is None or entry.name in fetched.installed:
                continue
            on_progress(f"checking {entry.name}")
            try:
                _install(entry, opener, scratch)
                fetched.installed.append(entry.name)
            except InputError as error:
                fetched.refused.append(str(InputError(error.cause, name, error.line)))
    if not fetched.installed and not fetched.refused:
        raise InputError("holds no file named like an original, such as MDPI1_500.txt", source)
    return fetched


@contextmanager
def _scratch_folder() -> Iterator[Path]:
    """A temporary folder on the originals' disk, so that a checked file moves in at one stroke."""
    folder = originals_folder()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".fetch-", dir=folder) as scratch:
            yield Path(scratch)
    except OSError as error:
        raise MmdpError(
            f"cannot write to {folder}: {error.strerror or error}. MMDP_HOME sets another folder"
        ) from error


def _files(
    source: str, scratch: Path, on_progress: Callable[[str], None]
) -> Iterator[tuple[str, Opener]]:
    path = Path(source)
    if source.lower().startswith(("http://", "https://")):
        path = scratch / "download.zip"
        with path.open("wb") as file:
            download(source, file, on_progress)
    elif "://" in source:
        raise InputError("give an http or https address, or the path of a zip or folder", source)
    try:
        if path.is_dir():
            for found in sorted(filter(Path.is_file, path.rglob("*"))):
                yield str(found), partial(_open, found)
            return
        with ZipFile(path) as archive:
            for member in archive.infolist():
                if not member.is_dir():
                    yield member.filename, partial(archive.open, member)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", source) from error
    except (BadZipFile, NotImplementedError, UnicodeError) as error:
        raise InputError("is not a whole zip file, and nothing was installed", source) from error


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def _original_named(path: str) -> Entry | None:
    file_name = PureWindowsPath(path).name  # splits at both kinds of slash
    entry = find_entry(file_name.lower().removesuffix(".txt"))
    return entry if entry and entry.family is Family.ORIGINAL else None


def _install(entry: Entry, opener: Opener, scratch: Path) -> None:
    most = _MAX_BYTES_PER_ENTRY * entry.n**2
    try:
        with opener() as file:
            content = file.read(most + 1)
    except _DAMAGE as error:
        raise InputError(f"cannot be read: {error}") from error
    if len(content) > most:
        raise InputError(f"is too large for an instance of {entry.n} elements")
    draft = scratch / original_path(entry).name
    draft.write_bytes(content)
    instance = read_file(draft, ReadOptions())
    if instance.n != entry.n:
        raise InputError(f"has {instance.n} elements, and {entry.name} has {entry.n}")
    if known_fingerprint(entry) not in (None, instance.fingerprint):
        raise InputError(f"its distances are not those of the published {entry.name}")
    draft.replace(original_path(entry))
