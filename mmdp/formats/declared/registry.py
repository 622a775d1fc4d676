"""Recognises the formats that announce themselves, and hands each to its module."""

import re
from dataclasses import replace
from importlib import import_module
from itertools import islice
from typing import IO

from mmdp.core.errors import InputError, spelt
from mmdp.core.instance import Instance
from mmdp.formats.containers.text import text_chunks
from mmdp.formats.declared.metis import is_metis
from mmdp.formats.distances.completing import completed
from mmdp.formats.options import ReadOptions

# By the name that `--format` takes: the module, and what a file starts with. A module has
# `read(stream, options, notices)`, which returns the distances as given, or an instance of items.
FORMATS = {
    "matrix-market": ("matrix_market", r"\A\s*%%matrixmarket"),
    "pajek": ("pajek", r"^[ \t]*\*vertices\b"),
    "graphml": ("graphs", r"\A\s*<(?s:.*?)(?<=<)graphml\b"),
    "gexf": ("graphs", r"\A\s*<(?s:.*?)(?<=<)gexf\b"),
    "gml": ("graphs", r'^(creator "[^"]*")?[ \t]*graph\s*\['),
    "dimacs": ("dimacs", r"\A(\s*+c.*+)*+\s*p[ \t]+[a-z]+([ \t]+\d+){2}[ \t]*$"),
    "tsplib": ("tsplib", r"^[ \t]*(node_coord|edge_weight)_section"),
    "metis": ("metis", None),
}
_SEARCHED = 2**14  # characters


def declared_format(stream: IO[bytes], file: str, options: ReadOptions) -> str | None:
    """The format that the user names, or else the one that the text announces."""
    if options.format:
        return options.format if options.format in FORMATS else None
    start = "".join(islice(text_chunks(stream, set()), 2))[:_SEARCHED]  # a last line comes apart
    for name, (_, signature) in FORMATS.items():
        if signature and re.search(signature, start, re.IGNORECASE | re.MULTILINE):
            return name
    return "metis" if not (options.features or options.columns) and is_metis(stream, file) else None


def read_declared(
    name: str, stream: IO[bytes], options: ReadOptions, notices: set[str]
) -> Instance:
    """Read text in one of the FORMATS."""
    if options.features and name != "tsplib":
        raise InputError(f"is of the format {name}, so {spelt('features')} does not apply")
    module = import_module(f"mmdp.formats.declared.{FORMATS[name][0]}")
    found = module.read(stream, replace(options, format=name), notices)
    return found if isinstance(found, Instance) else completed(found, name, options)
