import gzip
import zipfile
from importlib.resources import files
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import mmdp
from mmdp.core.errors import InputError
from mmdp.experiment.config.schema import find_config
from mmdp.experiment.plan.plan import make_plan
from mmdp.experiment.plan.published_file import read_figures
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
    [
        "Instance;Method;Value\n\na;m;4,50\nb;m;-\n",
        "method\tinstance\tvalue\nm\ta.txt\t4.50",
        "sep=;\nmethod;instance;value\nm;a;4,50",
        "Table 3: results\n\nmethod,instance,value\nm,a,4.50",
        "Table 3,2017,\nmethod,instance,value\nm,a,0.450e1",
        'method,instance,value\nm,a,"4,50"',
    ],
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
        ("method,instance,size,total\nm,a,2.5,9", "line 2: size is a whole number"),
        ("method,instance,value,value\nm,a,2.5,9", "line 1: has two columns called value"),
    ],
)
def test_errors_name_the_line(tmp_path, table, words):
    with pytest.raises(InputError, match=f"v.csv, {words}"):
        plan_with(tmp_path, table)


def test_a_workbook_may_hold_the_values(tmp_path):
    rows = [["Table 3", "", ""], ["Method", "Instance", "Value"], ["m", "a", 4.2], ["m", "b", 4.25]]
    pd.DataFrame(rows).to_excel(tmp_path / "v.xlsx", header=False, index=False)
    write(tmp_path / "a.txt", "1 2 9\n1 3 -5\n2 3 -5")
    plan = plan_of(write(tmp_path / "c.yaml", "instances: a.txt\nmethods: {published: v.xlsx}"))
    [quoted] = plan.manifest.rows[0].quoted
    assert (quoted.value, quoted.rounding) == (4.2, 0.005)


def test_a_workbook_is_known_by_its_content_and_not_its_name(tmp_path):
    rows = [["Method", "Instance", "Value"], ["m", "a", 4.2], ["m", "b", 4.25]]
    pd.DataFrame(rows).to_excel(tmp_path / "v.xlsx", header=False, index=False)
    (tmp_path / "v.xlsx.gz").write_bytes(gzip.compress((tmp_path / "v.xlsx").read_bytes()))
    write(tmp_path / "a.txt", "1 2 9\n1 3 -5\n2 3 -5")
    plan = plan_of(write(tmp_path / "c.yaml", "instances: a.txt\nmethods: {published: v.xlsx.gz}"))
    [quoted] = plan.manifest.rows[0].quoted
    assert (quoted.value, quoted.rounding) == (4.2, 0.005)


def test_an_ods_workbook_has_dropped_its_trailing_zeros_too(tmp_path):
    text = '<table:table-cell office:value-type="string" office:string-value="{}"/>'.format
    number = '<table:table-cell office:value-type="float" office:value="{}"/>'.format
    rows = [
        text("Method") + text("Instance") + text("Value"),
        text("m") + text("a") + number(4.2),
        text("m") + text("b") + number(4.25),
    ]
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    space = "urn:oasis:names:tc:opendocument:xmlns"
    with zipfile.ZipFile(tmp_path / "v.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content xmlns:office="{space}:office:1.0" '
            f'xmlns:table="{space}:table:1.0"><table:table table:name="values">{table}'
            "</table:table></office:document-content>",
        )
    write(tmp_path / "a.txt", "1 2 9\n1 3 -5\n2 3 -5")
    plan = plan_of(write(tmp_path / "c.yaml", "instances: a.txt\nmethods: {published: v.ods}"))
    [quoted] = plan.manifest.rows[0].quoted
    assert (quoted.value, quoted.rounding) == (4.2, 0.005)


def sized(tmp_path, table, sizes=(3, 4), methods=()):
    """The best totals are 2400 at size 3, and 2700 at size 4."""
    write(tmp_path / "a.txt", "1 2 900\n1 3 800\n2 3 700\n1 4 100\n2 4 100\n3 4 100")
    instances = [{"path": tmp_path / "a.txt", "size": size} for size in sizes]
    published = {"published": write(tmp_path / "v.csv", table)}
    return {"instances": instances, "methods": [published, *methods]}


def test_totals_are_compared_and_shown_at_each_size(tmp_path):
    table = 'method,instance,size,total\nm,a,4,2673\nm,a,3,"2,400.0"\nm,a,2,900'
    config = sized(tmp_path, table, methods=["exact"])
    result = mmdp.run_experiment(config, out=tmp_path / "out", jobs=1)
    assert result.per_instance["Best total"].tolist() == [2400, 2400, 2673, 2700]
    assert result.per_instance["Best"].tolist() == [800, 800, 668.25, 675]
    assert result.table["Dev %"].tolist() == pytest.approx([0.5, 0])
    for name in ("per-instance.md", "per-instance.tex", "report.html"):
        assert "2673" in (result.folder / name).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("table", "sizes", "values", "words"),
    [
        ("value\nm,a,700", (3, 4), [], "give a size"),
        ("value\nm,a,700", (None, 4), [700, None], "for 1 instance"),
        ("value\nm,a (size=4),600", (3, 4), [None, 600], "for 1 instance"),
        ("total\nm,a,2100", (None, 3), [None, 700], "for 1 instance"),
        ("total\nm,a,2100", (None,), [], "at a fixed size"),
        ("size,value\nm,a,3,700", (None,), [], "whose size is fixed"),
    ],
)
def test_a_value_attaches_to_its_own_problem_only(tmp_path, table, sizes, values, words):
    notices = []
    plan = make_plan(
        sized(tmp_path, f"method,instance,{table}", sizes, ["tabu"]), (), notices.append
    )
    quoted = [value for row in plan.manifest.rows for value in row.quoted or ()]
    assert [value and value.value for value in quoted] == values
    assert words in notices[-1]


def test_totals_in_the_column_of_values_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"line 2: 2400 is too large .* call the column 'total'"):
        plan_of(sized(tmp_path, "method,instance,value\nm,a,2400", [3]))


@pytest.mark.parametrize("seed", range(10))
def test_an_optimum_is_never_taken_for_a_total_and_its_total_is(tmp_path, seed):
    size, rng = 2 + seed % 5, np.random.default_rng(seed)
    upper = np.triu(rng.integers(-50 * (seed % 2), 50, (10, 10)), 1)
    write_instance(mmdp.read(upper + upper.T), tmp_path / "a.txt")
    total = max(upper[np.ix_(s, s)].sum() for s in combinations(range(10), size))
    config = write(
        tmp_path / "c.yaml", f"instances: a.txt\nsize: {size}\nmethods: {{published: v}}"
    )
    write(tmp_path / "v", f"{HEADER}m,a,{total / size}")
    assert plan_of(config).manifest.rows[0].quoted[0].value == total / size
    write(tmp_path / "v", f"{HEADER}m,a,{total}")
    with pytest.raises(InputError, match="looks like a total"):
        plan_of(config)


def test_the_report_warns_of_means_in_the_column_of_totals(tmp_path):
    config = sized(tmp_path, "method,instance,total\nm,a,800", [3], ["exact"])
    notes = mmdp.run_experiment(config, out=tmp_path / "out", jobs=1).report.headline[0].notes
    assert notes[-1].startswith("CHECK: the values of m are too small")


def test_the_shipped_totals_are_the_catalog_s():
    figures = read_figures(
        find_config("max-diversity").with_name("max-diversity-totals.csv"), print
    )
    names = pd.read_csv(files("mmdp.catalog") / "data" / "max-sum-best-known.csv")
    shipped = [(figure.instance, figure.size, figure.printed.value) for figure in figures]
    assert shipped == list(
        zip(names["instance"].str.lower(), names["size"], names["total"], strict=True)
    )


def test_the_shipped_totals_attach_to_mdplib(outside_data):
    plan = plan_of("max-diversity", [outside_data / "mdplib" / "SOM-b_1_n100_m10.txt"])
    assert plan.manifest.rows[0].quoted[0].value == 33.3


def test_no_break_spaces_split_neither_a_method_nor_a_number(tmp_path):
    path = write(tmp_path / "v.csv", HEADER + "Their GVNS,a,1\nTheir\xa0GVNS,b,6\xa0502\xa0330")
    figures = [(figure.method, figure.printed.value) for figure in read_figures(path, print)]
    assert figures == [("Their GVNS", 1), ("Their GVNS", 6502330)]
