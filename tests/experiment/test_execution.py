import dataclasses
import platform
from itertools import combinations

import numpy as np
import pytest

from mmdp.api.experiments import run_experiment
from mmdp.catalog.best_known import BestKnown
from mmdp.core.errors import InputError
from mmdp.experiment.plan import instances
from mmdp.experiment.workers.cluster import connected
from tests.experiment.workshop import answers, records, run, write, write_instance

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
    for file in out.rglob("*.*"):
        assert bytes(tmp_path) not in file.read_bytes()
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
    monkeypatch.setattr(instances, "find_best_known", lambda instance, _: known[instance.name])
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
    text = "instances: standin-I1_150\nmethods: jitted:search\ntime_limit: 20ms\noverrun: stop"
    run(write(tmp_path / "c.yaml", text), tmp_path / "out")
    assert [record["size"] for record in records(tmp_path / "out")] == [4]


def test_a_worker_is_kept_however_much_memory_a_function_holds(tmp_path):
    source = """
        import os
        held = []

        def search(distances):
            held[:] = held or [b"x" * 350_000_000]
            print(os.getpid())
            return [0, 1]
    """
    write(tmp_path / "large.py", source)
    text = "instances: standin-I1_150\nmethods: large:search\nrepetitions: 3"
    run(write(tmp_path / "c.yaml", text), tmp_path / "out")
    logs = [file.read_text() for file in (tmp_path / "out" / "logs").iterdir()]
    assert (len(logs), len(set(logs))) == (3, 1)


def test_a_dict_is_a_config_and_its_functions_resume(tmp_path):
    def leading(count):
        return lambda distances, extra: range(count + extra)

    def experiment(count):
        config = {
            "instances": write_instance(tmp_path / "a.txt", 1),
            "methods": [{"method": leading(count), "label": "mine", "extra": np.arange(2)}, "VND"],
        }
        return run(config, tmp_path / "out")

    assert (experiment(2).finished, experiment(2).finished, experiment(5).finished) == (3, 0, 2)
    sizes = [record["size"] for record in records(tmp_path / "out") if record["method"] != "vnd"]
    assert sizes == [2, 3, 5, 6]
    with pytest.raises(InputError, match=r"config\['methods'\]\[0\]\['kmax'\].*'k_max'"):
        run_experiment({"instances": "standin-I1_150", "methods": [{"method": "bvns", "kmax": 1}]})


def test_constraints_reach_every_kind_of_method(tmp_path):
    write_instance(tmp_path / "a.txt", 1, labels=list("abcdefgh"))
    write(tmp_path / "mine.py", "def f(d, size, include): return [*include, *range(size - 1)]")
    text = """
        instances: [a.txt, {path: a.txt, size: 5}]
        size: 3
        include: h
        methods:
          - tabu
          - mine:f
          - command: ["{python}", -c, "print('solution:', {include}, *range(1, {size}))"]
    """
    result = run_experiment(write(tmp_path / "c.yaml", text), out=tmp_path / "out", jobs=1)
    assert [(r["size"], "h" in r["selected"]) for r in records(tmp_path / "out")] == [
        (3, True)
    ] * 3 + [(5, True)] * 3
    assert set(result.per_instance["Instance"]) == {"a (size=3 include=h)", "a (size=5 include=h)"}


@pytest.mark.parametrize("address", ["", "foo://127.0.0.1:1", "127.0.0.1", "127.0.0.1:99999"])
def test_a_malformed_scheduler_address_is_refused(address):
    pytest.importorskip("distributed")
    with pytest.raises(InputError, match="address is like"), connected(address):
        pass
