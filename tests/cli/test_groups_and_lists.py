"""Quotas, lists of elements and several subsets, as a user meets them."""

import csv
import json
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import mmdp
from mmdp.cli.app import app
from tests.methods.network.networks import clique, network_from

TEAM = "instances/team.csv"
DEPARTMENTS = dict(
    zip(
        "Ada Ben Cleo Dev Eli Fay Gus Hana Ivo Jo".split(),  # noqa: SIM905
        "sales design design design sales ops ops sales ops design".split(),  # noqa: SIM905
        strict=True,
    )
)


def run(*arguments, status=0):
    result = CliRunner().invoke(app, list(map(str, arguments)))
    assert result.exit_code == status, result.output
    return result


def solved(*arguments):
    return json.loads(run("solve", *arguments, "--json").stdout)


def best_of(allows, names=tuple(DEPARTMENTS)):
    table = pd.read_csv(TEAM, index_col=0)
    subsets = [list(s) for k in range(2, 11) for s in combinations(names, k) if allows(s)]
    return max(table.loc[s, s].to_numpy().sum() / 2 / len(s) for s in subsets)


@pytest.fixture
def groups(tmp_path):
    path = tmp_path / "groups.csv"
    path.write_text("name,dept\n" + "".join(f"{k},{v}\n" for k, v in DEPARTMENTS.items()))
    return path


def test_quotas_are_met_counted_and_verified(groups, tmp_path):
    options = ["--group-by", groups, "--quota", "1:2", "--quota", "sales=3:"]
    shown = run("solve", TEAM, *options, "--out", out := tmp_path / "a.json").stdout
    answer = json.loads(out.read_text())

    def allows(subset):
        counts = [
            [DEPARTMENTS[name] for name in subset].count(g) for g in ("sales", "design", "ops")
        ]
        return counts[0] == 3 and all(1 <= count <= 2 for count in counts[1:])

    assert allows(answer["selected"])
    assert answer["objective"] == pytest.approx(best_of(allows))
    assert ", ".join(f"{name}: {count}" for name, count in answer["groups"].items()) in shown
    assert "local optimum" in run("verify", TEAM, out).stdout
    refused = run("verify", TEAM, out, "--group-by", groups, "--quota", ":2", status=1)
    assert "it has 3 from 'sales', and must have 0 to 2" in refused.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--quota 2: --size 5", "need 2 (sales) + 2 (design) + 2 (ops) = 6, more than --size 5"),
        ("--quota :1 --min-size 4", "allow 1 (sales) + 1 (design) + 1 (ops) = 3, fewer than"),
        ("--quota ops=4:", "needs 4 from 'ops', which has 3"),
        ("--quota ops=3: --exclude Gus", "which has 2 that are not excluded"),
        ("--quota :1 --include Ben --include Dev", "allows 1 from 'design', and 2 of it are"),
        ("--quota sale=1:", "did you mean 'sales'"),
        ("--quota 2", "for exactly 2, write 2:2"),
        ("--quota 3:1", "at least 3 and at most 1"),
        ("--quota 1: --quota :2", "given twice"),
        ("--quota 1: --method gvns", "takes no constraints"),
    ],
)
def test_quotas_that_cannot_be_met_are_refused_with_the_reason(groups, options, message):
    assert message in run("solve", TEAM, "--group-by", groups, *options.split(), status=2).stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Ada,a\nBen,b\n", "groups.csv: --group-by gives no group for 'Cleo'"),
        ("Ada,a\nAda,b\n", "groups.csv, line 2: 'Ada' is in 'a' and in 'b'"),
        ("name,age,dept\nAda,3,a\n", "groups.csv, line 1: has 3 columns"),
    ],
)
def test_a_faulty_file_of_groups_is_named(groups, text, message):
    groups.write_text(text)
    assert message in run("solve", TEAM, "--group-by", groups, status=2).stderr


def test_an_output_never_replaces_the_file_of_groups(groups):
    before = groups.read_text()
    run("solve", TEAM, "--group-by", groups, "--table", groups, status=2)
    assert groups.read_text() == before


def test_python_takes_groups_and_quotas_in_its_own_forms(groups):
    expected = mmdp.solve(TEAM, group_by=groups, quota=["2:2", "ops=:1"])
    backwards = pd.Series(DEPARTMENTS)[::-1]
    for group_by in (DEPARTMENTS, backwards, np.array([*DEPARTMENTS.values()])):
        result = mmdp.solve(TEAM, group_by=group_by, quota={None: 2, "ops": (None, 1)})
        assert (result.selected, result.groups) == (expected.selected, expected.groups)
        assert mmdp.verify(TEAM, json.loads(json.dumps(result.to_dict()))).valid


def test_a_column_of_groups_is_no_feature_and_stays_in_the_table(tmp_path):
    path, table = tmp_path / "items.csv", tmp_path / "table.csv"
    path.write_text("name,x,site\na,0,1\nb,1,1\nc,3,1000\nd,2,1000\ne,9,\n")
    options = ["--features", "euclidean", "--size", 2, "--group-by", "site", "--quota", "1:1"]
    shown = run("solve", path, *options, "--table", table)
    assert "1.500000 (optimal)" in shown.stdout
    assert "1: 1, 1000: 1, (none): 0" in shown.stdout
    assert "the group is empty for 1 of the elements" in shown.stderr
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert [(row["element"], float(row["x"])) for row in rows[:2]] == [("a", 0), ("c", 3)]


def test_each_subset_is_the_best_of_what_is_left(tmp_path):
    shown = run("solve", TEAM, "--top", 5, "--size", 3, "--out", out := tmp_path / "a.json")
    assert "not balanced teams" in shown.stdout
    assert "--top 5 ended after 3, since no subset" in shown.stderr
    answer, left = json.loads(out.read_text()), list(DEPARTMENTS)
    assert len(answer["others"]) == 2
    for subset in (answer, *answer["others"]):
        assert subset["objective"] == pytest.approx(best_of(lambda s: len(s) == 3, left))
        assert mmdp.verify(TEAM, subset).valid
        left = [name for name in left if name not in subset["selected"]]


def test_the_included_go_into_the_first_subset_and_the_table_numbers_them():
    result = mmdp.solve(TEAM, top=2, size=3, include="Jo")
    table = result.table()
    assert "Jo" in result.selected
    for number, subset in enumerate([result, *result.others], 1):
        assert sorted(table["element"][table["subset"] == number]) == subset.selected


def test_a_time_limit_is_shared_by_all_the_subsets():
    limits = []

    def first_free(distances, exclude, time_limit):
        limits.append(time_limit)
        return [i for i in range(len(distances)) if i not in exclude][:2]

    mmdp.solve(TEAM, first_free, top=4, time_limit=1200)
    assert limits == pytest.approx([300, 400, 600, 1200], rel=0.05)


@pytest.mark.parametrize("name", ["a.json", "a.csv", "a.tsv", "a.xlsx"])
def test_an_earlier_answer_can_be_added_to_avoided_and_verified(tmp_path, name):
    flag, path = "--out" if name == "a.json" else "--table", tmp_path / name
    first = solved(TEAM, "--size", 3, "--exclude", "Ben", flag, path)["selected"]
    assert mmdp.verify(TEAM, path).size == 3
    assert set(first) < set(solved(TEAM, "--size", 5, "--include-from", path)["selected"])
    other = solved(TEAM, "--exclude-from", path)
    assert other["objective"] == pytest.approx(best_of(lambda s: not set(s) & set(first)))
    path.unlink()
    assert mmdp.verify(TEAM, other).valid


def test_a_list_may_hold_one_element_and_names_its_faults(tmp_path):
    (path := tmp_path / "list.txt").write_text("Jo\n")
    assert "Jo" in solved(TEAM, "--include-from", path)["selected"]
    path.write_text("Jo\nAdda\n")
    assert (
        "list.txt, line 2: 'Adda' is not"
        in run("solve", TEAM, "--include-from", path, status=2).stderr
    )


def test_a_table_is_read_back_as_a_spreadsheet_saves_it(tmp_path):
    source = pd.DataFrame(1 - np.eye(3), *[["=x", "b", "c"]] * 2)
    (path := tmp_path / "t.csv").write_text("element;selected;note\n'=x;TRUE;\nb;FALSE;\nc;TRUE;\n")
    with pytest.warns(UserWarning):
        assert mmdp.verify(source, path).selected == ["=x", "c"]


def test_an_included_element_with_no_edge_to_the_rest_is_pointed_out():
    network = network_from(40, clique(np.arange(8)), clique(np.arange(20, 23)))
    with pytest.warns(UserWarning, match="no edge joins '20' to the rest"):
        mmdp.solve(network, include=[20, 3], size=9)


@pytest.mark.parametrize("name", ["top", "names", "objective", "quota", "group_by", "categorical"])
def test_a_users_function_still_gets_a_parameter_that_is_now_an_option(name):
    seen = []

    def any_keyword(distances, **options):
        seen.append(options)
        return [0, 1]

    named = eval(f"lambda distances, {name}: any_keyword(distances, {name}={name})", locals())
    for function in (any_keyword, named):
        result = mmdp.solve(TEAM, function, **{name: 7})
        assert (result.params, result.others, result.objective_name) == ({name: 7}, [], "mean")
    assert seen == [{name: 7}] * 2


@pytest.mark.parametrize("header", ["", "floor,name\n"])
def test_a_file_of_groups_may_have_the_names_second(tmp_path, header):
    (path := tmp_path / "floors.csv").write_text(header + "up,a\nup,b\ndown,c\n")
    pairs = [["a", "b", 9], ["a", "c", 1], ["b", "c", 2]]
    assert mmdp.solve(pairs, group_by=path, quota=":1").selected == ["b", "c"]
