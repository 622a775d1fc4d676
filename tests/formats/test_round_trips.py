"""Random instances, written in every layout and saved in every way, read back equal."""

import random

import numpy as np
import pytest

from tests.formats.samples import SAVINGS, library_files, random_matrix, tables

INSTANCES = pytest.mark.parametrize(
    ("n", "kind"),
    [(n, kind) for n in (2, 3, 4, 5, 12) for kind in ("whole", "hundredths", "floats")],
)


def assert_holds(instance, distances, labels, what):
    assert sorted(instance.labels, key=str) == sorted(labels, key=str), what
    order = [list(instance.labels).index(label) for label in labels]
    assert np.array_equal(instance.distances()[np.ix_(order, order)], distances), what


@INSTANCES
def test_every_layout_saved_in_any_way(read, n, kind):
    distances, rng = random_matrix(n, kind, seed=n), random.Random(f"{n}{kind}")
    for what, rows, labels in tables(distances):
        for saving in rng.sample(sorted(SAVINGS), 2):
            assert_holds(read(SAVINGS[saving](rows)), distances, labels, f"{what}, {saving}")


@INSTANCES
def test_files_that_libraries_write(read, n, kind):
    distances = random_matrix(n, kind, seed=n)
    for what, content, labels in library_files(distances):
        assert_holds(read(content), distances, labels, what)


@pytest.mark.parametrize("kind", ["hundredths", "floats"])
def test_files_of_many_blocks(read, monkeypatch, kind):
    monkeypatch.setattr("mmdp.formats.containers.text._CHUNK_BYTES", 61)
    monkeypatch.setattr("mmdp.formats.containers.table._HEAD_CELLS", 1)
    monkeypatch.setattr("mmdp.formats.distances.symmetry._TILE", 5)
    distances, rng = random_matrix(12, kind, seed=1), random.Random(kind)
    for what, rows, labels in tables(distances):
        saving = rng.choice(sorted(SAVINGS))
        assert_holds(read(SAVINGS[saving](rows)), distances, labels, f"{what}, {saving}")


def test_the_format_that_is_named_can_be_forced(read):
    for what, rows, _ in tables(random_matrix(5, "hundredths", seed=1)):
        text = SAVINGS["csv"](rows)
        recognised = read(text)
        assert read(text, format=recognised.format).fingerprint == recognised.fingerprint, what
