import dataclasses
import shutil

import pytest

from mmdp.core.errors import InputError
from mmdp.experiment.plan import instances
from mmdp.methods.vns import bvns
from tests.experiment.workshop import plan_of, write, write_instance

BASE = "instances: [a.txt, b.txt]\nrepetitions: 2\nmethods: [{method: bvns, k_max: [3, 4]}, vnd]\n"


@pytest.fixture
def plan(tmp_path):
    for seed, name in enumerate("abc"):
        write_instance(tmp_path / f"{name}.txt", seed)
    return lambda text=BASE, override=(): plan_of(write(tmp_path / "c.yaml", text), override)


def tasks_of(plan):
    wanted = plan.run_ids()
    return [task for i in range(len(plan.instances)) for task in plan.tasks(i, wanted)]


def seeds(plan):
    return {(task.setup, task.repetition): task.seed for task in tasks_of(plan)}


def test_a_deterministic_method_runs_once_and_no_two_runs_share_a_seed(plan):
    assert len(set(seeds(plan()).values())) == len(plan().run_ids()) == 2 * (2 * 2 + 1)
    assert not set(seeds(plan()).values()) & set(seeds(plan(BASE + "seed: 2")).values())


def test_adding_reordering_and_relabelling_keep_every_run_and_seed(plan):
    grown = """
        instances: [c.txt, b.txt, a.txt]
        repetitions: 3
        methods: [cdes, {method: vnd, scan: paper}, {method: bvns, label: B, k_max: [5, 4, 3]}]
    """
    assert seeds(plan()).items() < seeds(plan(grown)).items()


@pytest.mark.parametrize(
    ("changed", "kept"),
    [
        (BASE.replace("[3, 4]", "[3, 5]"), 6),
        (BASE + "seed: 2", 2),
        (BASE + "time_limit: 5", 0),
        (BASE + "stop_at_best_known: true", 10),  # these instances have no known value
    ],
)
def test_a_changed_setting_drops_just_the_runs_that_it_affects(plan, changed, kept):
    assert len(plan().run_ids() & plan(changed).run_ids()) == kept


def test_runs_are_known_by_what_their_constraints_allow(plan):
    def runs(constraints):
        return plan(f"instances: a.txt\nmethods: TABU\n{constraints}").run_ids()

    assert runs("") == runs("min_size: 2") == runs("overrun: stop")
    assert runs("size: 4") == runs("min_size: 4\nmax_size: 4") != runs("")
    assert runs("include: [1, 2]") == runs("include: [2, 1]") != runs("exclude: [1, 2]")


def test_a_best_known_value_holds_only_for_its_own_constraints(plan):
    text = "instances: [standin-I1_150, {path: standin-I1_150, size: 9}]\nmethods: tabu"
    assert [bool(info.best_known) for info in plan(text).manifest.instances] == [True, False]


def test_a_new_version_of_a_method_drops_its_runs(plan, monkeypatch):
    before = plan().run_ids()
    monkeypatch.setattr(bvns, "METHOD", dataclasses.replace(bvns.METHOD, version="next"))
    assert len(before & plan().run_ids()) == 2


@pytest.mark.parametrize("change", [{"seed": 9}, {"seed": 0, "labels": range(12)}])
def test_changed_distances_or_labels_drop_the_runs_on_that_file(plan, tmp_path, change):
    before = plan().run_ids()
    write_instance(tmp_path / "a.txt", **change)
    assert len(before & plan().run_ids()) == 5


def test_a_renamed_file_keeps_its_runs_and_a_copy_counts_once(plan, tmp_path):
    shutil.copy(tmp_path / "a.txt", tmp_path / "copy.txt")
    renamed = plan(BASE.replace("a.txt", "copy.txt, a.txt"))
    assert renamed.run_ids() == plan().run_ids()
    assert [info.name for info in renamed.manifest.instances] == ["copy", "b"]


def test_different_files_of_one_name_stay_apart(plan, tmp_path):
    write_instance(tmp_path / "other" / "a.txt", 7)
    both = plan(BASE.replace("b.txt", "other/a.txt"))
    assert len({info.name for info in both.manifest.instances}) == 2
    assert len(both.run_ids()) == 10


@pytest.mark.parametrize("entry", ["set [1]", "set*/*.txt", "**/x*.txt", "set [1]\\"])
def test_folders_and_globs_are_in_natural_order_and_skip_notes(plan, tmp_path, entry):
    for number in (10, 2):
        write_instance(tmp_path / "set [1]" / f"x{number}.txt", number)
    write(tmp_path / "set [1]" / "README.txt", "Two instances.")
    write(tmp_path / "set [1]" / ".DS_Store", "")
    found = plan(f"instances: ['{entry}']\nmethods: vnd").manifest
    assert found.description == "2 instances (x2, x10)"


def test_given_instances_replace_the_configs_and_start_from_the_working_folder(
    plan, tmp_path, monkeypatch
):
    monkeypatch.chdir(write_instance(tmp_path / "work" / "a.txt", 5, n=7).parent)
    replaced = plan(BASE.replace("b.txt", "gone.txt"), ["a.txt", "standin-I1_150"])
    assert [info.n for info in replaced.manifest.instances] == [7, 150]


def test_reading_options_apply_to_all_files_or_to_one(plan, tmp_path):
    write(tmp_path / "sparse.txt", "1 2 5.5\n1 3 -2\n2 4 1\n3 4 7\n")
    with pytest.raises(InputError, match="missing"):
        plan("instances: sparse.txt\nmethods: vnd")
    for text in (
        "missing: zero\ninstances: sparse.txt",
        "instances: {path: sparse.txt, missing: zero}",
    ):
        assert plan(f"{text}\nmethods: vnd").instances[0].load().distances()[0, 3] == 0


def test_limits_follow_size_method_and_best_known_value(plan):
    text = """
        instances: [a.txt, MDPI1_3000]
        time_limit: {5000: 3m, 12: 500ms}
        stop_at_best_known: true
        methods: [vnd, {method: cdes, time_limit: null, stop_at_best_known: no}]
    """
    planned = plan(text)
    threshold = planned.manifest.instances[1].best_known.threshold
    limits = [(task.limits.time_limit, task.limits.target) for task in tasks_of(planned)]
    assert limits == [(0.5, None), (None, None), (180, threshold), (None, None)]
    assert planned.instances[1].kept is None
    assert planned.instances[1].load().n == 3000


def test_large_matrices_are_not_kept_and_a_later_edit_is_noticed(plan, tmp_path, monkeypatch):
    monkeypatch.setattr(instances, "KEPT_BYTES", 12 * 12 * 2)
    first, second = plan().instances
    assert first.kept and second.kept is None
    write_instance(tmp_path / "b.txt", 8)
    with pytest.raises(InputError, match="changed while"):
        second.load()
