"""The report's plots, as SVG and PDF."""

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
from mmdp.report.table import printable

NAMES = ("deviation", "quality-against-time", "convergence", "time-to-target")
# With the metadata to leave out, so that the same runs give the same files.
FORMATS = {"svg": ("Date", "Creator", "Format", "Type"), "pdf": ("CreationDate", "Creator")}
MOST_LINES = 10  # as many as can be told apart by colour
MOST_BOXES = 40
_MARKERS = "osD^v<>PXh"
_DASHES = ["-", "--", "-.", ":"]
_PROGRAMS = (
    " A program's time includes its start and its reading of the instance; that of mmdp's own "
    "methods and of Python functions does not."
)
Curve = Callable[[pd.DataFrame, Values], Values]
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",  # the browser draws the text, in any script
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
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
    """A picture and what it shows. `files` has its content in each of the FORMATS."""

    name: str
    title: str
    caption: str
    files: dict[str, bytes]


def draw_plots(
    runs: pd.DataFrame, comparison: Comparison, summary: pd.DataFrame, clock: str
) -> list[Plot]:
    """Plot the rows of `summary`, the main table; of a large grid, the best."""
    compared = summary.dropna(subset="Dev %")
    # A paper's times are from another machine, and it gives no traces.
    measured = runs[~runs["is_quoted"]]
    timed = compared[compared.index.isin(measured["row"])]
    boxes, box_note = _best_rows(compared, MOST_BOXES, 60)
    lines, note = _best_rows(timed, MOST_LINES, 48)
    colours = {row: k for k, row in enumerate(lines)}
    untraced = set(measured["row"][~measured["is_traced"]])
    traced = {row: label for row, label in lines.items() if row not in untraced}
    note += _PROGRAMS * bool(runs["is_program"].any())
    curve_note = note + " Rows marked cpu-timed are left out." * bool(untraced)
    target = "the best known value or, where there is none, the best value of all runs"

    def curves(curve: Curve, quantity: str) -> Callable[[Axes], None]:
        return lambda axes: _curves(axes, traced, colours, runs, curve, (clock, quantity))

    pictures: list[tuple[str, str, Callable[[Axes], None], object]] = [
        (
            "Deviation by method",
            "Each instance's mean deviation from the best row: median, quartiles and range."
            + box_note,
            lambda axes: _deviations(axes, boxes, list(lines), comparison.deviation),
            boxes,
        ),
        (
            "Quality against time",
            "A point for each row; lower left is better. The line is the best Dev % that any row "
            f"reaches in that CPU time.{note}",
            lambda axes: _trade_off(axes, lines, timed),
            lines and not _have_one_limit(measured),
        ),
        (
            "Convergence",
            f"Mean deviation from {target}, in {clock}. A line starts when all its runs have a "
            f"solution.{curve_note}",
            curves(convergence, "Mean deviation (%)"),
            traced,
        ),
        (
            "Time to target",
            f"The share of runs that have reached {target}, in {clock}.{curve_note}",
            curves(share_at_target, "Runs at the target (%)"),
            traced,
        ),
    ]
    return [
        Plot(name, title, caption, _render(draw))
        for name, (title, caption, draw, is_shown) in zip(NAMES, pictures, strict=True)
        if is_shown
    ]


def _have_one_limit(runs: pd.DataFrame) -> bool:
    """Whether all rows had the same time, so that their times differ only by noise."""
    limits = runs["time_limit"]
    return bool(np.isfinite(limits).all() and limits.groupby(runs["instance"]).nunique().max() == 1)


def _best_rows(summary: pd.DataFrame, most: int, width: int) -> tuple[dict[int, str], str]:
    """The labels of the rows to name, and a sentence if those are not all."""
    chosen = summary.nsmallest(most, "Dev %").sort_index()
    labels = {
        row: textwrap.fill(
            printable(label) + " [published]" * ("published" in notes), width, max_lines=3
        )
        for row, label, notes in zip(chosen.index, chosen["Method"], chosen["Notes"], strict=True)
    }
    return labels, f" The {most} rows with the least Dev % are named." * (most < len(summary))


def _render(draw: Callable[[Axes], None]) -> dict[str, bytes]:
    files = {}
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(8, 4))
        draw(figure.subplots())
        box = figure.get_tightbbox().padded(0.1)
        for kind, varying in FORMATS.items():
            content = io.BytesIO()
            figure.savefig(content, format=kind, bbox_inches=box, metadata=dict.fromkeys(varying))
            files[kind] = content.getvalue()
    return files


def _deviations(axes: Axes, shown: dict[int, str], coloured: list[int], deviation: Values) -> None:
    boxes = axes.boxplot(
        [deviation[row][~np.isnan(deviation[row])] for row in shown],
        orientation="horizontal",
        whis=(0, 100),
        widths=0.5,
        patch_artist=True,
        tick_labels=list(shown.values()),
        medianprops={"color": "black"},
    )
    for row, box in zip(shown, boxes["boxes"], strict=True):
        box.set(facecolor=f"C{coloured.index(row)}" if row in coloured else "0.85", alpha=0.8)
    tallest = max(label.count("\n") for label in shown.values()) + 1
    axes.figure.set(figheight=1 + len(shown) * (0.15 + 0.2 * tallest))
    axes.invert_yaxis()
    axes.set_xlabel("Deviation (%)")


def _trade_off(axes: Axes, shown: dict[int, str], summary: pd.DataFrame) -> None:
    points = pd.DataFrame({"x": summary["CPU s"].clip(lower=SHORTEST_TIME), "y": summary["Dev %"]})
    by_time = points.sort_values("x")
    axes.step(by_time["x"], by_time["y"].cummin(), where="post", color="0.7", linewidth=1)
    axes.plot(points["x"], points["y"], ".", color="0.5")
    handles = [
        axes.plot(*points.loc[row], _MARKERS[k], color=f"C{k}", markersize=8)[0]
        for k, row in enumerate(shown)
    ]
    _finish(axes, handles, shown, "Mean CPU time of a run (s)", "Dev %")


def _curves(
    axes: Axes,
    shown: dict[int, str],
    colours: dict[int, int],
    runs: pd.DataFrame,
    curve: Curve,
    titles: tuple[str, str],
) -> None:
    times = time_grid(runs[runs["row"].isin(list(shown))])
    curves = np.array([curve(runs[runs["row"] == row], times) for row in shown])
    handles = [
        axes.step(times, values, where="post", color=f"C{k}", linestyle=_DASHES[k % 4])[0]
        for k, values in zip(map(colours.__getitem__, shown), curves, strict=True)
    ]
    if curve is share_at_target:
        axes.set_ylim(-2, 102)
    elif np.nanmax(curves) > 5:  # poor starts would flatten the part that matters
        axes.set_yscale("symlog", linthresh=0.1)
        axes.set_ylim(min(0, np.nanmin(curves)) - 0.01, 1.5 * np.nanmax(curves))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    clock, quantity = titles
    _finish(axes, handles, shown, f"{clock[0].upper()}{clock[1:]} (s)", quantity)


def _finish(axes: Axes, handles: list[Any], shown: dict[int, str], x: str, y: str) -> None:
    axes.set(xscale="log", xlabel=x, ylabel=y)
    low, high = axes.get_xlim()
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.legend(handles, shown.values(), loc="upper left", bbox_to_anchor=(1.01, 1))
