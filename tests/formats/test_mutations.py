"""Damaged files give an instance or our own error, and never another exception or a warning."""

import random

import numpy as np
import pandas as pd
import pytest

from mmdp.core.errors import InputError
from mmdp.formats.options import DECLARED_FORMATS, LAYOUT_NAMES
from tests.formats.samples import SAVINGS, library_files, random_matrix, saved_by, tables

SPLINTERS = [
    *(bytes([byte]) for byte in b'\0\t\n\r ",;|#%-.e0129\xff'),
    *(
        b"NA",
        b"nan",
        b"inf",
        b"1e999",
        b"1e308",
        b"-1e308",
        b"1e-320",
        b"9" * 5000,
        b"\n\n",
        b",,",
        "²".encode(),
        "٣".encode(),
    ),
]
OPTIONS = [
    {},
    {},
    {"missing": "zero"},
    {"symmetrize": "mean"},
    *({"format": f} for f in (*LAYOUT_NAMES, *DECLARED_FORMATS)),
]


def mutate(data, rng):
    start = rng.randrange(len(data) + 1)
    lines = data.split(b"\n")
    k = rng.randrange(len(lines))
    return rng.choice(
        [
            data[:start],
            data[start:],
            data[:start] + data[start + rng.randint(1, 8) :],
            data[:start] + rng.choice(SPLINTERS) + data[start:],
            data[:start] + rng.choice(SPLINTERS) + data[start + 1 :],
            b"\n".join(lines[:k] + lines[k + 1 :]),
            b"\n".join([*lines[:k], rng.choice(lines), *lines[k:]]),
        ]
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("n", [2, 3, 4, 6])
def test_mutated_files(read, n):
    rng, distances = random.Random(n), random_matrix(n, "whole", seed=n)
    files = [rng.choice(list(SAVINGS.values()))(rows) for _, rows, _ in tables(distances)]
    files += [content for _, content, _ in library_files(distances)]
    files += [saved_by(pd.DataFrame(distances).to_excel)] * 10
    refused = 0
    for _ in range(600):
        data = rng.choice(files)
        data = data.encode() if isinstance(data, str) else data
        for _ in range(rng.randint(1, 3)):
            data = mutate(data, rng)
        try:
            matrix = read(data, **rng.choice(OPTIONS)).matrix
        except InputError as error:
            assert error.source
            refused += 1
        else:
            assert np.isfinite(matrix).all() and (matrix == matrix.T).all(), data
    assert 0 < refused < 600


@pytest.mark.parametrize("n", [5, 8])
def test_a_lost_line_never_changes_the_distances_silently(read, n):
    distances = random_matrix(n, "hundredths", seed=n)
    for what, rows, _ in tables(distances):
        whole = read(SAVINGS["csv"](rows))
        for lost in (len(rows) // 2, len(rows) - 1):
            if lost == len(rows) - 1 and what.startswith(("bare lower", "row names lower")):
                continue  # nothing in such a file says how many rows it had
            try:
                damaged = read(SAVINGS["csv"](rows[:lost] + rows[lost + 1 :]))
            except InputError:
                continue
            same = np.array_equal(np.sort(damaged.matrix, None), np.sort(whole.matrix, None))
            assert same or set(damaged.notices) - set(whole.notices), f"{what} without row {lost}"
