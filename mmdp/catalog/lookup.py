"""Turns what a user typed, a file or a catalog name, into an instance."""

import dataclasses
import os
from pathlib import Path

from mmdp.catalog.generator import generate
from mmdp.catalog.lai_hao import rebuild
from mmdp.catalog.names import ALL_ENTRIES, PAPER_SIZES, Entry, Family, find_entry
from mmdp.catalog.originals import is_installed, original_path
from mmdp.catalog.sets import SET_NAMES
from mmdp.core.errors import InputError, did_you_mean
from mmdp.core.instance import Instance
from mmdp.formats.options import ReadOptions
from mmdp.formats.reader import read_file


def load(source: str | Path, options: ReadOptions) -> Instance:
    """Read the file `source`, or if there is no such file, build the instance of that name."""
    name = str(source)
    is_bare_word = name.replace("-", "").replace("_", "").isalnum()
    if not is_bare_word or (os.path.lexists(name) and not is_catalog_name(name)):
        return read_file(source, options)
    if os.path.isfile(name):  # noqa: PTH113 (Path raises on a name that is too long)
        return read_file(source, options)
    entry = _available_entry(name)
    if entry.family is Family.LAI_HAO:
        return rebuild(entry)
    if entry.family is Family.STAND_IN:
        return dataclasses.replace(generate(entry.kind, entry.n, entry.number), name=entry.name)
    return read_file(original_path(entry), ReadOptions())


def is_catalog_name(name: str) -> bool:
    """Whether the catalog knows this name. An original may still have to be fetched."""
    return find_entry(name) is not None


def size_of(name: str) -> int:
    """The number of elements, without building anything. Raises if `load` would not find it."""
    return _available_entry(name).n


def _available_entry(name: str) -> Entry:
    entry = find_entry(name)
    if entry is None:
        if name in SET_NAMES:
            raise InputError(f"is a set; `mmdp instances list {name}` names its instances", name)
        hint = did_you_mean(name, (known.name for known in ALL_ENTRIES))
        raise InputError(f"no such file or catalog name{hint}", name)
    if entry.family is Family.ORIGINAL and not is_installed(entry):
        advice = "run `mmdp instances fetch`"
        if entry.n in PAPER_SIZES:
            advice += f", or try {dataclasses.replace(entry, family=Family.STAND_IN).name}"
        raise InputError(f"this original is not installed; {advice}", entry.name)
    return entry
