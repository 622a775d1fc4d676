import json
import shutil
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

from mmdp.cli.app import app

TEAM = Path(__file__).parents[2] / "instances" / "team.csv"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(TEAM, tmp_path)
    return lambda command: CliRunner().invoke(app, command.split())


def test_a_fixed_size_shows_its_total_and_the_borderline_elements(run):
    lines = run("solve team.csv --size 6 --include Ada").stdout.splitlines()
    assert "total       27" in lines
    assert "weakest     Ada (member, included on request; contribution 2)" in lines
    assert "strongest   Jo (outsider; contribution 2)" in lines
    assert "total" not in run("solve team.csv").stdout


def test_a_contradiction_is_refused_before_reading(run):
    done = run("solve absent.csv --min-size 5 --max-size 3")
    assert done.exit_code == 2
    assert "--min-size 5 needs more elements than --max-size 3" in done.stderr


def test_stored_constraints_apply_again_unless_others_are_given(run):
    run("solve team.csv --size 6 --exclude Jo --out best.json")
    assert "a local optimum" in run("verify team.csv best.json").stdout
    assert "improves it to" in run("verify team.csv best.json --min-size 2").stdout
    broken = run("verify team.csv best.json --include Jo")
    assert (broken.exit_code, "it lacks 'Jo'" in broken.stderr) == (1, True)


def test_stored_reading_options_apply_again(run):
    Path("few.txt").write_text("1 2 4\n2 1 2\n1 3 1\n3 1 1\n")
    solved = run(
        "solve few.txt --symmetrize mean --missing zero --negate --subtract -5 --out best.json"
    )
    assert "negated, then subtracted -5" in solved.stdout
    assert "3.6666666666666665 (correct)" in run("verify few.txt best.json").stdout


def test_a_released_solution_still_opens(run):
    released = {"format_version": 1, "n": 10, "format": "matrix", "objective": 6.25, "size": 4}
    Path("old.json").write_text(json.dumps(released | {"selected": ["Ben", "Cleo", "Dev", "Fay"]}))
    assert "6.25 (correct)" in run("verify team.csv old.json").stdout


def test_out_stays_json_and_says_so(run):
    done = run("solve team.csv --out answer.csv")
    assert "JSON" in done.stderr and "--table" in done.stderr
    assert json.loads(Path("answer.csv").read_text())["size"] == 4


@pytest.mark.parametrize("name", ["book.xlsx", "book"])
def test_out_never_replaces_a_workbook(run, name):
    openpyxl.Workbook().save(name)
    before = Path(name).read_bytes()
    done = run(f"solve team.csv --out {name}")
    assert (done.exit_code, done.stdout, Path(name).read_bytes()) == (2, "", before)
    assert "--table" in done.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--table team.csv", "is the input file"),
        ("--table t.ods", "ends in .csv, .tsv or .xlsx"),
        ("--plot p.gif", "ends in .png, .svg or .pdf"),
        ("--out a.csv --table ./a.csv", "two outputs"),
    ],
)
def test_a_bad_output_is_refused_before_the_search(run, options, message):
    done = run(f"solve team.csv {options}")
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


def test_the_table_and_the_plot_are_written(run):
    assert run("solve team.csv --table t.csv --plot p.png --json").exit_code == 0
    assert Path("t.csv").read_text().splitlines()[4] == "Fay,True,11.0,-1.5833333333333333"
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")


def test_a_network_too_large_for_any_matrix_goes_through_every_command(run):
    ring = (f"{i} {(i + 1) % 150_000}\n" for i in range(150_000))
    Path("net.txt").write_text("".join(ring) + "0 2\n0 3\n1 3\n")
    solved = run("solve net.txt --out best.json --table t.csv").stdout
    assert "1.500000 (optimal)" in solved and "of 150,000 elements left" in solved
    assert "a local optimum" in run("verify net.txt best.json").stdout
    assert "The first edges" in run("instances info net.txt").stdout
    assert run("instances export net.txt --out copy.txt").exit_code == 0
    assert "(correct)" in run("verify copy.txt best.json").stdout
