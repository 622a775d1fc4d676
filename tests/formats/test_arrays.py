import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from mmdp.core.errors import InputError
from mmdp.formats.options import ReadOptions
from mmdp.formats.reader import read_array

D = np.array([[0, 1, -2], [1, 0, 3], [-2, 3, 0]])
NAMES = ["NA", "007", "Cy"]
FRAME = pd.DataFrame(D, NAMES, NAMES)
EDGES = pd.DataFrame({"a": ["NA", "NA", "007"], "b": ["007", "Cy", "Cy"], "w": [1, -2, 3]})


@pytest.mark.parametrize(
    ("x", "labels"),
    [
        (D, [0, 1, 2]),
        (D.tolist(), [0, 1, 2]),
        (np.asfortranarray(D, np.float32), [0, 1, 2]),
        (np.triu(D), [0, 1, 2]),
        (np.ma.masked_array(np.triu(D) + 9 * np.tri(3), np.tri(3)), [0, 1, 2]),
        (scipy.sparse.csr_array(D), [0, 1, 2]),
        (pd.DataFrame(D), [0, 1, 2]),
        (pd.DataFrame(D, [30, 10, 20], ["30", "10", "20"]), [30, 10, 20]),
        (FRAME, NAMES),
        (FRAME.iloc[:, ::-1], NAMES),
        (FRAME.reset_index(drop=True), NAMES),
        (FRAME.reset_index(), NAMES),
        (FRAME.astype("Int64").mask(np.tri(3, dtype=bool)), NAMES),
        (EDGES, NAMES),
        (pd.DataFrame({"i": [1, 1, 2], "j": [2, 3, 3], "d": [1, -2, 3]}), [1, 2, 3]),
        ([(0, 1, 1), (0, 2, -2), (1, 2, 3), (2, 1, 3)], [0, 1, 2]),
    ],
)
def test_kinds_of_array(upper, x, labels):
    instance = read_array(x, ReadOptions())
    assert (list(instance.labels), upper(instance)) == (labels, [1, -2, 3])


def test_the_input_is_neither_changed_nor_shared():
    x = np.random.default_rng(1).normal(size=(5, 5))
    before = x.copy()
    for given in (x, pd.DataFrame(x, copy=False)):
        instance = read_array(given, ReadOptions(symmetrize="mean"))
        assert np.array_equal(x, before) and not np.shares_memory(x, instance.matrix)
        assert instance.matrix[1, 3] == (x[1, 3] + x[3, 1]) / 2


def test_noise_is_judged_by_the_type():
    x = np.array([[0, 1], [np.nextafter(np.float32(1), np.float32(2)), 0]], np.float32)
    assert read_array(x, ReadOptions()).matrix[0, 1] == pytest.approx(1)
    with pytest.raises(InputError, match="not symmetric"):
        read_array(x.astype(float), ReadOptions())


@pytest.mark.parametrize(
    ("x", "error"),
    [
        ([[0, 1], [1]], "differ in length"),
        ([1, 2, 3], "squareform"),
        (None, "come as a matrix"),
        (np.zeros((2, 5)), r"shape \(2, 5\)"),
        (np.zeros((1, 1)), "at least 2 elements"),
        (np.zeros((0, 0)), "at least 2 elements"),
        (D * 1j, "not real numbers"),
        (np.where(D == 3, np.nan, D), r"\(1, 2\) is not a finite number"),
        (FRAME.rename(columns={"Cy": "Di"}), "column 'Di' has no row"),
        (pd.DataFrame(D, list("aab"), list("aab")), "two elements are named 'a'"),
    ],
)
def test_refusals(x, error):
    with pytest.raises(InputError, match=error):
        read_array(x, ReadOptions())
