import pytest
from typer.testing import CliRunner

from mmdp.cli.app import app

NUMBERED = "1 2 4\n1 3 -1\n1 4 -9\n2 3 6\n2 4 -9\n3 4 -9\n"
NAMED = 'New York,007,4\nNew York,"Lee, [red]",-1\n007,"Lee, [red]",6\n'


@pytest.fixture
def verify(tmp_path):
    def verify(instance, solution, *options):
        files = [tmp_path / "instance.txt", tmp_path / "solution.txt"]
        files[0].write_text(instance)
        files[1].write_bytes(solution.encode() if isinstance(solution, str) else solution)
        return CliRunner().invoke(app, ["verify", *map(str, files), *options])

    return verify


@pytest.mark.parametrize(
    ("instance", "solution"),
    [
        (NUMBERED, "1 2"),
        (NUMBERED, "[2, 1]"),
        (NUMBERED, "1.0\n2.0\n"),
        (NUMBERED, "# mine\nselected\n1\n\n2 # too\n"),
        (NUMBERED, "My best team\r\n1;2\r\n".encode("utf-16")),
        (NUMBERED, "objective: 2,000\nselected: 1, 2\n"),
        (NUMBERED, '\ufeff{"selected": ["1", 2], "objective": 2.0, "size": 2}'),
        (NAMED, "New York\n007\n"),
        (NAMED, "New York, 007"),
        (NAMED, '"New York" 007'),
        (NAMED, "['New York', '007']"),
        (NAMED, '["New York", "007"]'),
    ],
)
def test_ways_to_write_a_solution(verify, instance, solution):
    result = verify(instance, solution)
    assert result.exit_code == 0
    assert "2.000000" in result.stdout and "improves it to 3.000000" in result.stdout


@pytest.mark.parametrize("options", [["--json"], []])
@pytest.mark.parametrize("instance", [NUMBERED, NAMED.replace("Lee,", "Lee")])
def test_what_solve_prints_is_verified(verify, instance, options):
    solved = CliRunner().invoke(app, ["solve", "-", "--method", "vnd", *options], input=instance)
    result = verify(instance, solved.stdout)
    assert result.exit_code == 0
    assert "(correct)" in result.stdout and "a local optimum" in result.stdout


def test_names_are_printed_as_text(verify):
    assert (
        "removing Lee, [red] and inserting 007"
        in verify(NAMED.replace("6", "-6"), "Lee, [red]\nNew York").stdout
    )


@pytest.mark.parametrize(
    ("solution", "status", "message"),
    [
        ('{"selected": [1, 2], "objective": 2.001}', 1, "objective is 2, not 2.001"),
        ('{"selected": [1, 2], "size": 3}', 1, "size is 2, not 3"),
        ('{"selected": [1, 2], "n": 9}', 1, "n is 4, not 9"),
        ('{"selected": [1, 2], "objective": NaN}', 2, "not a finite number"),
        ('{"selected": [1, 2], "format_version": 99}', 2, "newer release"),
        ('{"selected": [1, true]}', 2, 'needs "selected"'),
        ('{"selected":\n[1, 2', 2, "line 2: is not valid JSON"),
        (
            "1\n0\n",
            2,
            "line 2: '0' is not an element of instance, whose elements are numbered 1 to",
        ),
        ("1 2.5", 2, "'2.5' is not an element"),
        ("1 2 1", 2, "'1' is selected twice"),
        ("1", 2, "at least 2 elements"),
    ],
)
def test_faults(verify, solution, status, message):
    result = verify(NUMBERED, solution)
    assert result.exit_code == status
    assert message in result.stderr


def test_an_unknown_first_name_is_no_title(verify):
    assert "did you mean 'New York'" in verify(NAMED, "New Yrok\n007\nLee, [red]").stderr


def test_takes_the_reading_options(verify):
    assert verify("1 2 4\n1 4 1\n", "1 3").exit_code == 2
    assert "0.000000" in verify("1 2 4\n1 4 1\n", "1 3", "--missing", "zero").stdout
