import shutil

import pytest

from mmdp.experiment.store.merge import merge_folders
from mmdp.report.build import build_report
from mmdp.report.results import load_results
from tests.experiment.workshop import answers, run, write, write_instance


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    root = tmp_path_factory.mktemp("merge")
    write_instance(root / "a.txt", 1)
    write_instance(root / "b.txt", 2)
    configs = {
        "whole": "instances: [a.txt, b.txt]\nmethods: [bvns, vnd]",
        "on-a": "instances: a.txt\nmethods: [bvns, vnd]",
        "on-b": "instances: b.txt\nmethods: [bvns, vnd]",
        "reseeded": "instances: a.txt\nmethods: [bvns, vnd]\nseed: 2",
    }
    for name, text in configs.items():
        run(write(root / f"{name}.yaml", text), root / name)
    return root


def test_parts_merge_into_the_whole_and_other_processors_are_named(folders, tmp_path):
    other = shutil.copytree(folders / "on-b", tmp_path / "other") / "runs.jsonl"
    other.write_text(other.read_text().replace('"cpu":"', '"cpu":"Other '))
    for _ in range(2):
        merge_folders([folders / "on-a", other.parent], tmp_path / "out", print)
    assert answers(tmp_path / "out") == answers(folders / "whole")
    report = build_report(tmp_path / "out", pytest.fail)
    assert report.is_complete
    assert "2 different processors" in " ".join(report.headline[0].notes)
    assert run(folders / "whole.yaml", tmp_path / "out").finished == 0


def test_one_label_for_different_runs_gives_two_rows(folders, tmp_path):
    notices = []
    merge_folders([folders / "on-a", folders / "reseeded"], tmp_path, notices.append)
    labels = load_results(tmp_path, pytest.fail).labels
    assert labels == ["bvns", "vnd", f"bvns ({folders / 'reseeded'})"]
    assert "run differently" in notices[0]


def test_a_report_says_what_it_leaves_out(folders, tmp_path):
    out = shutil.copytree(folders / "whole", tmp_path / "out")
    run(folders / "on-a.yaml", out)
    assert "Left out: 2 stored runs" in " ".join(build_report(out, print).headline[0].notes)
