"""Reads an instance in one pass: container, sections, layout, distances."""

import dataclasses
import re
from functools import partial
from pathlib import Path
from typing import IO, Any

from mmdp.core.errors import InputError, spelt
from mmdp.core.instance import Instance
from mmdp.formats.containers.delimited import text_table
from mmdp.formats.containers.source import kind_of, opened
from mmdp.formats.containers.table import Table
from mmdp.formats.declared.registry import declared_format, read_declared
from mmdp.formats.distances.completing import completed
from mmdp.formats.layouts.recognition import Candidate, candidates, explained, unrecognised
from mmdp.formats.options import BINARY_FORMATS, ReadOptions
from mmdp.formats.sections.splitting import split_table

_EXTENSIONS = re.compile(r"(?<=.)(\.[a-z][a-z0-9]{0,7})?(\.gz)?$", re.IGNORECASE)


def read_file(path: str | Path, options: ReadOptions) -> Instance:
    """Read `path`, or standard input for "-". The instance is named after the file."""
    name = "stdin" if str(path) == "-" else _EXTENSIONS.sub("", Path(path).name)
    notices: set[str] = set()
    with opened(path) as stream:
        try:
            instance = _read_stream(stream, Path(path).name, options, notices)
        except InputError as error:  # an earlier guess may be the cause
            raise error.with_remarks(sorted(notices)) from None
    return _named(instance, name, notices, options)


def read_array(x: Any, options: ReadOptions) -> Instance:
    """Read an array, nested lists, a DataFrame, a sparse matrix or a graph. It is not changed."""
    notices: set[str] = set()
    instance = _read_data(x, options, notices, first_number=0)
    return _named(instance, "graph" if hasattr(type(x), "edges") else "array", notices, options)


def _named(instance: Instance, name: str, notices: set[str], options: ReadOptions) -> Instance:
    told = (*sorted(notices), *instance.notices)
    return dataclasses.replace(instance, name=name, notices=told, reading=options.given())


def _read_stream(stream: IO[bytes], file: str, options: ReadOptions, notices: set[str]) -> Instance:
    """What only some files need is imported late, to keep the start quick."""
    kind = kind_of(stream)
    if options.format in BINARY_FORMATS and options.format != kind:
        raise InputError(f"is not of the format {options.format}")
    if kind in ("xlsx", "xls"):
        from mmdp.formats.containers.workbooks.sheets import workbook_table

        has_layout = partial(_has_layout, options)
        return _read_table(workbook_table(stream, options.sheet, notices, has_layout), options)
    if options.sheet is not None:
        raise InputError(f"is no workbook, so {spelt('sheet')} does not apply")
    if kind != "text":
        from mmdp.formats.containers.binary import load_npy, load_parquet

        data = load_npy(stream, notices) if kind == "npy" else load_parquet(stream)
        return _read_data(data, options, notices, first_number=int(kind == "parquet"))
    if declared := declared_format(stream, file, options):
        return read_declared(declared, stream, options, notices)
    return _read_table(text_table(stream, notices), options)


def _read_data(x: Any, options: ReadOptions, notices: set[str], first_number: int) -> Instance:
    from mmdp.formats import arrays
    from mmdp.formats.declared.graphs import graph_pairs, is_graph

    if is_graph(x):
        return completed(graph_pairs(x), "edges", options)
    if options.features and (frame := arrays.as_frame(x)) is not None:
        from mmdp.formats.items.building import item_instance
        from mmdp.formats.items.frames import of_frame

        return item_instance(of_frame(frame, first_number), options)
    if not options.features and (raw := arrays.as_matrix(x, options)) is not None:
        return completed(raw, "matrix", options)
    table, header = arrays.as_table(x, options, notices)
    return _read_table(table, dataclasses.replace(options, header=header), first_number)


def _read_table(table: Table, options: ReadOptions, first_number: int = 1) -> Instance:
    """A tiny table may fit two layouts. They must then agree, since we refuse to guess."""
    sections = split_table(table, options, lists_items=bool(options.features))
    if options.features:
        from mmdp.formats.items.building import item_instance
        from mmdp.formats.items.frames import of_sections

        return item_instance(of_sections(sections, options, first_number), options)
    if len(layouts := candidates(sections, options)) > 1:
        layouts = {name: x for name, x in layouts.items() if _is_complete(x, options)} or layouts
    readings = {}
    errors = {} if layouts else {"": sections.table.located(unrecognised(sections, options))}
    for layout, (own, read) in layouts.items():
        try:
            raw = read(options)
            raw.notices[:0] = sorted(own.notices)
            readings[layout] = completed(raw, layout, options, own.ignored)
        except InputError as error:
            errors[layout] = own.table.located(error).with_remarks(sorted(own.notices))
    if not readings:
        raise explained(errors, table, options)
    first, *others = readings.values()
    if any(first.n != other.n or first.fingerprint != other.fingerprint for other in others):
        choices = " or ".join(spelt("format", layout) for layout in readings)
        raise InputError(f"the layout is ambiguous; choose {choices}", line=table.head[0].line)
    return first


def _is_complete(candidate: Candidate, options: ReadOptions) -> bool:
    """Whether the table gives every pair one value in this layout, which then goes first."""
    strict = ReadOptions(header=options.header, diagonal=options.diagonal)
    try:
        return not (raw := candidate.read(strict)).is_network and bool(completed(raw, "", strict))
    except InputError:
        return False


def _has_layout(options: ReadOptions, table: Table) -> bool:
    """Any two columns could be pairs, so they count only where no other sheet does."""
    plain = ReadOptions(columns=options.columns)
    try:
        has_two_columns = all(len(row.filled) == 2 for row in table.head)
        is_likely = not has_two_columns and bool(candidates(split_table(table, plain), plain))
    except InputError:
        return False
    return is_likely and not options.features
