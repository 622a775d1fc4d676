"""Programs as methods. They run in an experiment's workers, since a run ends all new children."""

import shutil
import subprocess
import sys

import numpy as np
import pytest

import mmdp
from mmdp.core.network import Network
from mmdp.methods.plugins.command import fill, find_command
from mmdp.methods.plugins.instance_file import write_instance_file
from tests.experiment.workshop import plan_of, records, run, write

SOLVER = """
import os, sys, time
path, how = sys.argv[1:3]
print(open(path).read(), *sys.argv[3:], os.stat(path).st_mtime_ns)
if how != "silent":
    print("solution: 1 3")  # not flushed
if how == "improves":
    print("Solution: 2, 1", end="")
if how == "invalid":
    print("solution: 0 1")
if how in ("late", "silent"):
    time.sleep(600)
    print("solution: 1 2")
sys.exit(3 if how == "crashes" else 0)
"""
CONFIG = """
    instances: a.txt
    time_limit: 1s
    methods:
      - command: ["{python}", solver.py, "{instance}", "{how}", "{n}", "-t={time_limit}", "{seed}"]
        label: "{how}"
        how: [improves, late, silent, invalid, crashes]
"""


@pytest.mark.skipif(sys.platform == "win32", reason="output is buffered there")
def test_a_program_is_rescored_stopped_and_logged(tmp_path):
    write(tmp_path / "a.txt", "x y 4.5\nx z 1\ny z -8")
    write(tmp_path / "solver.py", SOLVER)
    progress = run(write(tmp_path / "c.yaml", CONFIG), tmp_path / "out")

    improves, late = records(tmp_path / "out")
    assert (improves["selected"], improves["params"]) == (["x", "y"], {"how": "improves"})
    assert [value for _, value in improves["trace"]] == [0.5, 2.25]
    assert (late["objective"], late["stop_reason"]) == (0.5, "time_limit")
    assert 0 < late["cpu_seconds"] < 1 < late["wall_seconds"]
    silent, invalid, crashes = progress.failures
    assert "no line such as" in silent.cause
    assert "from 1 to 3" in invalid.cause
    assert "status 3" in crashes.cause
    assert crashes.log.read_text().startswith("1 2 4.5\n1 3 1.0\n2 3 -8.0\n 3 -t=1 ")
    assert len({failure.log.read_text().split()[-1] for failure in progress.failures}) == 1


def test_a_changed_program_is_a_new_version_and_its_output_is_no_part_of_it(tmp_path):
    text = "instances: standin-I1_150\nmethods: {command: ['{python}', solver.py, notes.txt]}"
    config = write(tmp_path / "c.yaml", text)
    versions = []
    for name, content in [("solver.py", "import part"), ("notes.txt", "1"), ("part.py", "x = 1")]:
        write(tmp_path / name, content)
        versions.append(plan_of(config).run_ids())
    assert versions[0] == versions[1] != versions[2]


@pytest.mark.skipif(sys.platform == "win32", reason="runs a shell script")
def test_a_program_travels_to_where_its_folder_is_missing(tmp_path):
    write(tmp_path / "home" / "bin" / "solver", "#!/bin/sh\necho here").chmod(0o755)
    command = find_command(["bin/solver"], {}, [tmp_path / "home"])
    assert command.working_folder(tmp_path / "scratch") == tmp_path / "home"
    shutil.rmtree(tmp_path / "home")
    copy = command.working_folder(tmp_path / "scratch") / "bin" / "solver"
    assert subprocess.check_output(copy) == b"here\n"


def test_only_placeholders_are_filled():
    words = ["{a}-{b}", "{{a}}", "${a}", "{print $1}", "{c}"]
    assert fill(words, {"a": [1, 2], "b": True, "c": "{a}"}) == [
        "1,2-true",
        "{a}",
        "${a}",
        "{print $1}",
        "{a}",
    ]


def test_the_instance_file_reads_back_exactly(tmp_path):
    values = np.random.default_rng(1).normal(size=(9, 9))
    instance = mmdp.read(np.triu(values, 1) + np.triu(values, 1).T)
    write_instance_file(instance, tmp_path / "a.txt")
    assert mmdp.read(tmp_path / "a.txt").fingerprint == instance.fingerprint


def test_a_large_network_stays_sparse(tmp_path):
    network = Network.from_pairs((np.array([7]), np.array([2]), np.array([-3.0])), "", range(5000))
    write_instance_file(network, tmp_path / "a.txt")
    assert (tmp_path / "a.txt").read_text() == "3 8 -3\n4999 5000 0\n"
    assert "matrix" not in vars(network)


def run_program(tmp_path, command, **config):
    config = {"instances": "standin-I1_150", "methods": {"command": command}} | config
    progress = run(config, tmp_path / "out")
    assert progress.failures == []
    return records(tmp_path / "out")


def test_an_array_that_numpy_wraps_is_read_whole(tmp_path):
    code = "import numpy; print('solution:', numpy.arange(1, 61))"
    [record] = run_program(tmp_path, ["{python}", "-c", code])
    assert record["selected"] == list(range(1, 61))


@pytest.mark.skipif(not shutil.which("node"), reason="no Node")
def test_the_colours_of_node_do_no_harm(tmp_path, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    [record] = run_program(tmp_path, ["node", "-e", "console.log('solution:', 1, 2, 3)"])
    assert record["selected"] == [1, 2, 3]


@pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")
def test_the_terminal_is_held_open_until_the_program_has_ended(tmp_path):
    """Or else macOS drops the output of a program that ends before it is read."""
    code = """
import glob, os, time
time.sleep(0.2)
assert os.ttyname(1) in map(os.path.realpath, glob.glob("/proc/%d/fd/*" % os.getppid()))
print("solution: 1 2")
"""
    assert len(run_program(tmp_path, ["{python}", "-c", code])) == 1
