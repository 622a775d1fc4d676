"""Builds every table and the page from a results folder."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from mmdp.core.files import write_text
from mmdp.report.markup import to_csv, to_latex, to_long_latex, to_markdown
from mmdp.report.metrics import compare
from mmdp.report.page import to_html
from mmdp.report.plots import draw_plots
from mmdp.report.results import load_results
from mmdp.report.significance import significance_table
from mmdp.report.summary import caption, instance_table, main_table, published_table
from mmdp.report.table import Table
from mmdp.report.targets import against_targets, check_proofs


@dataclass(frozen=True)
class Report:
    """The tables that were written. `headline` is the main one, then any published figures."""

    folder: Path
    headline: list[Table]
    significance: Table
    by_instance: Table
    is_complete: bool


_PAGE_FILE = "report.html"
_TABLE_FILES: dict[str, Callable[[Report], str]] = {
    "table.csv": lambda report: to_csv(report.headline[0]),
    "table.md": lambda report: to_markdown([*report.headline, report.significance]),
    "table.tex": lambda report: to_latex(report.headline),
    "per-instance.csv": lambda report: to_csv(report.by_instance),
    "per-instance.md": lambda report: to_markdown([report.by_instance]),
    "per-instance.tex": lambda report: to_long_latex(report.by_instance),
    "significance.csv": lambda report: to_csv(report.significance),
    "significance.tex": lambda report: to_long_latex(report.significance),
}


def build_report(folder: Path, notify: Callable[[str], None]) -> Report:
    """Write the tables and `report.html` into `folder`, from its files alone."""
    results = load_results(folder, notify)
    check_proofs(results)
    runs = against_targets(results)
    comparison = compare(results.objectives())
    main = main_table(results, runs, comparison)
    published = results.manifest.published
    headline = [main, published_table(published)] if published else [main]
    significance = significance_table(results.labels, comparison.deviation, caption(results))
    by_instance = instance_table(results, runs)
    plots = draw_plots(results, runs, comparison, main.data)
    report = Report(folder, headline, significance, by_instance, len(runs) == sum(results.planned))
    page = to_html(headline, plots, [significance, by_instance], results.machines)
    for name, render in _TABLE_FILES.items():
        write_text(folder / name, render(report))
    write_text(folder / _PAGE_FILE, page)
    return report


def remove_report(folder: Path) -> None:
    """Delete the files that `build_report` writes."""
    for name in [*_TABLE_FILES, _PAGE_FILE]:
        (folder / name).unlink(missing_ok=True)
