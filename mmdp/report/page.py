"""`report.html`: the tables and plots in one file that needs nothing else."""

from base64 import b64encode

from jinja2 import Environment, PackageLoader, StrictUndefined

from mmdp.report.plots import Plot
from mmdp.report.table import Table

MOST_LINES = 5000  # of one table; a browser crawls beyond that


def to_html(tables: list[Table], plots: list[Plot], details: list[Table]) -> str:
    """The page: `tables`, then the plots, then the tables of `details`."""
    environment = Environment(
        loader=PackageLoader("mmdp.report", ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda content: b64encode(content).decode()
    return environment.get_template("page.html").render(
        tables=tables, plots=plots, details=details, most_lines=MOST_LINES
    )
