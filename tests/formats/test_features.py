"""Distances from features agree with SciPy, and the adjustments with plain arithmetic."""

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from scipy.spatial.distance import pdist
from scipy.stats import zscore

import mmdp
from mmdp.core.network import Network
from mmdp.formats.distances.shifting import adjusted
from mmdp.formats.options import ReadOptions
from tests.formats.samples import random_matrix, saved_by

X = np.random.default_rng(1).normal(3, [1, 10, 100], (12, 3)).round(2)
NAMES = [f"item {k}" for k in range(12)]
FRAME = pd.DataFrame(X, NAMES, ["price", "weight", "age"])
COLOURS = ["red", "blue", "none"] * 4


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "cosine", "correlation"])
@pytest.mark.parametrize("standardize", [False, True])
def test_metrics_are_scipys(upper, metric, standardize):
    instance = mmdp.read(X, features=metric, standardize=standardize)
    expected = pdist(zscore(X) if standardize else X, metric.replace("manhattan", "cityblock"))
    assert upper(instance) == pytest.approx(expected, rel=1e-11, abs=1e-14)
    assert list(instance.labels) == list(range(12))
    assert instance.reading == {"features": metric} | ({"standardize": True} if standardize else {})


def test_gower(upper):
    frame = FRAME.assign(colour=COLOURS, constant=7, sold=[True, False] * 6)
    codes = np.c_[np.arange(12) % 3, np.arange(12) % 2]
    expected = (pdist(X / np.ptp(X, axis=0), "cityblock") + 2 * pdist(codes, "hamming")) / 6
    assert upper(mmdp.read(frame, features="gower")) == pytest.approx(expected)


IDS = list(range(500, 380, -10))
TOTAL = "Total," + ",".join(f"{x:.2f}" for x in X.sum(axis=0)) + "\n"


@pytest.mark.parametrize(
    ("content", "options", "labels", "notice"),
    [
        (FRAME.to_csv(), {}, NAMES, "'price', 'weight', 'age'"),
        (FRAME.to_csv(sep=";", decimal=","), {}, NAMES, ""),
        (FRAME.to_csv(sep=" ", index_label=False), {}, NAMES, ""),
        (FRAME.to_csv(header=False), {}, NAMES, ""),
        (FRAME.to_csv(index=False), {}, range(1, 13), ""),
        (FRAME.to_csv(index=False, header=False), {}, range(1, 13), ""),
        (FRAME.reset_index().to_csv(), {}, NAMES, "not used: 'column 1'"),
        (FRAME.set_axis(IDS).to_csv(index_label="product_id"), {}, IDS, ""),
        (
            FRAME.set_axis([2019, 2020, 2021], axis=1).to_csv(index_label="land"),
            {},
            NAMES,
            "header",
        ),
        (pd.DataFrame(X).to_csv(), {}, range(12), ""),
        (pd.DataFrame(X).to_csv(index=False), {}, range(1, 13), "header"),
        (FRAME.assign(colour=COLOURS).to_csv(), {}, NAMES, "not used: 'colour'"),
        (FRAME.assign(year=2020 + np.arange(12) % 3).to_csv(), {"ignore": "year"}, NAMES, ""),
        (FRAME.assign(k=5).to_csv(), {"columns": "price,3,age"}, NAMES, "not used: 'k'"),
        (FRAME.to_csv() + "odd,1,,3\n", {"ignore": "odd"}, NAMES, ""),
        (FRAME.to_csv() + TOTAL, {}, NAMES, "left out: 'Total'"),
        ("Stock list\n\n" + FRAME.to_csv() + "Source: shop\n", {}, NAMES, "'Source: shop'"),
        (FRAME.map(lambda x: f"({-x})" if x < 0 else f"${x}").to_csv(), {}, NAMES, ""),
        (saved_by(FRAME.to_excel), {}, NAMES, ""),
        (saved_by(lambda file: np.save(file, X)), {}, range(12), ""),
    ],
)
def test_tables_of_items(read, upper, content, options, labels, notice):
    instance = read(content, features="euclidean", **options)
    assert list(instance.labels) == list(labels)
    assert upper(instance) == pytest.approx(pdist(X))
    assert notice in "\n".join(instance.notices)


@pytest.mark.parametrize("value", [None, "NA", "?", "unknown"])
@pytest.mark.parametrize(("row", "column"), [(0, 1), (5, 1), (11, 2)])
def test_a_missing_value_names_its_cell(refusal, value, row, column):
    frame = FRAME.astype(object)
    frame.iloc[row, column] = value
    place = f"line {row + 2}, column {column + 2}: "
    assert refusal(frame.to_csv(), features="cosine").startswith(place)
    place = f"cell {'BCD'[column]}{row + 2}: "
    assert refusal(saved_by(frame.to_excel), features="cosine").startswith(place)
    with pytest.raises(mmdp.InputError, match=f"row 'item {row}'"):
        mmdp.read(frame, features="cosine")


@pytest.mark.parametrize(
    ("x", "options", "error"),
    [
        ([[1, 2], [0, 0], [3, 1]], {"features": "cosine"}, "of '1' are all 0"),
        ([[1, 2], [4, 4], [3, 1]], {"features": "correlation"}, "of '1' are all equal"),
        (FRAME, {"features": "gower", "ignore": "prize"}, "did you mean 'price'"),
        (FRAME, {"standardize": True}, "only with features"),
    ],
)
def test_refusals(x, options, error):
    with pytest.raises(mmdp.InputError, match=error):
        mmdp.read(x, **options)


@pytest.mark.parametrize("kind", ["whole", "hundredths", "floats"])
@pytest.mark.parametrize("negate", [False, True])
@pytest.mark.parametrize("amount", [None, 0, -2.5, "mean", "median"])
def test_negate_and_then_subtract(upper, kind, negate, amount):
    d = random_matrix(9, kind, seed=1)
    values = np.array(upper(mmdp.read(d))) * (-1 if negate else 1)
    expected = values - {None: 0, "mean": values.mean(), "median": np.median(values)}.get(
        amount, amount
    )
    options = {"negate": negate, "subtract": amount}
    for instance in (mmdp.read(d, **options), adjusted(mmdp.read(d), ReadOptions(**options))):
        assert upper(instance) == pytest.approx(expected, rel=1e-12)
        assert not instance.matrix.diagonal().any()
        assert instance.reading.get("subtract") == amount


@pytest.mark.parametrize("kind", ["whole", "floats"])
@pytest.mark.parametrize("n", [1000, 1002])
def test_the_median_of_a_large_matrix_is_exact(monkeypatch, kind, n):
    monkeypatch.setattr("mmdp.core.shifts._HELD", 400_000)
    d = random_matrix(n, kind, seed=1)
    median = np.median(d[np.triu_indices(n, 1)])
    assert mmdp.read(d, subtract="median").distances()[0, 1] == d[0, 1] - median


def test_a_network_stays_sparse_when_negated_but_not_when_shifted():
    path = scipy.sparse.eye_array(20, k=1)
    assert isinstance(negated := mmdp.read(path, negate=True), Network)
    assert negated.objective([0, 1]) == -0.5
    assert mmdp.read(path, subtract=0.25).objective([0, 2]) == -0.125


def test_the_remedies_for_distances_of_one_sign():
    (notice,) = mmdp.read(np.abs(random_matrix(5, "floats", seed=1))).notices
    assert all(way in notice for way in ("size", 'subtract="mean"', "negate=True"))
    assert mmdp.read(scipy.sparse.eye_array(20, k=1), symmetrize="sum").notices == ()
