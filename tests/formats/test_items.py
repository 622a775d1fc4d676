"""Tables of items as people keep them: small cases, pandas' types, and public tables."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mmdp
from mmdp.core.errors import options_from

CASES = Path(__file__).with_name("cases")
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def read_case(file, features, **options):
    with options_from("command line"):
        return mmdp.read(CASES / file, features=features, **options)


def told(instance):
    return "\n".join(instance.notices)


@pytest.mark.parametrize(
    ("file", "features", "value", "pair", "notice"),
    [
        ("headless-row-numbers.csv", "euclidean", 0.602080, [3, 4], "the names are in"),
        ("spectra-header-named.csv", "euclidean", 0.538516, ["S1", "S3"], "--header no"),
        ("gower-missing.csv", "gower", 0.5, ["A", "D"], "2 gaps in 2 of the 5 items"),
        ("gower-dates.csv", "gower", 0.375, ["A", "C"], ""),
        ("mixed-column.csv", "gower", 0.4375, ["B", "C"], "'ticket', numbers are taken for codes"),
        ("repeated-name.csv", "euclidean", 2.5, ["owl", "cat"], "told apart: 'frog (2)'"),
        ("hidden-row.xlsx", "euclidean", 62.932504, ["A", "C"], "hidden rows are read like"),
    ],
)
def test_the_farthest_pair(file, features, value, pair, notice):
    instance = read_case(file, features)
    d = instance.distances()
    assert round(d.max() / 2, 6) == value
    assert d[tuple(map(list(instance.labels).index, pair))] == d.max()
    assert notice in told(instance)


def test_a_gap_makes_no_footnote():
    assert read_case("survey-one-gap.csv", "gower").n == 60
    with pytest.raises(mmdp.InputError, match=r"line 6, column 3: '\?'.* 2 gaps.*--missing drop"):
        read_case("last-row-question.csv", "euclidean")


def test_gaps_are_dropped_or_filled_when_the_user_asks(read):
    text = "name,x,y\nA,0,0\nB,,4\nC,6,8\n"
    dropped, filled = (read(text, features="euclidean", missing=way) for way in ("drop", "mean"))
    assert list(dropped.labels) == ["A", "C"] and "left out: 'B'" in told(dropped)
    assert filled.distances()[0].tolist() == [0, 5, 10] and "mean: 'B'" in told(filled)


def test_codes_fingerprints_and_merged_cells():
    coded = read_case("gower-coded-category.csv", "gower", categorical="region")
    assert coded.distances()[0, 1:3].tolist() == [0.5, 0.5]
    for metric in ("tanimoto", "jaccard"):
        row = read_case("fingerprints.csv", metric).distances()[0]
        assert row == pytest.approx([0, 2 / 3, 1 / 2, 1])
    sites = read_case("merged-cells.xlsx", "gower").attributes["site"]
    assert [sites[1], sites[3]] == ["north", "south"]


def test_the_user_overrules_the_roles(read):
    text = "id,town,x\n1,Ely,0\n2,Rye,0\n3,Wye,4\n"
    assert read(text, features="manhattan").distances()[0, 2] == 4
    assert list(read(text, features="manhattan", names="id").labels) == [1, 2, 3]
    assert read(text, features="manhattan", names="none").distances()[0, 2] == 6
    assert read(text, features="manhattan", columns="1").distances()[0, 2] == 2
    wide = "a,b,c,d\n1.5,2,3,4\n0.5,7,9,4.5\n"
    assert read(wide, features="manhattan", columns="2-4").distances()[0, 1] == 11.5


@pytest.mark.parametrize("header", ["name,x,side", "town,X,side"])
def test_a_feature_may_be_called_x(read, header):
    assert list(read(f"{header}\na,1,u\nb,2,u\nc,4,v\n", features="gower").labels) == list("abc")


def test_last_rows_of_long_text_and_gaps_are_items(read):
    rows = [f"Ames,head of unit {k},Pat {k},{k}.5,{k * k}" for k in range(12)]
    rows += [f"Bell,head of the new unit,Sam {k},," for k in range(3)]
    assert read("\n".join(["site,post,who,age,pay", *rows]), features="gower").n == 15


def test_a_cell_with_quotes_and_a_line_break_is_one_cell(read):
    text = 'id,says,x\n1,"a ""b""\nc",1.5\n2,d,2.5\n3,d,4.5\n'
    assert read(text, features="euclidean").distances()[0].tolist() == [0, 1, 3]


@pytest.mark.parametrize("first", ["1,192,098", "$1,192"])
def test_commas_that_plainly_group_thousands(read, first):
    text = f'name,copies\nA,"{first}"\nB,"192,098"\nC,"193,098"\n'
    assert read(text, features="euclidean").distances()[1, 2] == 1000


def test_an_id_that_repeats_is_still_no_feature(read):
    text = "id,pulse\n" + "".join(f"{k // 3},{80 + k * k}\n" for k in range(12))
    assert read(text, features="gower").distances()[0, 11] == 1
    assert read(text, features="gower").distances()[0, 1] == 1 / 121


@pytest.mark.parametrize("above", ["", "x,y\n", "Towns\nx,y\n"])
def test_two_columns_of_whole_numbers_are_no_decimal_commas(read, above):
    instance = read(above + "7,2\n10,6\n5,9\n3,3\n8,1\n", features="euclidean")
    assert instance.distances()[0, 1] == 5


def test_one_column_of_decimal_commas(read):
    assert read("mass\n7,5\n10,25\n5,9\n3,3\n", features="euclidean").distances()[0, 1] == 2.75


def test_categories_that_look_alike_are_shown(read):
    instance = read("mass,colour\n1.5,red\n2,Red\n4,red\n7,blue\n", features="gower")
    assert "'colour', names that look alike are kept apart: 'Red', 'red'" in told(instance)


def test_a_feature_that_drowns_the_others_is_named(read):
    text = "age,income\n31,52000\n64,18000\n22,97000\n"
    assert "'income' makes up 100% of the distances" in told(read(text, features="euclidean"))
    assert "makes up" not in told(read(text, features="euclidean", standardize=True))


def test_a_repeated_index_is_no_feature():
    half = pd.DataFrame({"x": [0.0, 1.0, 3.0]})
    instance = mmdp.read(pd.concat([half, half + 10]), features="euclidean")
    assert instance.distances()[0].tolist() == [0, 1, 3, 10, 11, 13]


@pytest.mark.parametrize(
    ("column", "first_row"),
    [
        (pd.Categorical(["a", "b", "c", "a"], ["a", "b", "c"], ordered=True), [0, 0.5, 1, 0]),
        (pd.Categorical([1, 2, 9, 1]), [0, 1, 1, 0]),
        (["10115", "10117", "80331", "10115"], [0, 1, 1, 0]),
        (pd.to_datetime(["2024-01-01", "2024-01-02", "2024-01-05", "2024-01-01"]), [0, 0.25, 1, 0]),
        (pd.array([1, 2, 5, None], "Int64"), [0, 0.25, 1, 0]),
        (pd.array([True, False, None, True], "boolean"), [0, 1, 0, 0]),
    ],
)
def test_gower_knows_the_types_of_pandas(column, first_row):
    instance = mmdp.read(pd.DataFrame({"place": column}), features="gower", names="none")
    assert instance.distances()[0].tolist() == first_row


def test_a_mask_is_a_gap():
    x = np.ma.masked_equal([[0.0, 0], [3, -999], [6, 8]], -999)
    with pytest.raises(mmdp.InputError, match="1 gap"):
        mmdp.read(x, features="euclidean")
    assert mmdp.read(x, features="euclidean", missing="mean").distances()[0, 1] == 5
    pairs = np.ma.masked_equal([[0, 1, 2], [0, 2, -999], [1, 2, 1], [0, 3, 1]], -999)
    assert mmdp.read(pairs, missing="zero").distances().min() == 0


def test_parquet_reads_as_its_frame_does(tmp_path):
    pytest.importorskip("pyarrow")
    frame = pd.DataFrame({"name": list("ABC"), "x": [1.5, None, 4], "kind": list("uuv")})
    frame.to_parquet(path := tmp_path / "items.parquet")
    instance = mmdp.read(path, features="gower")
    assert list(instance.labels) == list("ABC")
    assert instance.distances()[0].tolist() == [0, 0, 1]


def plain_gower(frame):
    """As Gower defined it, a column at a time."""
    sums, counts = np.zeros((2, len(frame), len(frame)))
    for _, column in frame.items():
        is_known = np.outer(column.notna(), column.notna())
        if column.dtype.kind in "if":
            x = column.to_numpy(float)
            apart = np.abs(x[:, None] - x) / (column.max() - column.min())
        else:
            codes = pd.factorize(column)[0]
            apart = codes[:, None] != codes
        sums, counts = sums + np.where(is_known, apart, 0), counts + is_known
    return sums / np.maximum(counts, 1)


@pytest.mark.parametrize(
    ("file", "n", "names", "options"),
    [
        ("penguins.csv", 344, [], {}),
        ("titanic.csv", 891, [], {}),
        ("mpg.csv", 398, ["name"], {}),
        ("glass.data", 214, [0], {"header": None}),
        ("zoo.data", 101, ["animal_name"], {}),
        ("comma-survey.csv", 1129, ["RespondentID"], {}),
        ("coffee_classification.csv", 70, [], {}),
        ("iris.parquet", 150, [], {}),
    ],
)
def test_gower_on_public_tables(outside_data, file, n, names, options):
    path = outside_data / "items" / file
    if is_parquet := path.suffix == ".parquet":
        pytest.importorskip("pyarrow")
    frame = pd.read_parquet(path) if is_parquet else pd.read_csv(path, **options)
    instance = mmdp.read(path, features="gower")
    assert instance.n == n
    assert np.allclose(instance.distances(), plain_gower(frame.drop(columns=names)), 0, 1e-12)


@pytest.mark.parametrize(
    ("file", "first", "mean"),
    [("penguins.csv", 0.158493, 0.403750), ("titanic.csv", 0.666146, 0.383156)],
)
def test_known_values_of_gower(outside_data, upper, file, first, mean):
    distances = upper(mmdp.read(outside_data / "items" / file, features="gower"))
    assert (round(distances[0], 6), round(np.mean(distances), 6)) == (first, mean)
