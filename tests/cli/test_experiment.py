import re
import shutil
import subprocess
from pathlib import Path

from tests.experiment.workshop import MMDP, write, write_instance


def mmdp(folder, *arguments):
    return subprocess.run([*MMDP, *arguments], cwd=folder, capture_output=True, text=True)


def test_a_dry_run_shows_the_plan_and_writes_nothing(tmp_path):
    done = mmdp(tmp_path, "experiment", "records", "--dry-run")
    assert done.returncode == 0
    assert "40, with 40 to run" in done.stdout
    assert "at most 0:45:00 on one worker" in done.stdout
    assert not list(tmp_path.iterdir())


def test_a_shipped_grid_runs_on_other_instances_and_report_rebuilds_it(tmp_path):
    files = [write_instance(tmp_path / f"{name}.txt", ord(name)) for name in "ab"]
    ran = mmdp(tmp_path, "experiment", "custom-method", "--instances", "a.txt", "--instances", "b*")
    assert ran.returncode == 0
    assert "On 2 instances (a, b); 3 repetitions." in ran.stdout
    table = tmp_path / "results" / "custom-method" / "table.md"
    before = table.read_text(encoding="utf-8")
    for file in [*files, table]:
        file.unlink()
    rebuilt = mmdp(tmp_path, "report", "results/custom-method")
    assert (rebuilt.returncode, rebuilt.stdout) == (0, ran.stdout)
    assert table.read_text(encoding="utf-8") == before


def test_a_failed_run_exits_with_1_and_its_prints_stay_off_stdout(tmp_path):
    write(tmp_path / "mine.py", "def f(d):\n    print('chatter', flush=True)\n    return 1 / 0")
    write(tmp_path / "c.yaml", "instances: standin-I1_150\nmethods: mine:f")
    done = mmdp(tmp_path, "experiment", "c.yaml")
    assert done.returncode == 1
    assert "mine:f (1 run): ZeroDivisionError" in done.stderr
    assert "INCOMPLETE" in done.stdout
    assert "chatter" not in done.stdout
    [log] = tmp_path.glob("results/c/logs/*")
    assert (log.read_text(), log.name in done.stderr) == ("chatter\n", True)


def test_a_dry_run_lists_published_rows_and_the_runs_to_redo(tmp_path):
    source = Path(__file__).parents[1] / "experiment" / "format-1-second-release"
    folder = shutil.copytree(source, tmp_path / "stored")
    command = ["experiment", "free.yaml", "--out", "free", "--dry-run", "--redo"]
    shown = mmdp(folder, *command, "cpu-timed").stdout
    assert re.search(r"Theirs +published +1 value", shown)
    assert "bvns k_max=3: 2 stored runs to be redone" in shown
    refused = mmdp(folder, *command, "starve")
    assert (refused.returncode, "starved" in refused.stderr) == (2, True)
