import numpy as np
import openpyxl
import pandas as pd
from mmdp.core.contributions import Contributions
from openpyxl.utils.escape import unescape

from mmdp.core.instance import Instance
from mmdp.explain.table import write_table

NAMES = ["=1+1", "-x", "007", 'a,"b"\nc', "Zoë", "bell\a", "_x000D_", "#N/A"]
INSTANCE = Instance.from_distances(1 - np.eye(8), "odd", NAMES)
CONTRIBUTIONS = Contributions.of(INSTANCE, np.array([0, 1]))


def test_names_stay_text_in_csv(tmp_path):
    write_table(CONTRIBUTIONS, tmp_path / "t.csv")
    table = pd.read_csv(tmp_path / "t.csv", keep_default_na=False)
    assert table["element"].tolist() == ["'=1+1", "'-x", *NAMES[2:]]
    assert table["selected"].tolist() == [True] * 2 + [False] * 6
    assert table["change"].tolist() == [""] * 2 + ["0.5"] * 6


def test_names_stay_text_in_a_workbook(tmp_path):
    write_table(CONTRIBUTIONS, tmp_path / "t.XLSX")
    with (tmp_path / "t.XLSX").open("rb") as file:
        _, *rows = openpyxl.load_workbook(file).active.iter_rows()
    assert [unescape(row[0].value) for row in rows] == NAMES
    assert {row[0].data_type for row in rows} == {"s"}
    assert [cell.value for cell in rows[2][1:]] == [False, 2, 0.5]
