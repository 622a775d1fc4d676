"""TSPLIB's coordinates and its explicit matrices. No distance is rounded."""

import re
from dataclasses import replace
from typing import IO

import numpy as np
from numpy.typing import NDArray

from mmdp.core.capacity import require_bytes
from mmdp.core.errors import InputError, spelt
from mmdp.core.instance import Instance
from mmdp.formats.containers.numbers import NumberStyle, quoted
from mmdp.formats.containers.text import numbered_lines
from mmdp.formats.declared.numbered import require_count
from mmdp.formats.layouts.raw import Raw, RawMatrix
from mmdp.formats.layouts.triangle.layout import shapes
from mmdp.formats.layouts.triangle.values import Values
from mmdp.formats.options import ReadOptions
from mmdp.formats.sections.size import Size

_KEYWORD = re.compile(r"\s*([A-Za-z_]+)\s*:?\s*(.*?)\s*")
_METRICS = {"EUC": "euclidean", "CEIL": "euclidean", "MAN": "manhattan"}
_SHAPES = {  # one half by columns is the other by rows
    "FULL_MATRIX": "square",
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), "upper"),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), "lower"),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), "upper with diagonal"),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), "lower with diagonal"),
}
_EARTH_RADIUS, _PI = 6378.388, 3.141592  # as TSPLIB defines them


def read(stream: IO[bytes], options: ReadOptions, notices: set[str]) -> Raw | Instance:
    """Points in the plane or in space are items. `options.features` overrules the file's metric."""
    fields, size, numbers = _parse(stream, notices)
    kind = fields.get("EDGE_WEIGHT_TYPE", "EUC_2D")
    if kind == "EXPLICIT" and not options.features:
        size.require_room()
        if (name := _SHAPES.get(fields.get("EDGE_WEIGHT_FORMAT", ""))) is None:
            raise InputError(f"its EDGE_WEIGHT_FORMAT must be one of {', '.join(_SHAPES)}")
        require_count(size, len(numbers.values), int((shape := shapes(size.n)[name]).ends[-1]))
        return shape.raw_matrix(numbers)
    width = 4 if kind.endswith("3D") else 3
    if (faulty := np.diff(numbers.ends, prepend=0) != width).any():
        cause = f"expected a point's number and {width - 1} coordinates"
        raise InputError(cause, line=int(numbers.lines[faulty.argmax()]))
    require_count(size, len(points := numbers.values.reshape(-1, width)), size.n)
    if not options.features:
        notices.add(f"the distances are not rounded to whole numbers, as {kind} asks")
    if metric := options.features or _METRICS.get(kind.partition("_")[0]):
        from mmdp.formats.items.building import item_instance
        from mmdp.formats.items.frames import of_points

        items = item_instance(of_points(points), replace(options, features=metric))
        return replace(items, format="tsplib")
    size.require_room()
    matrix = np.empty((size.n, size.n))
    for point, row in zip(points, matrix, strict=True):
        row[:] = _distances(kind, point[1:], points[:, 1:])
    np.fill_diagonal(matrix, 0)
    return RawMatrix(points[:, 0].astype(int).tolist(), matrix)


def _parse(stream: IO[bytes], notices: set[str]) -> tuple[dict[str, str], Size, Values]:
    fields, size, is_data, style = {}, None, False, NumberStyle(".")
    rows, lines = [np.zeros(0)], list[int]()
    for line, text in numbered_lines(stream, notices):
        if found := _KEYWORD.fullmatch(text):
            fields[key := found[1].upper()] = found[2].upper()
            is_data = key in ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION") and not lines
            if key == "DIMENSION" and found[2].isdecimal():
                size = Size(line, int(found[2][:18]))
                require_bytes(size.n * 500, f"{size.n:,} points", line=line)
        elif is_data and size and (cells := text.split()) and len(lines) <= size.n**2:
            rows.append(np.array([style.finite(cell, line) for cell in cells]))
            lines.append(line)
    if size is None:
        raise InputError("has no DIMENSION, which gives the number of points")
    ends = np.cumsum([len(row) for row in rows[1:]], dtype=np.int64)
    return fields, size, Values(np.concatenate(rows), np.array(lines), ends)


def _distances(kind: str, point: NDArray, points: NDArray) -> NDArray:
    if kind == "ATT":
        return np.sqrt(((points - point) ** 2).sum(axis=1) / 10)
    if kind != "GEO":
        raise InputError(
            f"the EDGE_WEIGHT_TYPE {quoted(kind)} is not read; {spelt('features')} names a metric"
        )
    # 38.24 is 38 degrees and 24 minutes.
    own, others = (_PI / 180 * (np.trunc(x) + (x - np.trunc(x)) * 5 / 3) for x in (point, points))
    (near, east), far = np.cos(others - own).T, np.cos(others[:, 0] + own[0])
    return _EARTH_RADIUS * np.arccos(np.clip(((1 + east) * near - (1 - east) * far) / 2, -1, 1))
