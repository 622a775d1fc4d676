"""Builds every table and the page from a results folder."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from mmdp.core.files import replacing, write_text
from mmdp.report import plots
from mmdp.report.by_instance import instance_table
from mmdp.report.latex import to_latex, to_long_latex
from mmdp.report.markup import to_csv, to_markdown
from mmdp.report.metrics import compare
from mmdp.report.notes import caption
from mmdp.report.page import to_html
from mmdp.report.results import load_results
from mmdp.report.setup import setup_table
from mmdp.report.significance import significance_table
from mmdp.report.summary import main_table, published_table, size_table
from mmdp.report.table import Table
from mmdp.report.targets import against_targets, check_proofs


@dataclass(frozen=True)
class Report:
    """The tables that were written. `headline` is the main one, then any published figures."""

    folder: Path
    headline: list[Table]
    significance: Table
    by_size: Table
    by_instance: Table
    is_complete: bool
    setup: Table

    @property
    def details(self) -> list[Table]:
        """What follows the headline: the breakdown, if there are several sizes, and the tests."""
        return [self.by_size] * (self.by_size.data["n"].nunique() > 1) + [self.significance]

    def label(self, part: str = "") -> str:
        """What LaTeX knows a table by."""
        return f"{self.headline[0].title} {part}"


_PAGE_FILE = "report.html"
_FIGURES = "figures"
_TABLE_FILES: dict[str, Callable[[Report], str]] = {
    "table.csv": lambda report: to_csv(report.headline[0]),
    "table.md": lambda report: to_markdown([*report.headline, *report.details]),
    "table.tex": lambda report: to_latex(report.headline, report.label()),
    "by-size.csv": lambda report: to_csv(report.by_size),
    "by-size.tex": lambda report: to_long_latex(report.by_size, report.label("by size")),
    "per-instance.csv": lambda report: to_csv(report.by_instance),
    "per-instance.md": lambda report: to_markdown([report.by_instance]),
    "per-instance.tex": lambda report: to_long_latex(
        report.by_instance.narrowed(), report.label("instances")
    ),
    "setup.md": lambda report: to_markdown([report.setup]),
    "significance.csv": lambda report: to_csv(report.significance),
    "significance.tex": lambda report: to_long_latex(report.significance, report.label("tests")),
}


def build_report(folder: Path, notify: Callable[[str], None]) -> Report:
    """Write the tables, the figures and `report.html` into `folder`, from its files alone."""
    results = load_results(folder, notify)
    check_proofs(results)
    runs = against_targets(results)
    comparison = compare(results.objectives(), results.rounding())
    main, published = main_table(results, runs, comparison), results.manifest.published
    report = Report(
        folder,
        headline=[main, published_table(published)] if published else [main],
        significance=significance_table(results.labels, comparison.deviation, caption(results)),
        by_size=size_table(results, runs, comparison),
        by_instance=instance_table(results, runs),
        is_complete=len(runs) == sum(results.planned),
        setup=setup_table(results),
    )
    drawn = plots.draw_plots(runs, comparison, main.data, results.clock)
    details = [*report.details, report.by_instance.narrowed(), report.setup]
    page = to_html(report.headline, drawn, details)
    _remove_figures(folder)  # the runs may no longer call for all of them
    for name, render in _TABLE_FILES.items():
        write_text(folder / name, render(report))
    for plot in drawn:
        for kind, content in plot.files.items():
            with replacing(folder / _FIGURES / f"{plot.name}.{kind}") as file:
                file.write(content)
    write_text(folder / _PAGE_FILE, page)
    return report


def remove_report(folder: Path) -> None:
    """Delete the files that `build_report` writes."""
    _remove_figures(folder)
    for name in [*_TABLE_FILES, _PAGE_FILE]:
        (folder / name).unlink(missing_ok=True)


def _remove_figures(folder: Path) -> None:
    for name, kind in product(plots.NAMES, plots.FORMATS):
        (folder / _FIGURES / f"{name}.{kind}").unlink(missing_ok=True)
