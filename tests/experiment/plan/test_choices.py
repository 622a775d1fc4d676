"""The objective, groups, quotas and lists, from a config to the stored runs and the report."""

import itertools

import numpy as np
import pandas as pd
import pytest

import mmdp
from mmdp.core.errors import InputError
from mmdp.experiment.preview import preview
from mmdp.experiment.store.merge import merge_folders
from mmdp.report.build import build_report
from tests.experiment.workshop import plan_of, records, run, write

X = dict(zip("abcdefgh", [0, 1, 3, 7, 12, 20, 21, 30], strict=True))
SIDE = dict(zip(X, ["left"] * 5 + ["right"] * 3, strict=True))
ITEMS = "instances: {path: line.csv, features: euclidean, names: name, columns: x}\n"
EVERY_SUBSET = """
import itertools

def search(distances, size, objective, group_by, quota):
    assert objective == "min"
    for subset in itertools.combinations(range(len(distances)), size):
        groups = [group_by[i] for i in subset]
        if all(least <= groups.count(g) <= most for g, (least, most) in enumerate(quota)):
            yield subset

def late(distances):
    import time
    yield [0, 1, 5, 7]
    time.sleep(600)

def own(distances, top, names, objective, quota, group_by):
    assert (top, names, objective, quota, group_by) == (3, "n", "fast", 0.5, "g")
    return range(top)
"""
PROGRAM = """
import sys
objective, groups, quota = sys.argv[1:]
assert (objective, open(groups).read().split(), quota) == ("min", list("11111222"), "2:2,2:2")
print("solution: 1 2 6 8")
"""


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "study"
    write(folder / "line.csv", "name,x,side\n" + "".join(f"{k},{X[k]},{SIDE[k]}\n" for k in X))
    write(folder / "sides.csv", "".join(f"{name},{side}\n" for name, side in SIDE.items()))
    write(folder / "list.txt", "a\nb\n")
    write(folder / "mine.py", EVERY_SUBSET)
    write(folder / "program.py", PROGRAM)
    return folder


def config(folder, text, methods="mine:late"):
    return write(folder / "c.yaml", f"{ITEMS}size: 4\n{text}\nmethods: {methods}")


def test_functions_and_programs_are_told_what_is_asked_and_are_judged_by_it(folder):
    methods = """
      - mine:search
      - {method: 'mine:late', time_limit: 0.1, overrun: stop}
      - command: ['{python}', program.py, '{objective}', '{group_by}', '{quota}']
      - published: v.csv"""
    write(folder / "v.csv", "method,instance,size,value,total\nm,line,4,8,\ntotals,line,4,,99")
    path = config(folder, "objective: min\ngroup_by: side\nquota: 2:2", methods)
    result = mmdp.run_experiment(path, out=folder / "out", jobs=1)
    subsets = (s for s in itertools.combinations(X, 4) if sum(SIDE[k] == "left" for k in s) == 2)
    best = max(np.diff([X[k] for k in subset]).min() for subset in subsets)
    assert result.failures == []
    assert result.per_instance["Best"].tolist() == [best, 1, 1, 8]
    assert result.per_instance["Best total"].isna().all()
    assert "objective=min" in result.report.headline[0].caption
    assert [r["groups"] for r in records(result.folder)] == [{"left": 2, "right": 2}] * 3


def test_an_answer_that_breaks_a_quota_fails(folder):
    [failure] = run(config(folder, "group_by: side\nquota: left=3:3"), folder / "out").failures
    assert "has 2 of group 0, whose quota is 3" in failure.cause


def test_a_function_still_gets_its_own_parameters_of_the_new_names(folder):
    own = "{method: 'mine:own', top: 3, names: n, objective: fast, quota: 0.5, group_by: g}"
    progress = run(write(folder / "c.yaml", f"{ITEMS}methods: {own}"), folder / "out")
    assert (progress.finished, progress.failures) == (1, [])


def test_identity_follows_what_is_asked_and_not_how(folder):
    alike = [
        ["", "objective: mean", "group_by: side", "group_by: side\nquota: '0:9'"],
        ["objective: min"],
        ["include: [a, b]", "include_from: list.txt"],
        ["exclude_from: list.txt"],
        [
            "group_by: side\nquota: 2:2",
            "group_by: sides.csv\nquota: [2, 2]",
            "group_by: sides.csv\nquota: {left: 2, right: [2, 2]}",
            "group_by: side\nquota: [left=2:2, '2:2']",
        ],
        ["group_by: side\nquota: left=3:3"],
    ]
    ids = [{min(plan_of(config(folder, text)).run_ids()) for text in texts} for texts in alike]
    assert [len(found) for found in ids] == [1] * len(alike)
    assert len(set().union(*ids)) == len(alike)


def test_groups_may_come_from_python(folder):
    path = config(folder, "group_by: side\nquota: 2:2", "tabu")
    instance = {
        "path": folder / "line.csv",
        "features": "euclidean",
        "columns": "x",
        "names": "name",
    }
    for groups in (SIDE, pd.Series(SIDE)[::-1], list(SIDE.values()), folder / "sides.csv"):
        given = {"instances": instance, "methods": "tabu", "size": 4, "quota": {None: 2}}
        assert plan_of(given | {"group_by": groups}).run_ids() == plan_of(path).run_ids()


def test_an_edited_file_redoes_its_runs_and_is_another_instance_in_a_merge(folder):
    write(folder / "mine.py", "def f(d):\n    return [0, 1, 6, 7]")
    path = config(folder, "group_by: sides.csv\nquota: 2:2", "mine:f")
    run(path, folder / "before")
    assert records(folder / "before")[0]["constraints"]["group_by"] == "sides.csv"
    write(folder / "sides.csv", (folder / "sides.csv").read_text().replace("e,left", "e,right"))
    [row] = preview(plan_of(path), folder / "before")
    assert "groups" in min(row.redone)
    run(path, folder / "after")
    merge_folders([folder / "before", folder / "after"], folder / "both", print)
    assert build_report(folder / "both", pytest.fail).by_instance.data["Instance"].nunique() == 2


@pytest.mark.parametrize(
    "asked", [{"objective": "min", "min_size": 2}, {"group_by": [0, 1] * 75, "quota": ":9"}]
)
def test_a_best_known_mean_does_not_apply(asked):
    given = {"instances": "standin-I1_150", "methods": lambda distances: [0, 1]}
    assert plan_of(given).manifest.instances[0].best_known
    assert plan_of(given | asked).manifest.instances[0].best_known is None


@pytest.mark.parametrize(
    ("text", "methods", "words"),
    [
        ("objective: min", "tabu", "line 4: tabu cannot search by"),
        ("objective: max", "tabu", "line 3: objective can be"),
        ("group_by: sides", "tabu", "line 3: .*neither a file nor a column"),
        ("include_from: gone.txt", "tabu", r"line 3: .*gone\.txt"),
        ("group_by: side\nquota: 2", "tabu", "line 4: .*write 2:2"),
        ("group_by: side\nquota: 3:3", "tabu", "line 4: the quotas need"),
        ("", "{method: tabu, objective: min}", "line 4: objective is set at the top level"),
    ],
)
def test_errors_name_the_line(folder, text, methods, words):
    with pytest.raises(InputError, match=words):
        plan_of(config(folder, text, methods))


def test_a_file_in_the_working_folder_is_not_taken_for_the_config_s(folder, monkeypatch):
    monkeypatch.chdir(folder.parent)
    (folder / "sides.csv").rename("sides.csv")
    with pytest.raises(InputError, match="neither a file"):
        plan_of(config(folder, "group_by: sides.csv"))
