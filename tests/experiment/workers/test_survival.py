"""Real processes are stopped midway, and must end with the runs of an undisturbed experiment."""

import json
import os
import signal
import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest

from mmdp.core.errors import InputError, MmdpError
from mmdp.experiment.store.runs import locked
from mmdp.experiment.workers import cluster
from tests.experiment.workshop import (
    MMDP,
    answers,
    gated_experiment,
    has_ended,
    run,
    started,
    wait_until,
    waiting_workers,
    write,
)

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals")


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    config = gated_experiment(tmp_path_factory.mktemp("gated"))
    (config.parent / "gate").unlink()
    run(config, config.parent / "undisturbed")
    expected = answers(config.parent / "undisturbed")
    assert len(expected) == 24
    return config, expected


@pytest.fixture
def gated(undisturbed):
    """The config, with its gate shut and nobody waiting."""
    config, _ = undisturbed
    for file in config.parent.glob("*.waiting"):
        file.unlink()
    (config.parent / "gate").touch()
    yield config
    (config.parent / "gate").unlink(missing_ok=True)
    (config.parent / "at-once").unlink(missing_ok=True)


@pytest.mark.parametrize("how", ["kill -9", "Ctrl-C", "SIGTERM"])
def test_a_stopped_experiment_resumes_to_the_same_runs(gated, undisturbed, tmp_path, how):
    command = [*MMDP, "experiment", gated, "--out", tmp_path, "--jobs", 2]
    with started(*command, stderr=subprocess.PIPE) as process:
        waiting_workers(gated.parent, 2)
        with pytest.raises(InputError, match="another experiment is running"), locked(tmp_path):
            pass
        children = psutil.Process(process.pid).children(recursive=True)
        assert sum(child.name() == "sleep" for child in children) == 2
        if how == "Ctrl-C":
            os.killpg(process.pid, signal.SIGINT)
        else:
            process.send_signal(signal.SIGTERM if how == "SIGTERM" else signal.SIGKILL)
        _, errors = process.communicate(timeout=60)
        wait_until(lambda: all(map(has_ended, children)))
    stored = len(answers(tmp_path))
    assert 6 <= stored < 24
    if how != "kill -9":
        assert process.returncode == (130 if how == "Ctrl-C" else 143)
        assert f"{stored} of 24 runs are stored" in errors
        assert "Traceback" not in errors and "Warning" not in errors

    (gated.parent / "gate").unlink()
    with locked(tmp_path):
        assert run(gated, tmp_path).reused == stored
    assert answers(tmp_path) == undisturbed[1]


def test_a_full_disk_keeps_whole_runs(gated, undisturbed, tmp_path):
    import resource

    (gated.parent / "gate").unlink()
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    command = [*MMDP, "experiment", gated, "--out", tmp_path, "--jobs", 1]
    with started(
        *command,
        stderr=subprocess.PIPE,
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (6000, before[1])),
    ) as process:
        _, errors = process.communicate(timeout=120)
    assert process.returncode == 1
    assert "runs.jsonl: cannot be written" in errors
    assert 0 < len(answers(tmp_path)) < 24
    run(gated, tmp_path)
    assert answers(tmp_path) == undisturbed[1]


@pytest.fixture
def dask(tmp_path_factory):
    """A scheduler and two workers on loopback, in a folder with none of the experiment's files."""
    pytest.importorskip("distributed")
    home = tmp_path_factory.mktemp("dask")
    file = home / "scheduler.json"
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    loopback += ["--scheduler-file", file]
    with ExitStack() as stack:

        def start(role, *options):
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *loopback, *options]
            return stack.enter_context(started(*command, cwd=home, stderr=subprocess.DEVNULL))

        scheduler = start("scheduler", "--port", 0)
        options = ["--nthreads", 1, "--no-nanny", "--local-directory", home]
        workers = [start("worker", *options) for _ in range(2)]
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        with cluster.connected(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, scheduler, workers


def test_on_dask_a_method_that_kills_its_process_fails_alone(dask, tmp_path):
    write(tmp_path / "mine.py", "import os\ndef f(d, dies): return os._exit(1) if dies else [0, 1]")
    write(tmp_path / "late.py", "import time\ndef f(d): return time.sleep(1) or [0, 1]")
    write(tmp_path / "solver.py", "print('solution: 1 2')")
    text = """
        instances: standin-I1_150
        repetitions: 2
        methods:
          - {method: "mine:f", dies: [yes, no]}
          - {method: "late:f", time_limit: 10ms}
          - command: ["{python}", solver.py]
    """
    notices = []
    progress = run(
        write(tmp_path / "c.yaml", text), tmp_path / "out", None, dask[0], notices.append
    )
    assert [failure.label for failure in progress.failures] == ["mine:f dies=True"] * 2
    assert progress.finished == 6
    assert all(worker.poll() is None for worker in dask[2])
    assert any("late:f" in notice and "past its time limit" in notice for notice in notices)


def test_on_dask_a_killed_experiment_resumes_and_outlives_a_killed_worker(
    gated, undisturbed, dask, tmp_path, monkeypatch
):
    address, scheduler, workers = dask
    gate = gated.parent / "gate"
    command = [*MMDP, "experiment", gated, "--out", tmp_path, "--scheduler", address]
    with started(*command) as process:
        waiting_workers(gated.parent, 2)
        children = [c for w in workers for c in psutil.Process(w.pid).children(recursive=True)]
        process.kill()
    wait_until(lambda: all(map(has_ended, children)))
    assert 0 < len(answers(tmp_path)) < 24
    for file in gated.parent.glob("*.waiting"):
        file.unlink()

    (gated.parent / "at-once").touch()
    with started(*command) as process:
        [waiting, *_] = waiting_workers(gated.parent, 1)
        waiting.parent().parent().kill()  # the Dask worker
        wait_until(lambda: has_ended(waiting))
        gate.unlink()
        assert process.wait(120) == 0
    assert answers(tmp_path) == undisturbed[1]

    scheduler.kill()
    scheduler.wait()
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with pytest.raises(MmdpError, match="cannot reach a Dask scheduler"):
        run(gated, tmp_path / "elsewhere", scheduler=address)


def test_a_path_object_in_the_search_path_does_no_harm(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path, tmp_path])
    progress = run({"instances": "standin-I1_150", "methods": "vnd"}, tmp_path / "out")
    assert (progress.finished, progress.failures) == (1, [])
