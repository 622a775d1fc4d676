"""Turns what a user typed, a file or a catalog name, into an instance."""

import dataclasses
import os
import re
from pathlib import Path

from mmdp.catalog import lai_hao, palubeckis
from mmdp.catalog.examples import is_missing_example
from mmdp.catalog.generator import generate
from mmdp.catalog.names import ALL_ENTRIES, PAPER_SIZES, Entry, Family, find_entry
from mmdp.catalog.originals import must_be_fetched, original_path
from mmdp.catalog.sets import SET_NAMES
from mmdp.core.errors import InputError, did_you_mean, spelt
from mmdp.core.instance import Instance
from mmdp.formats.distances.shifting import adjusted
from mmdp.formats.options import ReadOptions
from mmdp.formats.reader import read_file

# The first three only permit something, and an instance has no gap or asymmetry to permit.
_NEED_NO_TABLE = {"format", "missing", "symmetrize", "negate", "subtract"}


def load(source: str | Path, options: ReadOptions) -> Instance:
    """Read the file `source`, or if there is no such file, build the instance of that name."""
    if is_missing_example(Path(source)):
        advice = "`mmdp instances export examples --out instances` writes the manual's examples"
        raise InputError(f"no such file; {advice}", source)
    if _means_a_file(str(source)):
        return read_file(source, options)
    return with_reading(_build(_available_entry(str(source))), options)


def with_reading(instance: Instance, options: ReadOptions) -> Instance:
    """Apply the reading options to an instance that is made already, or refuse them."""
    if unusable := sorted(options.given().keys() - _NEED_NO_TABLE):
        raise InputError(
            f"is no table to read, so {spelt(unusable[0])} cannot apply", instance.name
        )
    return adjusted(instance, options)


def _build(entry: Entry) -> Instance:
    if entry.family is Family.LAI_HAO:
        return lai_hao.rebuild(entry)
    if entry.family is Family.PALUBECKIS:
        return palubeckis.rebuild(entry)
    if entry.family is Family.STAND_IN:
        return dataclasses.replace(generate(entry.kind, entry.n, entry.number), name=entry.name)
    return read_file(original_path(entry), ReadOptions())


def is_catalog_name(name: str) -> bool:
    """Whether the catalog knows this name. An original may still have to be fetched."""
    return find_entry(name) is not None


def size_of(name: str) -> int:
    """The number of elements, without building anything. Raises if `load` would not find it."""
    return _available_entry(name).n


def _means_a_file(source: str) -> bool:
    if is_catalog_name(source):
        return Path(source).is_file()  # a folder of that name does not hide the instance
    return os.path.lexists(source) or not re.fullmatch(r"\w[\w-]*", source)


def _available_entry(name: str) -> Entry:
    entry = find_entry(name)
    if entry is None:
        if name in SET_NAMES:
            raise InputError(f"is a set; `mmdp instances list {name}` names its instances", name)
        hint = did_you_mean(name, (known.name for known in ALL_ENTRIES))
        raise InputError(f"no such file or catalog name{hint}", name)
    if must_be_fetched(entry):
        advice = "run `mmdp instances fetch`"
        if entry.n in PAPER_SIZES:
            advice += f", or try {dataclasses.replace(entry, family=Family.STAND_IN).name}"
        raise InputError(f"this original is not installed; {advice}", entry.name)
    return entry
