"""The report's four plots, as SVG."""

import io
import textwrap
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from mmdp.report.curves import SHORTEST_TIME, convergence, share_at_target, time_grid
from mmdp.report.metrics import Comparison, Values
from mmdp.report.results import Results
from mmdp.report.table import printable

MOST_ROWS = 10  # as many as can be told apart by colour
_MARKERS = "osD^v<>PXh"
_DASHES = ["-", "--", "-.", ":"]
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",  # the browser draws the text, in any script
    "svg.hashsalt": "mmdp",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.alpha": 0.3,
    "legend.frameon": False,
}


@dataclass(frozen=True)
class Plot:
    """A picture and what it shows."""

    title: str
    caption: str
    svg: bytes


def draw_plots(
    results: Results, runs: pd.DataFrame, comparison: Comparison, summary: pd.DataFrame
) -> list[Plot]:
    """Plot the rows of `summary`, the main table; of a large grid, the best."""
    compared = summary.dropna(subset="Dev %")
    if compared.empty:
        return []
    rows = sorted(compared.nsmallest(MOST_ROWS, "Dev %").index)
    shown = {row: textwrap.fill(printable(results.labels[row])[:120], 40) for row in rows}
    which = f" The {len(rows)} rows with the least Dev % are named." * (len(rows) < len(compared))
    target = "the best known value or, where there is none, the best value of all runs"
    pictures: list[tuple[str, str, Callable[[Axes], None]]] = [
        (
            "Deviation by method",
            "Each instance's mean deviation from the best row: median, quartiles and range.",
            lambda axes: _deviations(axes, shown, comparison.deviation),
        ),
        (
            "Quality against time",
            "A point for each row; lines join a method's grid. Lower left is better.",
            lambda axes: _trade_off(axes, shown, compared, results),
        ),
        (
            "Convergence",
            f"Mean deviation from {target}. A line starts when all its runs have a solution.",
            lambda axes: _curves(axes, shown, runs, convergence, "Mean deviation (%)"),
        ),
        (
            "Time to target",
            f"The share of runs that have reached {target}.",
            lambda axes: _curves(axes, shown, runs, share_at_target, "Runs at the target (%)"),
        ),
    ]
    return [Plot(title, caption + which, _render(draw)) for title, caption, draw in pictures]


def _render(draw: Callable[[Axes], None]) -> bytes:
    svg = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(9, 4))
        draw(figure.subplots())
        metadata = dict.fromkeys(["Date", "Creator", "Format", "Type"])
        figure.savefig(svg, format="svg", bbox_inches="tight", metadata=metadata)
    return svg.getvalue()


def _deviations(axes: Axes, shown: dict[int, str], deviation: Values) -> None:
    boxes = axes.boxplot(
        [deviation[row][~np.isnan(deviation[row])] for row in shown],
        orientation="horizontal",
        whis=(0, 100),
        widths=0.5,
        patch_artist=True,
        tick_labels=list(shown.values()),
        medianprops={"color": "black"},
    )
    for k, box in enumerate(boxes["boxes"]):
        box.set(facecolor=f"C{k}", alpha=0.8)
    axes.invert_yaxis()
    axes.set_xlabel("Deviation (%)")


def _trade_off(axes: Axes, shown: dict[int, str], summary: pd.DataFrame, results: Results) -> None:
    points = pd.DataFrame({"x": summary["CPU s"].clip(lower=SHORTEST_TIME), "y": summary["Dev %"]})
    methods = np.array([results.manifest.rows[row].method for row in points.index])
    for _, grid in points.groupby(methods):
        axes.plot(*grid.sort_values("x").to_numpy().T, ".-", color="0.7", linewidth=1)
    handles = [
        axes.plot(*points.loc[row], _MARKERS[k], color=f"C{k}", markersize=8)[0]
        for k, row in enumerate(shown)
    ]
    _finish(axes, handles, shown, "Mean CPU time of a run (s)", "Dev %")


def _curves(
    axes: Axes,
    shown: dict[int, str],
    runs: pd.DataFrame,
    curve: Callable[[pd.DataFrame, Values], Values],
    quantity: str,
) -> None:
    times = time_grid(runs[runs["row"].isin(list(shown))])
    curves = np.array([curve(runs[runs["row"] == row], times) for row in shown])
    handles = [
        axes.step(times, values, where="post", color=f"C{k}", linestyle=_DASHES[k % 4])[0]
        for k, values in enumerate(curves)
    ]
    if curve is share_at_target:
        axes.set_ylim(-2, 102)
    elif np.nanmax(curves) > 5:  # poor starts would flatten the part that matters
        axes.set_yscale("symlog", linthresh=0.1)
        axes.set_ylim(min(0, np.nanmin(curves)) - 0.01, 1.5 * np.nanmax(curves))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    _finish(axes, handles, shown, "Time (s)", quantity)


def _finish(axes: Axes, handles: list[Any], shown: dict[int, str], x: str, y: str) -> None:
    axes.set(xscale="log", xlabel=x, ylabel=y)
    low, high = axes.get_xlim()
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.legend(handles, shown.values(), loc="upper left", bbox_to_anchor=(1.01, 1))
