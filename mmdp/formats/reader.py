"""Reads an instance from a file, whatever its container and layout."""

import dataclasses
import re
from functools import partial
from pathlib import Path
from typing import IO

from mmdp.core.errors import InputError, spelt
from mmdp.core.instance import Instance
from mmdp.formats.arrays import read_array
from mmdp.formats.containers.delimited import text_table
from mmdp.formats.containers.npy import load_npy
from mmdp.formats.containers.source import opened, peek
from mmdp.formats.containers.table import Table
from mmdp.formats.features import tsplib
from mmdp.formats.features.distances import item_instance
from mmdp.formats.layouts.registry import candidates
from mmdp.formats.options import BINARY_FORMATS, ReadOptions
from mmdp.formats.recognition import read_table

_SIGNATURES = {b"\x93NUMPY": "npy", b"PK\x03\x04": "xlsx", b"\xd0\xcf\x11\xe0": "xls"}
_EXTENSIONS = re.compile(r"(?<=.)(\.[a-z][a-z0-9]{0,7})?(\.gz)?$", re.IGNORECASE)


def read_file(path: str | Path, options: ReadOptions) -> Instance:
    """Read `path`, or standard input for "-". The instance is named after the file."""
    name = "stdin" if str(path) == "-" else _EXTENSIONS.sub("", Path(path).name)
    notices: set[str] = set()
    with opened(path) as stream:
        try:
            instance = _read_stream(stream, name, options, notices)
        except InputError as error:  # a guess of the container's may be the cause
            raise error.with_remarks(sorted(notices)) from None
    return dataclasses.replace(instance, name=name, notices=(*sorted(notices), *instance.notices))


def _read_stream(stream: IO[bytes], name: str, options: ReadOptions, notices: set[str]) -> Instance:
    start = peek(stream, 8)
    kind = next((kind for mark, kind in _SIGNATURES.items() if start.startswith(mark)), "text")
    if options.format in BINARY_FORMATS and options.format != kind:
        raise InputError(f"is not an .{options.format} file")
    if kind in ("xlsx", "xls"):
        from mmdp.formats.containers.workbooks.sheets import workbook_table  # zipfile is slow

        has_layout = partial(_has_layout, options)
        with workbook_table(stream, options.sheet, notices, has_layout) as table:
            return read_table(table, name, options)
    if options.sheet is not None:
        raise InputError(f"is no workbook, so {spelt('sheet')} does not apply")
    if kind == "npy":
        return read_array(load_npy(stream, notices), options)
    if options.format == "tsplib" or b"NODE_COORD_SECTION" in peek(stream, 4096):
        items = tsplib.read(stream, notices)
        metric = dataclasses.replace(options, features=options.features or "euclidean")
        instance = item_instance(items, name, metric)
        return dataclasses.replace(instance, format="tsplib", reading=options.given())
    return read_table(text_table(stream, notices), name, options)


def _has_layout(options: ReadOptions, table: Table) -> bool:
    """Any two columns could be pairs, so they count only where no other sheet does."""
    try:
        has_two_columns = all(len(row.filled) == 2 for row in table.head)
        return not has_two_columns and bool(candidates(table, ReadOptions(columns=options.columns)))
    except InputError:
        return False
