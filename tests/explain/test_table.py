import csv
import dataclasses
import datetime
from functools import partial

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.escape import unescape

from mmdp.core.instance import Instance
from mmdp.explain import table as tables
from mmdp.explain.table import write_table
from tests.explain.answers import result_of

NAMES = ["=1+1", "-x", "007", 'a,"b"\nc', "Zoë", "bell\a", "_x000D_", "#N/A"]
INSTANCE = Instance.from_distances(1 - np.eye(8), "odd", NAMES)
RESULT = result_of(INSTANCE, [0, 1])
COLUMNS = {
    "=title": ["@a", None, "-3.5"],
    "selected": pd.array([1, None, 10**17 + 1], "Int64"),
    "x": [0.1 + 0.2, np.nan, -1e-30],
    "y": [np.inf, 1, 2],
    "day": pd.to_datetime(["2020-01-31", None, "1850-02-03"]),
    "kind": pd.Categorical(["a\tb", "+c", None]),
}
ITEMS = dataclasses.replace(
    Instance.from_distances(1 - np.eye(3), "a", ["=a", "b", "c"]), attributes=pd.DataFrame(COLUMNS)
)


def test_names_stay_text_in_csv(tmp_path):
    write_table(RESULT, INSTANCE, tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_bytes().startswith(b"\xef\xbb\xbfelement,selected,")
    table = pd.read_csv(tmp_path / "t.csv", keep_default_na=False)
    assert table["element"].tolist() == ["'=1+1", "'-x", *NAMES[2:]]
    assert table["selected"].tolist() == [True] * 2 + [False] * 6
    assert table["change"].tolist() == [""] * 2 + ["0.5"] * 6


def test_names_stay_text_in_a_workbook(tmp_path):
    write_table(RESULT, INSTANCE, tmp_path / "t.XLSX")
    with (tmp_path / "t.XLSX").open("rb") as file:
        _, *rows = openpyxl.load_workbook(file).active.iter_rows()
    assert [unescape(row[0].value) for row in rows] == NAMES
    assert {row[0].data_type for row in rows} == {"s"}
    assert [cell.value for cell in rows[2][1:]] == [False, 2, 0.5]


@pytest.mark.parametrize(("name", "delimiter"), [("t.csv", ","), ("t.tsv", "\t")])
def test_the_input_s_columns_are_carried_exactly_and_as_text(tmp_path, name, delimiter):
    write_table(result_of(ITEMS, [0, 1], objective="min"), ITEMS, tmp_path / name)
    with (tmp_path / name).open(newline="") as file:
        columns = list(zip(*csv.reader(file, delimiter=delimiter), strict=True))
    assert columns == [
        ("element", "'=a", "b", "c"),
        ("selected", "True", "True", "False"),
        ("nearest_member", "b", "'=a", "'=a"),
        ("nearest_distance", "1.0", "1.0", "1.0"),
        ("'=title", "'@a", "", "-3.5"),
        ("selected (input)", "1", "", "100000000000000001"),
        ("x", "0.30000000000000004", "", "-1e-30"),
        ("y", "inf", "1.0", "2.0"),
        ("day", "2020-01-31", "", "1850-02-03"),
        ("kind", "a\tb", "'+c", ""),
    ]


def test_a_workbook_keeps_the_input_s_types(tmp_path):
    write_table(result_of(ITEMS, [0, 1]), ITEMS, tmp_path / "t.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "t.xlsx").active.iter_rows(min_col=5))
    assert "f" not in {cell.data_type for row in rows for cell in row}
    first, second, third = ([cell.value for cell in row] for row in rows[1:])
    assert first == ["@a", 1, pytest.approx(0.3), "inf", datetime.datetime(2020, 1, 31), "a\tb"]
    assert second == [None, None, None, 1, None, "+c"]
    assert (third[1], third[4][:10]) == ("100000000000000001", "1850-02-03")


@pytest.mark.parametrize("name", ["t.csv", "t.xlsx"])
def test_the_file_is_the_result_s_table_with_groups_and_subsets(tmp_path, monkeypatch, name):
    monkeypatch.setattr(tables, "_CELLS_AT_ONCE", 40)
    upper = np.triu(np.random.default_rng(1).normal(size=(30, 30)), 1)
    instance = Instance.from_distances(upper + upper.T, "a")
    result = result_of(instance, [3, 9, 4], [0, 7], group_by=list("xyz") * 10)
    write_table(result, instance, tmp_path / name)
    read = pd.read_csv if name.endswith("csv") else partial(pd.read_excel, engine="openpyxl")
    written = read(tmp_path / name)
    assert written["subset"].fillna(0).tolist()[:6] == [1, 1, 1, 2, 2, 0]
    expected = result.table().reset_index(drop=True).astype({"subset": float})
    pd.testing.assert_frame_equal(written, expected, check_dtype=False)
    assert written["group"].tolist() == ["xyz"[i % 3] for i in written["element"]]
