"""Folders that the second release wrote, whose built-in methods were traced in CPU time."""

import itertools
import json
import shutil
import time
from pathlib import Path

import pandas as pd
import pytest

import mmdp
from mmdp.experiment.store.merge import merge_folders
from mmdp.report.build import build_report
from tests.experiment.workshop import plan_of, records, write


@pytest.fixture
def stored(tmp_path):
    source = Path(__file__).parents[1] / "format-1-second-release"
    return Path(shutil.copytree(source, tmp_path / "stored"))


def resume(stored, name="free", **options):
    return mmdp.run_experiment(stored / f"{name}.yaml", out=stored / name, jobs=1, **options)


def plotted(folder, name="convergence"):
    return (folder / "figures" / f"{name}.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["free", "sized"])
def test_it_gives_its_table_and_resumes_with_no_unchanged_run_redone(stored, name):
    table = build_report(stored / name, pytest.fail).headline[0].data
    columns = ["Method", "Dev %", "#Best", "Score", "CPU s", "Runs"]
    released = pd.read_csv(stored / f"{name}-table.csv")
    pd.testing.assert_frame_equal(table[columns], released[columns], check_dtype=False)
    versions = {
        row.recipe.version for row in plan_of(stored / f"{name}.yaml").rows if row.label == "tabu"
    }
    changed = [
        r
        for r in records(stored / name)
        if r["method"] == "tabu" and r["method_version"] not in versions
    ]
    assert resume(stored, name).finished == len(changed)


def test_its_totals_are_shown(stored):
    by_instance = build_report(stored / "sized", pytest.fail).by_instance.data
    totals = [record["total"] for record in records(stored / "sized")]
    assert sorted(by_instance["Best total"]) == pytest.approx(sorted(totals))


def test_two_clocks_never_share_a_column_or_a_plot(stored):
    result = resume(stored)
    assert ["cpu-timed" in notes for notes in result.table["Notes"]] == [True, False, False, False]
    assert result.per_instance["Time to best s"].notna().tolist() == [False, True, True, False]
    assert "bvns" not in plotted(result.folder)
    assert "Wall time (s)" in plotted(result.folder)
    page = (result.folder / "report.html").read_text(encoding="utf-8")
    assert "time includes its start and its reading" in page

    result = resume(stored, redo="cpu-timed")
    assert (result.finished, result.reused) == (2, 4)
    assert result.per_instance["Time to best s"].notna().tolist() == [True, True, True, False]
    assert "bvns" in plotted(result.folder)


def test_a_folder_that_is_all_in_cpu_time_says_so(stored):
    config = "instances: six.txt\nrepetitions: 2\ntime_limit: 5\nmethods: {method: bvns, k_max: 3}"
    write(stored / "free.yaml", config)
    result = resume(stored)
    assert "the time to best is CPU time" in " ".join(result.report.by_instance.notes)
    assert result.per_instance["Time to best s"].notna().all()
    assert "CPU time (s)" in plotted(result.folder, "time-to-target")


def test_starved_runs_are_redone_once_and_their_lines_stay(stored, tmp_path):
    lines = records(stored / "free")
    lines[0] |= {"wall_seconds": 5, "cpu_seconds": 1}
    before = "".join(json.dumps(line) + "\n" for line in lines)
    path = write(stored / "free" / "runs.jsonl", before)
    merge_folders([stored / "free"], tmp_path / "merged", print)
    result = resume(stored)
    assert result.finished == 0
    assert "--redo starved" in " ".join(result.report.headline[0].notes)

    assert [resume(stored, redo="starved").finished for _ in range(2)] == [1, 0]
    assert path.read_text().startswith(before)
    for name in ("merged", "merged afresh"):
        merge_folders([stored / "free"], tmp_path / name, print)
    for folder in (stored / "free", tmp_path / "merged", tmp_path / "merged afresh"):
        table = build_report(folder, pytest.fail).headline[0].data
        assert not table["Notes"].str.contains("starved").any()
        assert table["Runs"].tolist() == [2, 2, 2, 1]


def test_the_report_says_how_to_repeat_it(stored):
    write(stored / "free.yaml", (stored / "free.yaml").read_text() + "seed: 77\n")
    setup = resume(stored).report.setup
    bvns, function, program, theirs = setup.cells()
    assert (bvns[1], bvns[4:]) == ("bvns", ["5 s up to n = 6", "1", "77"])
    assert "k_max=3" in bvns[3]
    assert function[2] == next(
        r["method_version"] for r in records(stored / "free") if ":" in r["method"]
    )
    assert "last.py '{n}'" in program[1]
    assert "values.csv" in theirs[1]
    assert setup.notes[0].startswith("Command line: mmdp experiment ")
    assert setup.notes[0].endswith(" --jobs 1")
    assert records(stored / "free")[-1]["provenance"]["cpu"] in setup.notes[1]
    assert "How it was run" in (stored / "free" / "report.html").read_text(encoding="utf-8")


def test_a_built_in_method_is_now_traced_on_the_wall_clock(monkeypatch):
    """As its stored runs claim. Here the wall clock alone leaps whenever it is read."""
    monkeypatch.setattr(time, "perf_counter", itertools.count(0, 1000).__next__)
    assert mmdp.solve("standin-I1_150", "vnd").time_to_best >= 1000
