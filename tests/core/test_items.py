import math
import subprocess
import sys

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from mmdp.core import feature_sums, shifts
from mmdp.core.errors import InputError
from mmdp.core.instance import Instance
from mmdp.core.items import Items

METRICS = ["euclidean", "manhattan", "cosine", "correlation", "gower", "tanimoto"]
NAN = math.nan


def items_of(numbers, metric, categories=None, **options):
    numbers = np.array(numbers, float)
    codes = np.empty((len(numbers), 0)) if categories is None else np.array(categories, float)
    return Items.of(numbers, codes, metric, "items", range(len(numbers)), **options)


def table(metric, n, width, seed=0):
    x = np.random.default_rng(seed).normal(size=(n, width))
    return (x > 0.5).astype(float) if metric == "tanimoto" else x


@pytest.fixture
def by_numpy(monkeypatch):
    monkeypatch.setattr(feature_sums, "_compiled", {})
    monkeypatch.setattr(feature_sums, "_terms_by_numpy", 0)


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("shape", [(5, 300), (1100, 3), (70, 70)], ids=str)
def test_distances_are_scipys(metric, shape):
    x = table(metric, *shape)
    if metric == "gower":
        expected = cdist(x / np.ptp(x, axis=0), x / np.ptp(x, axis=0), "cityblock") / shape[1]
    else:
        expected = cdist(
            x, x, {"manhattan": "cityblock", "tanimoto": "jaccard"}.get(metric, metric)
        )
    matrix = items_of(x, metric).matrix
    np.testing.assert_allclose(matrix, expected, atol=1e-12)
    assert (matrix == matrix.T).all() and not matrix.diagonal().any()


@pytest.mark.parametrize("metric", [*METRICS, "gower with gaps"])
def test_every_path_gives_the_same_bits(metric, by_numpy):
    x = table(metric, 1100, 19)
    if metric == "gower with gaps":
        x[x > 1] = NAN
    items = items_of(x, metric.split()[0])
    some = np.array([7, 1099, 3])
    matrix = items.block(np.arange(items.n))
    assert (items.block(some) == matrix[np.ix_(some, some)]).all()
    feature_sums.compile_loops()
    assert (items.between(np.arange(items.n), threads=2) == matrix).all()


@pytest.mark.parametrize("options", [{}, {"negate": True}, {"subtract": 1.7}], ids=str)
def test_items_agree_with_their_matrix(options):
    items = items_of(table("euclidean", 1300, 3), "euclidean", **options)
    full = Instance.from_distances(items.block(np.arange(items.n)), "full")
    rng = np.random.default_rng(1)
    some, weights = rng.permutation(items.n)[:1100], rng.random(1100)
    assert not full.matrix.diagonal().any()
    assert (items.row(1200) == full.row(1200)).all()
    assert (items.within(some).matrix == full.block(some)).all()
    assert (items.sums_to(some, threads=2) == full.sums_to(some)).all()
    np.testing.assert_allclose(items.sums_to(some, weights), weights @ full.matrix[some], atol=1e-9)
    assert items.pair_sum(some) == math.fsum(np.triu(full.block(some)).ravel())
    assert items.fingerprint == full.fingerprint


@pytest.mark.parametrize(("factor", "scale"), [(1, 1), (0.01, 100), (0.5, 10), (1000.5, 1)])
def test_short_decimals_have_the_fingerprint_of_their_matrix(factor, scale):
    x = np.random.default_rng(2).integers(9, size=(90, 3)) * 2.0
    x[-1] += 1  # only the last rows show the decimals
    items = items_of(x * factor, "manhattan")
    full = Instance.from_distances(items.block(np.arange(items.n)), "full")
    assert (full.scale, full.is_integer) == (scale, factor < 1000)
    assert items.fingerprint == full.fingerprint


def test_many_items_have_a_fingerprint_of_their_features():
    x = table("euclidean", 100_001, 2)
    changed = x.copy()
    changed[-1, -1] += 1e-9
    variants = [items_of(x, "euclidean"), items_of(x, "manhattan"), items_of(changed, "euclidean")]
    variants.append(variants[0].adjusted(True, None))
    assert len({items.fingerprint for items in variants}) == 4
    assert items_of(x, "euclidean").fingerprint == variants[0].fingerprint
    with pytest.raises(InputError, match="a number"):
        variants[0].adjusted(False, "mean")


@pytest.mark.parametrize("n", [2, 3, 4, 301])
@pytest.mark.parametrize("digits", [0, 12])
def test_the_mean_and_median_are_those_of_the_matrix(n, digits, monkeypatch):
    monkeypatch.setattr(shifts, "_HELD", 1000)
    items = items_of(table("manhattan", n, 2).round(digits), "manhattan", negate=True)
    matrix = items.matrix
    assert items.adjusted(False, "mean").shift == matrix.sum() / (n * (n - 1))
    assert items.adjusted(False, "median").shift == np.median(matrix[np.triu_indices(n, 1)])


def test_gower_skips_gaps():
    numbers = [[0, 10], [NAN, 30], [4, NAN], [NAN, NAN]]
    items = items_of(numbers, "gower", [[0], [1], [NAN], [0]])
    assert items.row(0).tolist() == [0, 1, 1, 0]
    assert items.row(2).tolist() == [1, 0, 0, 0]  # it has no feature in common with 1 and 3
    assert items_of(numbers, "gower", [[0]] * 4).row(0).tolist() == [0, 0.5, 0.5, 0]
    assert not items.is_negative_type


def test_negating_voids_the_negative_type_and_subtracting_does_not():
    items = items_of(table("cosine", 5, 3), "cosine", subtract=0.25)
    assert items.is_negative_type and not items.adjusted(True, None).is_negative_type
    assert items.adjusted(True, 1).adjusted(True, None).shift == -0.75


@pytest.mark.parametrize(
    ("row", "metric", "fault"),
    [
        ([0, 0], "cosine", "are all 0"),
        ([1, 1], "correlation", "are all equal"),
        ([1, 2], "jaccard", "are not all 0 or 1"),
        ([1, NAN], "euclidean", "have a gap"),
        ([1, math.inf], "gower", "have a gap or a huge value"),
    ],
)
def test_an_item_with_no_distance_is_named(row, metric, fault):
    with pytest.raises(InputError, match=f"the features of '1' {fault}"):
        items_of([[0, 1], row, [1, 0]], metric)


def test_coordinates_are_the_features_as_compared():
    bits = table("tanimoto", 4, 70)
    assert (items_of(bits, "tanimoto").metric.coordinates(slice(None))[0] == bits).all()
    mixed = items_of([[2], [NAN], [6]], "gower", [[0], [1], [1]])
    np.testing.assert_equal(mixed.metric.coordinates(np.array([1, 2])), ([[NAN], [1]], [[1], [1]]))


def test_a_small_table_does_without_numba():
    script = """
import sys, numpy as np
from mmdp.core.items import Items
x = np.random.default_rng(0).random((12, 30_000))
items = Items.of(x, x[:, :0], "cosine", "wide", range(12), subtract="median")
assert items.fingerprint and items.pair_sum(np.arange(5)) and "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)
