import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from mmdp.core.errors import InputError
from mmdp.experiment.store.runs import appending, read_runs
from mmdp.report.build import build_report
from tests.experiment.workshop import plan_of

VERSION_1 = Path(__file__).parents[1] / "format-1"


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(VERSION_1 / "results", tmp_path / "results"))


def test_format_1_still_gives_its_table(folder):
    assert build_report(folder, pytest.fail).is_complete
    stored, rebuilt = (pd.read_csv(place / "table.csv") for place in (VERSION_1, folder))
    assert rebuilt.iloc[:, : stored.shape[1]].equals(stored)


def test_format_1_runs_are_still_recognised_by_their_config(folder):
    stored = {run.id for run in read_runs(folder, pytest.fail)}
    assert plan_of(VERSION_1 / "config.yaml").run_ids() == stored


def test_runs_alone_are_enough_for_a_report(folder):
    with_plan = build_report(folder, pytest.fail).headline[0].data
    (folder / "experiment.json").unlink()
    assert build_report(folder, print).headline[0].data.equals(with_plan)


@pytest.mark.parametrize("name", ["runs.jsonl", "experiment.json"])
def test_a_newer_format_is_refused(folder, name):
    path = folder / name
    path.write_text(path.read_text().replace('"format_version":', '"format_version":2,"was":'))
    with pytest.raises(InputError, match=rf"{name}.*format version 2.*upgrade"):
        build_report(folder, pytest.fail)


@pytest.mark.parametrize("cut", [1, 2, 100, -5])
def test_a_cut_last_line_costs_at_most_its_own_run(folder, cut):
    path = folder / "runs.jsonl"
    *lines, last = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join([*lines, last[:-cut]]))
    survivors = [*lines, last] if cut == 1 else lines
    assert len(list(read_runs(folder, pytest.fail))) == len(survivors)
    with appending(folder) as append:
        append(json.loads(lines[0]))
    assert path.read_bytes() == b"".join([*survivors, lines[0]])


def test_a_damaged_line_is_named_and_left_in_place(folder):
    path = folder / "runs.jsonl"
    lines = path.read_bytes().splitlines(keepends=True)
    lines[1] = b"\xff\x00 not a run\n"
    path.write_bytes(b"".join(lines))
    with appending(folder):
        notices = []
        assert not build_report(folder, notices.append).is_complete
    assert notices == ["runs.jsonl: skipped 1 damaged line (2)"]
    assert path.read_bytes() == b"".join(lines)
