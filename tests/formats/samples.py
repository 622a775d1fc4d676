"""Writers of every layout, and ways of saving them, that share no code with the package."""

import csv
import gzip
import io
import random

import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

NAMES = [
    "Ann",
    "NA",
    "007",
    "New York",
    "José",
    "O'Neil, Pat",
    "12",
    "Zoë",
    'the "Boss"',
    "x",
    "Bo",
    "Cy",
]


def random_matrix(n, kind, seed):
    rng = np.random.default_rng(seed)
    values = {
        "whole": rng.integers(-20, 21, (n, n)) * 1.0,
        "hundredths": rng.integers(-1000, 1001, (n, n)) / 100,
        "floats": rng.normal(size=(n, n)) * 10.0 ** rng.integers(-8, 9),
    }[kind]
    values[0, 1] = round(
        -abs(values[0, 1]) - 1, 12
    )  # a tiny table of small whole numbers can be ambiguous
    return np.triu(values, 1) + np.triu(values, 1).T


def spelt(d):
    return [[repr(x).removesuffix(".0") for x in row] for row in d.tolist()]


def pairs(d, labels, both=False, diagonal=False, shuffled=False):
    cells, n = spelt(d), len(d)
    rows = [
        [str(labels[i]), str(labels[j]), cells[i][j]]
        for i in range(n)
        for j in range(n)
        if i < j or (both and i > j) or (diagonal and i == j)
    ]
    if shuffled:
        random.Random(n).shuffle(rows)
    return rows


def part(d, keep, filler=None):
    return [
        [x if keep(i, j) else filler for j, x in enumerate(row) if keep(i, j) or filler is not None]
        for i, row in enumerate(spelt(d))
    ]


PARTS = {
    "full": lambda i, j: True,
    "upper": lambda i, j: i < j,
    "lower": lambda i, j: i > j,
    "upper and diagonal": lambda i, j: i <= j,
    "lower and diagonal": lambda i, j: i >= j,
}


def tables(d):
    """Yield (description, rows of cells, labels) for every layout that is made of cells."""
    n = len(d)
    names, size, from_one = NAMES[:n], [[str(n)]], list(range(1, n + 1))
    for labels in (list(range(n)), from_one, names):
        for extra in ({}, {"both": True}, {"diagonal": True}, {"both": True, "diagonal": True}):
            rows = pairs(d, labels, shuffled=bool(extra), **extra)
            headers = (
                [],
                size,
                [[str(n), str(len(rows))]],
                [["from", "to", "weight"]],
                [["p", "q", "r"]],
            )
            for header in headers:
                yield f"pairs {labels[0]} {extra} {header}", header + rows, labels
    rows = pairs(d, names)
    yield "weight first", [["weight", "a", "b"]] + [[w, a, b] for a, b, w in rows], names
    yield (
        "more columns",
        [["year", "source", "target", "value"]] + [["2020", *r] for r in rows],
        names,
    )
    column = [[x] for row in part(d, PARTS["upper"]) for x in row]
    yield "n and one column", size + column, from_one
    for shape, keep in PARTS.items():
        yield f"n and {shape}", size + part(d, keep), from_one
        for filler in (None, "", "0", "NA"):
            rows, what = part(d, keep, filler), f"{shape} {filler!r}"
            named = [[name, *row] for name, row in zip(names, rows, strict=True)]
            if n > 3:
                yield f"bare {what}", rows, from_one
                yield f"column names {what}", [names, *rows], names
                yield f"row names {what}", named, names
            yield f"empty corner {what}", [["", *names], *named], names
            yield f"named corner {what}", [["who", *names], *named], names
            yield f"no corner {what}", [names, *named], names
    rows = part(d, lambda i, j: i != j, "")
    yield "bare full", spelt(d), from_one
    if n > 2:
        yield "empty diagonal", rows, from_one
    named = [[name, *row] for name, row in zip(names, rows, strict=True)]
    yield "named, empty diagonal", [["", *names], *named], names


def as_text(rows, delimiter=",", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(rows)
    return text.getvalue()


def with_decimal_commas(rows):
    return [[cell.replace(".", ",") for cell in row] for row in rows]


SAVINGS = {
    "csv": as_text,
    "tabs": lambda rows: as_text(rows, "\t"),
    "semicolons and decimal commas": lambda rows: as_text(with_decimal_commas(rows), ";"),
    "tabs and decimal commas": lambda rows: as_text(with_decimal_commas(rows), "\t"),
    "quoted": lambda rows: as_text(rows, quoting=csv.QUOTE_ALL),
    "spaces": lambda rows: as_text(rows, "\t" if any("" in row for row in rows) else " "),
    "sep line": lambda rows: "sep=;\n" + as_text(rows, ";"),
    "byte-order mark": lambda rows: as_text(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: as_text(rows, "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda rows: as_text(rows).encode("utf-16-be"),
    "windows-1252": lambda rows: as_text(rows).encode("cp1252"),
    "old mac": lambda rows: as_text(rows).replace("\n", "\r").rstrip("\r"),
    "unicode minus": lambda rows: as_text(rows).replace("-", "−"),
    "comments": lambda rows: "# made 1, 2; 3\n" + as_text(rows).replace("\n", "\n\n% note\n", 2),
    "title": lambda rows: "Survey results\n\n" + as_text(rows),
    "padded": lambda rows: as_text([[*row, "", ""] for row in rows]) + ",,,\n,,,\n",
    "gzip": lambda rows: gzip.compress(as_text(rows).encode()),
}


def saved_by(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def library_files(d):
    """Yield (description, content, labels) as NumPy, pandas and SciPy write them."""
    n = len(d)
    names, from_zero, from_one = NAMES[:n], list(range(n)), list(range(1, n + 1))
    ids = [907 - 13 * k for k in range(n)]
    i, j = np.triu_indices(n, 1)
    yield "savetxt", saved_by(lambda f: np.savetxt(f, d)), from_one
    yield "savetxt triples", saved_by(lambda f: np.savetxt(f, np.c_[i, j, d[i, j]])), from_zero
    yield "npy", saved_by(lambda f: np.save(f, np.asfortranarray(d))), from_zero
    yield "npy.gz", gzip.compress(saved_by(lambda f: np.save(f, np.tril(d)))), from_zero
    for labels in (from_zero, from_one, ids, names):
        frame = pd.DataFrame(d, labels, labels)
        yield f"to_csv {labels[0]}", frame.to_csv(), labels
        yield f"to_csv, no index {labels[0]}", frame.to_csv(index=False), labels
        yield f"to_csv, no header {labels[0]}", frame.to_csv(header=False), labels
        yield f"to_csv, named index {labels[0]}", frame.to_csv(index_label="id"), labels
        yield f"as R {labels[0]}", frame.to_csv(sep=" ", index_label=False), labels
        yield f"columns reversed {labels[0]}", frame.iloc[:, ::-1].to_csv(), labels
        ends = np.array(labels)
        edges = pd.DataFrame({"a": ends[i], "b": ends[j], "affinity": d[i, j]})
        if n > 2 or labels is not ids:
            yield f"edges {labels[0]}", edges.to_csv(), labels
            yield f"edges as R {labels[0]}", edges.to_csv(sep=" ", index_label=False), labels
    yield "only columns named", pd.DataFrame(d, columns=names).to_csv(), names
    for symmetry in ("general", "symmetric"):
        for matrix in (d, scipy.sparse.coo_array(d)):
            content = saved_by(lambda f: scipy.io.mmwrite(f, matrix, symmetry=symmetry))  # noqa: B023
            yield f"mmwrite {symmetry} {type(matrix).__name__}", content, from_one
