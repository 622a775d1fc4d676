import pytest
from hypothesis import given
from hypothesis import strategies as st

from mmdp.core.errors import InputError
from mmdp.experiment.config.schema import find_config
from mmdp.experiment.plan.plan import make_plan
from tests.experiment.workshop import plan_of, write

HEAD = "instances: [standin-I1_150]\nmethods:\n"
CLEAN = HEAD + "  - method: bvns\n    label: Martí\n    k_max: [5, 10]\n"


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (HEAD + "  - bvns\nrepetitons: 3", 4, "'repetitons' (did you mean 'repetitions'?)"),
        ("instances: [x]\nmethds: [bvns]", 2, "did you mean 'methods'?"),
        (HEAD + "  - metod: bvns", 3, "did you mean 'method'?"),
        (HEAD + "  - method: bnvs", 3, "did you mean 'bvns'?"),
        (HEAD + "  - method: bvns\n    kmax: 3", 4, "did you mean 'k_max'?"),
        (HEAD + "  - method: bvns\n    timelimit: 3", 4, "did you mean 'time_limit'?"),
        (HEAD + "  - method: bvns\n    scan: paper\n    k_max: [5, 0]", 5, "at least 1, not 0"),
        (HEAD + "  - method: bvns\n    k_max: 5, 10", 4, "not '5, 10'"),
        (HEAD + "  - method: bvns\n    k_max: []", 4, "empty list"),
        (HEAD + "  - method: bvns\n    k_max: 1\n    k_max: 2", 5, "given twice"),
        (HEAD + "  - method: bvns\n    k_max: [5, 5]", 3, "two rows are called"),
        (HEAD + "  - method: bvns\n    seed: 3", 4, "top level"),
        (HEAD + "  - method: bvns\n    threads: 2", 4, "one thread"),
        (HEAD + "  - method: bvns\n    time_limit: soon", 4, "not 'soon'"),
        (HEAD + "  - bvns\ntime_limit: {100: 1s}", 4, "an instance has n = 150"),
        (HEAD + "  - bvns\nrepetitions: 2.5", 4, "whole number"),
        (HEAD + "  - bvns\nformat_version: 2\nnew_key: 1", 4, "upgrade mmdp"),
        (HEAD + "  - bvns\nrepetitions: 0", 4, "greater than or equal to 1"),
        (HEAD + "  - bvns\nrepetitions: 99999999999", 4, "limit of 1,000,000"),
        (HEAD + "  - bvns\nmissing: zeros", 4, "did you mean 'zero'?"),
        (HEAD + "  - bvns\nname: ../up", 4, "folder's name"),
        (HEAD + "\t- bvns", 3, "tab"),
        (HEAD + "  - nowhere:search", 3, "cannot import nowhere"),
        (HEAD + "  - bvns\npublished: {source: x, rows: [{method: a, devv: 1}]}", 4, "'dev'?"),
        ("methods: [bvns]\ninstances:\n  - paper-finale", 3, "did you mean 'paper-final'?"),
        ("methods: [bvns]\ninstances:\n  - MDPI1_500", 3, "mmdp instances fetch"),
        ("methods: [bvns]\ninstances:\n  - '*.dat'", 3, "no instance files"),
        ("methods: [bvns]\ninstances:\n  - *.dat", 3, "needs quotes"),
        (HEAD + "  - bvns\nsize: 6", 3, "bvns takes no constraints"),
        (HEAD + "  - tabu\nsize: 151", 4, "standin-I1_150"),
        (HEAD + "  - tabu\nsize: 1", 4, "at least 2"),
        (HEAD + "  - tabu\nmin_size: 9\nmax_size: 8", 5, ""),
        (HEAD + "  - tabu\ninclude: [1, 1500]", 4, "not an element"),
        (HEAD + "  - method: tabu\n    size: 4", 4, "top level"),
        (HEAD + "  - tabu\noverrun: kill", 4, "'note' or 'stop'"),
        (HEAD + "  - comand: [x]", 3, "did you mean 'command'?"),
        (HEAD + "  - command: [./absent]", 3, "no program './absent'"),
        (HEAD + "  - command: [./c.yaml]", 3, "make it executable"),
        (HEAD + "  - command: [echo, {seed}]", 3, "in quotes"),
        (HEAD + "  - command: [echo, '{sed}']", 3, "did you mean 'seed'?"),
        (HEAD + "  - command: [echo, '{time_limit}']", 3, "sets none"),
        (HEAD + "  - command: [echo]\n    alpha: 1", 4, "'alpha' is not used"),
        (HEAD + "  - published: absent.csv", 3, "absent.csv"),
        (HEAD + '  - bvns\nname: "\\U00110000"', 4, "no character"),
        (HEAD + '  - bvns\nname: "\\ud800"', 4, "no character"),
        (HEAD + "  - <<: [bvns]", 3, "to merge"),
        ("methods: [bvns]", None, "no instances"),
        ("1\t2\t8.47\n", None, "an instance, not a config"),
        ("", None, "needs the keys"),
        ("a: &a [*a]", None, "refers to itself"),
    ],
)
def test_errors_name_the_line_and_the_cause(tmp_path, text, line, words):
    with pytest.raises(InputError) as caught:
        plan_of(write(tmp_path / "c.yaml", text))
    assert (caught.value.source, caught.value.line) == (tmp_path / "c.yaml", line)
    assert words in str(caught.value)


def test_an_absurd_grid_is_refused_without_expanding_it(tmp_path):
    axis = list(range(1, 1001))
    text = f"{HEAD}  - {{method: grasp-pr, elite: {axis}, constructions: {axis}, sample: {axis}}}"
    with pytest.raises(InputError, match="1,000,000,000 rows, past the limit of 1,000"):
        plan_of(write(tmp_path / "c.yaml", text))


def test_aliases_cannot_multiply_without_bound(tmp_path):
    levels = [f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 10)}]" for i in range(1, 12)]
    with pytest.raises(InputError, match="more than 200,000 values"):
        plan_of(write(tmp_path / "c.yaml", "\n".join(["a0: &a0 x", *levels])))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace(": ", ":\t").replace("\n", "\t\n").encode(),
        CLEAN.replace(" ", "\xa0").encode(),
    ],
)
def test_a_config_reads_the_same_however_it_was_saved(tmp_path, content):
    (tmp_path / "c.yaml").write_bytes(content)
    rows = plan_of(tmp_path / "c.yaml").rows
    assert [row.label for row in rows] == ["Martí k_max=5", "Martí k_max=10"]


@pytest.mark.parametrize("word", ["007", "no", "1.10", "2024-01-02", "=1+1", "1:30"])
def test_names_stay_as_written(tmp_path, word):
    text = f"name: {word}\n{HEAD}  - method: vnd\n    label: {word}"
    manifest = plan_of(write(tmp_path / "c.yaml", text)).manifest
    assert (manifest.name, manifest.rows[0].label) == (word, word)


def test_lists_multiply_and_labels_name_the_axes(tmp_path):
    text = f"""{HEAD}
  - &base {{method: gvns, label: "G{{k_max}}", k_max: [2, 3], scan: [paper, best-first]}}
  - {{<<: *base, label: H, k_max: 4, scan: paper}}
  - {{method: grasp-pr, sample: 1e-1, time_limit: [1, 2m]}}
"""
    rows = plan_of(write(tmp_path / "c.yaml", text)).rows
    assert [row.label for row in rows] == [
        "G2 scan=paper",
        "G2 scan=best-first",
        "G3 scan=paper",
        "G3 scan=best-first",
        "H",
        "grasp-pr sample=0.1 time_limit=1s",
        "grasp-pr sample=0.1 time_limit=120s",
    ]
    assert rows[3].recipe.options == {"order": "exch-rem-ins", "scan": "best-first", "k_max": 3}


def test_a_legacy_code_page_is_announced(tmp_path):
    (tmp_path / "c.yaml").write_bytes(CLEAN.encode("cp1252"))
    notices = []
    make_plan(tmp_path / "c.yaml", (), notices.append)
    assert ["c.yaml" in notice and "Windows-1252" in notice for notice in notices] == [True]


def test_merges_tags_and_truth_values_read_as_yaml_defines_them(tmp_path):
    write(tmp_path / "mine.py", "def f(d, **options): ...")
    text = f"""{HEAD}
  - &a {{method: "mine:f", x: off, y: On}}
  - &b {{method: "mine:f", x: !!str 010, z: !!int "7", w: "off"}}
  - {{<<: [*a, *b], w: "\\ud83d\\ude00"}}
"""
    assert [row.recipe.options for row in plan_of(write(tmp_path / "c.yaml", text)).rows] == [
        {"x": False, "y": True},
        {"x": "010", "z": 7, "w": "off"},
        {"x": False, "y": True, "z": 7, "w": "😀"},
    ]


@given(st.integers(0, len(CLEAN)), st.integers(0, 6), st.text(":-[]{},#&*!'\"\n 0a?|~", max_size=3))
def test_a_damaged_config_gives_a_plan_or_our_error(tmp_path_factory, start, length, inserted):
    path = tmp_path_factory.mktemp("damaged") / "c.yaml"
    path.write_text(CLEAN[:start] + inserted + CLEAN[start + length :], encoding="utf-8")
    try:
        assert plan_of(path).rows
    except InputError as error:
        assert error.source == path


@pytest.mark.parametrize(
    ("name", "rows", "instances", "runs"),
    [
        ("table1", 5, 12, 600),
        ("table2", 8, 12, 120 + 7 * 12),
        ("table3", 5, 12, 600),
        ("table4", 4, 40, 3 * 400 + 40),
        ("state-of-the-art", 6, 40, 5 * 120 + 40),
        ("records", 1, 40, 40),
        ("custom-method", 3, 6, 54),
        ("custom-program", 3, 2, 6),
        ("published", 6, 40, 5 * 120 + 40),
    ],
)
def test_the_shipped_configs_work_by_name(tmp_path, monkeypatch, name, rows, instances, runs):
    monkeypatch.chdir(tmp_path)
    plan = plan_of(name)
    assert (len(plan.rows), len(plan.instances), len(plan.run_ids())) == (rows, instances, runs)
    if name.startswith("table"):
        assert len(plan.manifest.published.rows) == rows
        assert "stand-ins" in plan.manifest.description


def test_an_unknown_config_gets_a_suggestion():
    with pytest.raises(InputError, match="did you mean 'records'"):
        find_config("recrods")
