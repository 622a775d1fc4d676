import numpy as np
import pytest

import mmdp
from mmdp.core.errors import InputError
from mmdp.experiment.plan.plan import make_plan
from mmdp.formats.writer import write_instance
from mmdp.report.metrics import compare
from tests.experiment.workshop import plan_of, write

HEADER = "method,instance,value,seconds\n"


def test_values_are_compared_at_their_printed_digits_and_marked(tmp_path):
    write(tmp_path / "a.txt", "1 2 9.248\n1 3 -5\n2 3 -5")  # 4.624 is the optimum
    values = {"tie": "4.62", "coarse": "5", "below": "4.620", "above": "4.63"}
    write(tmp_path / "v.csv", HEADER + "".join(f"{k},A,{v},7\n" for k, v in values.items()))
    config = write(tmp_path / "c.yaml", "instances: a.txt\nmethods: [exact, {published: v.csv}]")
    result = mmdp.run_experiment(config, out=tmp_path / "out", jobs=1)
    table = result.table.set_index("Method")
    assert table["Score"].to_dict() == {"exact": 1, "tie": 1, "coarse": 0, "below": 2, "above": 0}
    assert table.loc["tie", "Dev %"] == table.loc["exact", "Dev %"]
    assert ["published" in notes for notes in table["Notes"]] == [False, True, True, True, True]
    assert (table.loc["tie", "CPU s"], result.report.is_complete) == (7, True)


@pytest.mark.parametrize("ours", [45.915, 45.92, 45.9249])
def test_a_value_that_rounds_to_the_printed_one_ties(ours):
    comparison = compare(np.array([[[ours]], [[45.92]]]), np.array([[0], [0.005]]))
    assert (comparison.deviation.tolist(), comparison.is_best.tolist()) == ([[0], [0]], [[1], [1]])


def test_values_attach_neither_to_stand_ins_nor_to_namesakes(tmp_path):
    write_instance(mmdp.read("standin-I3_150"), tmp_path / "MDPI3_150.txt")
    write(tmp_path / "MDPI1_150.txt", "1 2 9\n1 3 -5\n2 3 -5")
    names = ["MDPI1_150", "MDPI3_150", "standin-I1_150"]
    write(tmp_path / "v.csv", HEADER + "".join(f"theirs,{name},40\n" for name in names))
    text = "instances: ['*.txt', standin-I1_150]\nmethods: [vnd, {published: v.csv}]"
    notices = []
    plan = make_plan(write(tmp_path / "c.yaml", text), (), notices.append)
    assert [row.label for row in plan.manifest.rows] == ["vnd"]
    assert "theirs has no published value for 3 instances" in notices[-1]


def test_the_shipped_values_attach_to_the_originals(outside_data):
    plan = plan_of("published", [outside_data / "marti-sandoya" / "MDPI1_150.txt"])
    assert [row.quoted[0].value for row in plan.manifest.rows if row.quoted] == [45.92, 45.92]


def plan_with(tmp_path, table):
    write(tmp_path / "a.txt", "1 2 9\n1 3 -5\n2 3 -5")
    write(tmp_path / "v.csv", table)
    return plan_of(write(tmp_path / "c.yaml", "instances: a.txt\nmethods: {published: v.csv}"))


@pytest.mark.parametrize(
    "table",
    ["Instance;Method;Value\n\na;m;4,50\nb;m;-\n", "method\tinstance\tvalue\nm\ta.txt\t4.50"],
)
def test_a_spreadsheet_may_save_the_values(tmp_path, table):
    [quoted] = plan_with(tmp_path, table).manifest.rows[0].quoted
    assert (quoted.value, quoted.rounding) == (4.5, pytest.approx(0.005))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("m,a,4.5", "line 1: should start with the header"),
        (HEADER + "m,a,high", "line 2: value should be a number"),
        (HEADER + "m,a,4\nm,A,5", "line 3: m has a second value"),
        (HEADER + "m,a,4,5,6", "line 2: has 5 cells"),
    ],
)
def test_errors_name_the_line(tmp_path, table, words):
    with pytest.raises(InputError, match=f"v.csv, {words}"):
        plan_with(tmp_path, table)
