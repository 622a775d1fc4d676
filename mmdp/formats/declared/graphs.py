"""NetworkX's graphs, and the files that it reads: GML, GraphML and GEXF."""

import re
import warnings
from collections import defaultdict
from collections.abc import Collection
from io import StringIO
from typing import IO, Any

import numpy as np

from mmdp.core.capacity import require_bytes
from mmdp.core.errors import InputError, spelt
from mmdp.formats.containers.numbers import listed, quoted
from mmdp.formats.containers.text import read_whole
from mmdp.formats.layouts.labels import as_label, as_labels, require_distinct
from mmdp.formats.layouts.raw import RawPairs, pair_name
from mmdp.formats.options import ReadOptions

MAX_CHARACTERS = 2**29
_MEMORY_A_CHARACTER = 30
_WEIGHTS = ("weight", "Weight", "value")  # the last is Newman's


def read(stream: IO[bytes], options: ReadOptions, notices: set[str]) -> RawPairs:
    """Elements go by their labels if each has its own, and otherwise by their IDs."""
    text = read_whole(stream, notices, MAX_CHARACTERS)
    require_bytes(len(text) * _MEMORY_A_CHARACTER, f"{len(text) >> 20} MB of {options.format}")
    if "<!ENTITY" in text:
        line = text.count("\n", 0, text.index("<!ENTITY")) + 1
        raise InputError("defines XML entities, which are not expanded", line=line)
    try:
        with warnings.catch_warnings(action="ignore"):
            graph = _parse(text, options.format)
    except MemoryError:
        raise
    except Exception as error:  # NetworkX lets through whatever a faulty file leads to
        raise InputError(f"is not readable as {options.format}: {error}") from None
    keys = {key for *_, data in graph.edges(data=True) for key in data}
    weight = (
        options.columns[-1]
        if options.columns
        else next(filter(keys.__contains__, _WEIGHTS), "weight")
    )
    if options.columns and weight not in keys:
        raise InputError(f"{spelt('columns')}: no edge has the attribute {quoted(weight)}")
    raw = graph_pairs(graph, weight, unread={"id", "key"})
    offered = ([str(x) for _, x in graph.nodes(data=key, default="")] for key in ("label", "name"))
    names = next((x for x in offered if all(x) and len(set(x)) == len(x)), map(str, graph))
    raw.labels = as_labels(list(names))
    return raw


def _parse(text: str, kind: str | None) -> Any:
    import networkx as nx

    if kind == "gml":  # NetworkX refuses a repeated edge, unless the file announces it
        text = re.sub(r"\bmultigraph\s+[01]", "", text)
        return nx.parse_gml(re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", text, count=1), None)
    if kind == "graphml":
        return nx.parse_graphml(text.lstrip())
    known = 'xmlns="http://www.gexf.net/1.2draft"'  # all versions have nodes and edges alike
    return nx.read_gexf(
        StringIO(re.sub(r"""xmlns=["'][^"']*gexf[^"']*["']""", known, text.lstrip()))
    )


def is_graph(x: Any) -> bool:
    """Whether `x` has the interface of NetworkX's four kinds of graph."""
    return all(hasattr(type(x), name) for name in ("nodes", "edges", "is_multigraph"))


def graph_pairs(graph: Any, key: str = "weight", unread: Collection[str] = ()) -> RawPairs:
    """Elements are the nodes. An edge's distance is its attribute `key`, or else 1."""
    labels = list(map(as_label, graph.nodes))
    require_distinct(list(map(str, labels)), [None] * len(labels))
    position = {node: k for k, node in enumerate(graph.nodes)}
    weights: defaultdict[tuple[int, int], float] = defaultdict(float)
    attributes: set[str] = set()
    default, count, weighted = graph.graph.get("edge_default", {}), 0, 0
    default = default.get(key, 1) if isinstance(default, dict) else 1  # GraphML may give one
    for first, second, data in graph.edges(data=True):
        pair, weight = (position[first], position[second]), data.get(key, default)
        try:
            weights[pair] += float(weight)
        except (TypeError, ValueError, OverflowError):
            edge = pair_name(labels[pair[0]], labels[pair[1]])
            raise InputError(f"the weight of {edge} is {quoted(weight)}, not a number") from None
        attributes.update(data)
        count, weighted = count + 1, weighted + (key in data)
    ends = np.array(list(weights), np.int32).reshape(-1, 2)
    values = np.fromiter(weights.values(), np.float64, len(weights))
    raw = RawPairs(labels, ends[:, 0], ends[:, 1], values, is_network=True)
    if any(nodes := [data for _, data in graph.nodes(data=True)]):
        from pandas import DataFrame

        raw.attributes = DataFrame(nodes, dtype=object).rename(columns=str).infer_objects()
    if count > len(weights):
        raw.notices.append(f"parallel edges were added up: {count - len(weights):,}")
    if 0 < weighted < count:
        raw.notices.append(f"edges that have no weight count as {default}: {count - weighted:,}")
    if others := sorted(map(str, attributes - {key, *unread})):
        raw.notices.append(f"of the edges' attributes only '{key}' is read, not {listed(others)}")
    return finite(raw)


def finite(raw: RawPairs) -> RawPairs:
    """`raw`, if it has no NaN or infinity off its diagonal."""
    bad = np.flatnonzero(~np.isfinite(raw.values) & (raw.first != raw.second))
    if len(bad):
        pair = raw.pair(raw.first[bad[0]], raw.second[bad[0]])
        raise InputError(f"{pair} is not a finite number (NaN, NA or infinity)")
    return raw
