import base64
import csv
import dataclasses
import html
import io
import json
import re
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from markdown_it import MarkdownIt
from rich.console import Console

from mmdp.catalog.best_known import BestKnown
from mmdp.cli import report as cli_report
from mmdp.cli.report import print_report
from mmdp.core.errors import InputError, MmdpError
from mmdp.experiment.store.manifest import (
    InstanceInfo,
    Manifest,
    Published,
    RowInfo,
    read_manifest,
    write_manifest,
)
from mmdp.report.build import build_report
from mmdp.report.curves import convergence, share_at_target
from mmdp.report.latex import to_latex
from mmdp.report.marks import row_marks
from mmdp.report.results import load_results
from mmdp.report.table import Table
from mmdp.report.targets import against_targets

NAMES = ["<b>", "a_b&c", "[red]", "=1+1", "_x|$y$", "*{#%}~^\\", "α --x", ":smile:"]


def store(folder, traces, labels, names, known=None, published=None, **fields):
    """A results folder; `traces` maps (row, instance, repetition) to that run's trace."""
    folder.mkdir(exist_ok=True)
    manifest = Manifest(
        name=labels[0],
        description=", ".join(names),
        repetitions=max((repetition for _, _, repetition in traces), default=1),
        instances=[InstanceInfo(name=n, n=9, fingerprint=n, best_known=known) for n in names],
        rows=[
            RowInfo(
                label=label,
                method="m",
                deterministic=False,
                setups=[f"{r}/{i}" for i in range(len(names))],
            )
            for r, label in enumerate(labels)
        ],
        published=published,
    )
    write_manifest(folder, manifest)
    lines = [
        {"format_version": 1, "setup": f"{r}/{i}", "repetition": repetition, "label": "old"}
        | {"method": "m", "deterministic": False, "instance": "old", "n": 9, "fingerprint": ""}
        | {"objective": trace[-1][1], "time_to_best": trace[-1][0], "trace": trace}
        | {"optimal": False, "cpu_seconds": 4, "time_limit": None, "threads": 1}
        | {"provenance": {"cpu": labels[0]}, "clock": "wall"}
        | fields
        for (r, i, repetition), trace in traces.items()
    ]
    (folder / "runs.jsonl").write_text("".join(json.dumps(line) + "\n" for line in lines))
    return folder


def read_csv(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def cells_of(page):
    return [html.unescape(cell) for cell in re.findall(r"<td[^>]*>(?:<strong>)?([^<]*)</", page)]


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    size = range(len(NAMES))
    traces = {(r, i, 1): [(0.5, 1), (1, 20 + r * (i + 1))] for r in size for i in size}
    published = Published(source=NAMES[1], rows=[{"method": "theirs", "dev": 0.95}])
    folder = store(tmp_path_factory.mktemp("awkward"), traces, NAMES, NAMES, published=published)
    return build_report(folder, pytest.fail)


def test_names_stay_text_in_html_and_its_plots(awkward):
    page = (awkward.folder / "report.html").read_text(encoding="utf-8")
    assert "<b>" not in page
    assert set(NAMES) <= set(cells_of(page))
    links = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert all(link.startswith("data:") for link in links)
    plots = [base64.b64decode(link.partition(",")[2]) for link in links if "svg" in link[:20]]
    assert len(plots) == 4
    for svg in plots:
        assert set(NAMES) <= set(ElementTree.fromstring(svg).itertext())


@pytest.mark.parametrize("name", ["table.md", "per-instance.md"])
def test_names_stay_text_in_markdown(awkward, name):
    page = MarkdownIt().enable("table").render((awkward.folder / name).read_text(encoding="utf-8"))
    assert "<b>" not in page
    assert set(NAMES) <= set(cells_of(page))


def test_csv_holds_no_formulas_and_no_published_rows(awkward):
    expected = [name.replace("=1+1", "'=1+1") for name in NAMES]
    assert [row["Method"] for row in read_csv(awkward.folder / "table.csv")] == expected
    assert {row["Instance"] for row in read_csv(awkward.folder / "per-instance.csv")} == set(
        expected
    )


def test_names_stay_text_in_the_terminal(awkward, capsys):
    print_report(awkward)
    lines = capsys.readouterr().out.splitlines()
    assert all(any(line.startswith(f"{name}  ") for line in lines) for name in [*NAMES, "theirs"])


@pytest.mark.skipif(not shutil.which("pdflatex") or not shutil.which("pdftotext"), reason="no TeX")
def test_latex_compiles_and_shows_the_names(awkward):
    body = r"\input{table}\input{by-size}\input{per-instance}\input{significance}"
    document = (
        rf"\documentclass{{article}}\usepackage{{booktabs,longtable}}\begin{{document}}{body}"
    )
    (awkward.folder / "paper.tex").write_text(document + r"\end{document}")
    options = {"cwd": awkward.folder, "check": True, "capture_output": True}
    command = ["pdflatex", "-halt-on-error", "paper"]
    assert b"Overfull" not in subprocess.run(command, stdin=subprocess.DEVNULL, **options).stdout
    text = subprocess.run(["pdftotext", "paper.pdf", "-"], **options).stdout.decode()
    assert all(part in text for part in ["<b>", "b&c", "[red]", "=1+1", "--x", "theirs"])


@pytest.fixture
def two_runs(tmp_path):
    known = BestKnown(value=10.0, threshold=9.995, optimal=False, source="", by_content=False)
    traces = {(0, 0, 1): [(1, 5), (3, 9.996)], (0, 0, 2): [(2, 8)]}
    return store(tmp_path, traces, ["m"], ["x"], known, time_limit=1)


def test_figures_by_instance_and_warnings(two_runs):
    report = build_report(two_runs, pytest.fail)
    [row] = read_csv(two_runs / "per-instance.csv")
    columns = ["Best", "Mean", "Best gap %", "Mean gap %", "Success %", "Time to best s", "CPU s"]
    assert [float(row[name]) for name in columns] == pytest.approx(
        [9.996, 8.998, 0, 10, 50, 2.5, 4]
    )
    notes = " ".join(report.headline[0].notes)
    assert "by name only: x" in notes
    assert "Time limit of a run: 1 s up to n = 9." in notes
    assert "2 runs went well past the time limit" in notes
    for name in ("table.csv", "table.md", "table.tex", "per-instance.csv", "report.html"):
        assert "overran" in (two_runs / name).read_text(encoding="utf-8")


def test_curves_by_hand(two_runs):
    runs = against_targets(load_results(two_runs, pytest.fail))
    times = np.array([1.5, 2, 2.5, 3.5])
    assert convergence(runs, times) == pytest.approx([np.nan, 35, 35, 10.02], nan_ok=True)
    assert share_at_target(runs, times).tolist() == [0, 0, 0, 50]


def test_figures_are_files_too(awkward):
    starts = {file.suffix: file.read_bytes()[:5] for file in (awkward.folder / "figures").iterdir()}
    assert starts == {".pdf": b"%PDF-", ".svg": b"<?xml"}


def test_latex_has_labels_and_powers_of_ten():
    table = Table("T", "", pd.DataFrame({"Method": ["a"], "p": [3e-5]}), {"p": ".2g"})
    text = to_latex([table], "my study")
    assert r"\label{tab:my-study}" in text
    assert r"a & $3\times10^{-5}$" in text


@pytest.mark.parametrize("width", [40, 60, 80])
def test_a_narrow_terminal_breaks_no_words(awkward, monkeypatch, width):
    terminal = Console(file=io.StringIO(), force_terminal=True, width=width, color_system=None)
    monkeypatch.setattr(cli_report, "out", terminal)
    main = awkward.headline[0]
    long_names = main.data.assign(Method="GRASP-PR (re-implemented) order=exch-rem-ins k_max=50")
    table = dataclasses.replace(main, data=long_names)
    print_report(dataclasses.replace(awkward, headline=[table]))
    printed = terminal.file.getvalue()
    words = " ".join([*table.headers, *table.cells()[0], *table.notes]).split()
    assert set(words) <= set(printed.split())
    assert max(map(len, printed.splitlines())) <= width


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"wall_seconds": 1.01, "cpu_seconds": 1}, ""),
        ({"wall_seconds": 2, "cpu_seconds": 2}, "overran"),
        ({"wall_seconds": 1, "cpu_seconds": 2}, "overran"),
        ({"wall_seconds": 1, "cpu_seconds": 2, "threads": 2}, ""),
        ({"wall_seconds": 1, "cpu_seconds": 0.5}, "starved"),
        ({"wall_seconds": 1.2, "cpu_seconds": 1.2, "overrun": "stop"}, "stopped"),
    ],
)
def test_unfair_clocks_are_marked(tmp_path, fields, words):
    store(tmp_path, {(0, 0, 1): [(1, 5)]}, ["m"], ["x"], time_limit=1, **fields)
    assert ", ".join(m.word for m in row_marks(load_results(tmp_path, pytest.fail))) == words


def test_spread_best_row_and_sizes_by_hand_on_negative_values(tmp_path):
    values = {(0, 0): [-10, -10], (0, 1): [0, 0], (1, 0): [-11, -13], (1, 1): [0, -1]}
    traces = {(*at, k + 1): [(1, v)] for at, vs in values.items() for k, v in enumerate(vs)}
    manifest = read_manifest(store(tmp_path, traces, ["a", "b"], ["x", "y"]))
    manifest.instances[1].n, manifest.rows[1].settings = 20, {"k": -1}
    write_manifest(tmp_path, manifest)
    build_report(tmp_path, pytest.fail)
    a, b = read_csv(tmp_path / "table.csv")
    assert (a["Notes"], a["k"], b["Notes"], b["k"]) == ("best", "", "", "-1")
    assert [float(b["Dev %"]), float(b["Dev SD"])] == pytest.approx([35, np.std([5, 65], ddof=1)])
    by_size = [(r["n"], float(r["Dev %"])) for r in read_csv(tmp_path / "by-size.csv")]
    assert by_size == [("9", 0), ("9", 20), ("20", 0), ("20", 50)]


def test_a_plan_with_no_runs_gives_an_empty_table_that_says_so(tmp_path):
    report = build_report(store(tmp_path, {}, ["m"], ["x"]), pytest.fail)
    assert report.headline[0].caption.startswith("INCOMPLETE: 1 of 1")
    assert report.headline[0].cells() == [["m", "–", "–", "–", "–", "0", "1"]]


def test_beating_a_proof_is_an_error(tmp_path):
    store(tmp_path, {(0, 0, 1): [(1, 5)], (1, 0, 1): [(1, 6)]}, ["a", "b"], ["x"], optimal=True)
    with pytest.raises(MmdpError, match=r"b has 6\.000000 on x, above the proven optimum"):
        build_report(tmp_path, pytest.fail)


def test_a_folder_with_no_results_is_refused(tmp_path):
    with pytest.raises(InputError, match="holds no runs"):
        build_report(tmp_path, pytest.fail)


def test_quality_against_time_is_left_out_where_all_rows_had_one_limit(tmp_path):
    traces = {(0, 0, 1): [(1, 5)], (1, 0, 1): [(1, 6)]}
    for limit, is_shown in [(None, True), (5, False)]:
        build_report(store(tmp_path, traces, ["a", "b"], ["x"], time_limit=limit), pytest.fail)
        page = (tmp_path / "report.html").read_text(encoding="utf-8")
        assert ("Quality against time" in page) == is_shown
        assert (tmp_path / "figures" / "quality-against-time.svg").exists() == is_shown
