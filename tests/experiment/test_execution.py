import dataclasses
import platform
from itertools import combinations

import pytest

from mmdp.api.experiments import run_experiment
from mmdp.catalog.best_known import BestKnown
from mmdp.core.errors import InputError
from mmdp.experiment import instances
from mmdp.experiment.cluster import connected
from mmdp.experiment.work import perform
from tests.experiment.workshop import answers, plan_of, records, run, write, write_instance

FLAKY = """
import os, pathlib, sys

def search(distances, how):
    if pathlib.Path(__file__).with_name("broken").exists():
        if how == "raises":
            raise OSError(__file__)
        if how == "exits":
            sys.exit(3)
        if how == "dies":
            os._exit(3)
    return [0, 1, 2]
"""


def test_a_grid_grows_and_shrinks_without_repeating_a_run(tmp_path):
    source = write_instance(tmp_path / "a.txt", 1)
    config, out = tmp_path / "c.yaml", tmp_path / "out"
    run(write(config, "instances: a.txt\nrepetitions: 2\nmethods: [bvns, vnd]"), out)
    before = (out / "runs.jsonl").read_text()

    source = source.rename(tmp_path / "renamed.txt")
    write(config, "instances: renamed.txt\nrepetitions: 3\nmethods: [{method: bvns, label: B}]")
    result = run_experiment(config, out=out, jobs=1)

    assert (result.reused, result.finished, result.failures) == (2, 1, [])
    assert (out / "runs.jsonl").read_text().startswith(before)
    assert result.per_instance[["Instance", "Method", "Runs"]].values.tolist() == [
        ["renamed", "B", 3]
    ]
    triples = (line.split() for line in source.read_text().splitlines())
    distance = {(int(i), int(j)): float(d) for i, j, d in triples}
    for record in records(out):
        total = sum(distance[pair] for pair in combinations(record["selected"], 2))
        assert record["objective"] == pytest.approx(total / record["size"])
        assert record["trace"][-1][1] == record["objective"]
    for file in out.iterdir():
        assert str(tmp_path) not in file.read_text()
    assert platform.node() not in records(out)[0]["provenance"].values()

    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_experiment(
            write(config, "instances: '*.txt'\nmethods: cdes"), out=out, on_progress=interrupt
        )
    assert not (out / "table.md").exists()


def test_failed_runs_are_reported_and_retried_and_stop_no_others(tmp_path):
    write_instance(tmp_path / "a.txt", 1)
    write(tmp_path / "flaky.py", FLAKY)
    broken, out = write(tmp_path / "broken", ""), tmp_path / "out"
    methods = "[{method: 'flaky:search', label: '{how}', how: [raises, exits, dies, works]}]"
    config = write(tmp_path / "c.yaml", f"instances: a.txt\nmethods: {methods}")

    result = run_experiment(config, out=out, jobs=1)

    causes = [(failure.label, failure.cause.split(":")[0]) for failure in result.failures]
    died = "its worker process died"
    assert causes == [("raises", "OSError"), ("exits", "SystemExit"), ("dies", died)]
    assert result.table["Runs"].tolist() == [0, 0, 0, 1]
    assert "Traceback" in (out / "failures.log").read_text()
    for name in ("table.md", "table.tex", "report.html"):
        assert "INCOMPLETE: 3 of 4 runs" in (out / name).read_text()

    broken.unlink()
    retried = run(config, out)
    assert (retried.reused, retried.finished, len(answers(out))) == (1, 3, 4)
    assert not (out / "failures.log").exists()


def test_a_best_known_value_is_a_target_and_a_proven_one_cannot_be_beaten(tmp_path, monkeypatch):
    for name in "ab":
        write_instance(tmp_path / f"{name}.txt", ord(name))
    low = BestKnown(value=0.5, threshold=0.45, optimal=False, source="", by_content=True)
    known = {"a": low, "b": dataclasses.replace(low, optimal=True)}
    monkeypatch.setattr(instances, "find_best_known", lambda instance: known[instance.name])
    text = "instances: [a.txt, b.txt]\nstop_at_best_known: true\nmethods: bvns"

    progress = run(write(tmp_path / "c.yaml", text), tmp_path / "out")

    [stored], [failure] = records(tmp_path / "out"), progress.failures
    assert (stored["instance"], stored["target"], stored["stop_reason"]) == ("a", 0.45, "target")
    assert "beats the proven optimum 0.5" in failure.cause


def test_a_run_that_compiles_is_not_the_one_stored(tmp_path):
    source = """
        import numba

        double = numba.njit(lambda x: 2 * x)

        def search(distances):
            was_compiled = bool(double.signatures)
            return range(double(2 if was_compiled else 1))
    """
    write(tmp_path / "jitted.py", source)
    plan = plan_of(write(tmp_path / "c.yaml", "instances: standin-I1_150\nmethods: jitted:search"))
    [task] = plan.tasks(0, plan.run_ids())
    assert perform(task, plan.instances[0].load())["size"] == 4


@pytest.mark.parametrize("address", ["", "foo://127.0.0.1:1", "127.0.0.1", "127.0.0.1:99999"])
def test_a_malformed_scheduler_address_is_refused(address):
    pytest.importorskip("distributed")
    with pytest.raises(InputError, match="address is like"), connected(address):
        pass
