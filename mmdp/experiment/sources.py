"""Expands sets, catalog names, files, folders and globs into single instances."""

import glob
import os
import re
from dataclasses import dataclass
from pathlib import Path

from mmdp.catalog.lookup import is_catalog_name, size_of
from mmdp.catalog.names import ALL_ENTRIES
from mmdp.catalog.sets import SET_NAMES, resolve_set
from mmdp.core.errors import InputError, did_you_mean
from mmdp.formats.options import ReadOptions

_NOT_INSTANCES = re.compile(
    r"(\.|~\$|readme|licen[cs]e|thumbs\.db|desktop\.ini).*"
    r"|.*(\.(md|rst|pdf|html|tex|log|ya?ml|jsonl?|pyc?|zip)|~)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Source:
    """Where one instance comes from: a file's path, or a catalog name."""

    location: Path | str
    options: ReadOptions
    set_description: str | None = None


def expand(text: str, base: Path, options: ReadOptions) -> list[Source]:
    """The instances that `text` stands for. Paths are relative to `base`."""
    pattern = os.path.expanduser(text)  # noqa: PTH111 (Path raises on an unknown user)
    if os.path.isfile(base / pattern):  # noqa: PTH113 (Path raises on a name that is too long)
        return [Source((base / pattern), options)]
    if text in SET_NAMES:
        chosen = resolve_set(text)
        return [Source(name, options, chosen.description) for name in chosen.names]
    if is_catalog_name(text):
        size_of(text)  # raises if it is an original that has not been fetched
        return [Source(text, options)]
    if os.path.isdir(base / pattern):  # noqa: PTH112
        pattern = f"{glob.escape(pattern)}/*"
    matches = (base / name for name in glob.glob(pattern, root_dir=base, recursive=True))  # noqa: PTH207
    files = [path for path in matches if path.is_file() and not _NOT_INSTANCES.fullmatch(path.name)]
    if files:
        return [Source(path, options) for path in sorted(files, key=_natural_order)]
    if "\\" in text:  # written on Windows
        return expand(text.replace("\\", "/"), base, options)
    if glob.has_magic(pattern):
        raise InputError(f"'{text}' holds or matches no instance files")
    hint = did_you_mean(text, [*SET_NAMES, *(entry.name for entry in ALL_ENTRIES)])
    raise InputError(f"'{text}' is no set, catalog name, file or folder{hint}")


def _natural_order(path: Path) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", str(path))]
