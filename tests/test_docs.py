"""The examples in the docs work. `sh` and `python` blocks run; so do shown runs of `mmdp solve`."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("*/README.md")), *sorted(ROOT.glob("docs/*.md"))]
PAGES = [page for page in PAGES if not page.parent.name.startswith(".")]


def each_of(pages):
    return pytest.mark.parametrize("page", list(pages), ids=lambda p: str(p.relative_to(ROOT)))


def blocks(page, language):
    text = page.read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```$", text, re.DOTALL | re.MULTILINE)


def shown_runs(page):
    pattern = re.compile(r"^\$ (mmdp solve .*)\n([^$]+)", re.MULTILINE)
    return [run for transcript in blocks(page, "console") for run in pattern.findall(transcript)]


def has_examples(page):
    return bool(blocks(page, "sh") or blocks(page, "python") or shown_runs(page))


def without_times(lines):
    return [line for line in lines if not line.startswith("time ")]


@each_of(filter(has_examples, PAGES))
def test_examples_run(page, tmp_path):
    for folder in ("configs", "instances", "results/records/solutions"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])

    def run(*command):
        env = os.environ | {"PATH": path}
        done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()

    for script in blocks(page, "sh"):
        run("bash", "-ec", script)
    if programs := blocks(page, "python"):
        run(sys.executable, "-c", "\n".join(programs))
    for command, shown in shown_runs(page):
        printed = run("bash", "-c", command)
        assert without_times(printed) == without_times(shown.strip().splitlines())


@each_of(PAGES)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
