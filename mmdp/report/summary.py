"""The paper's table, its breakdown by size, and the published figures beside it."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mmdp.experiment.store.manifest import Published
from mmdp.report.marks import Mark, row_marks, words_for
from mmdp.report.metrics import TIE, Comparison, mean, total
from mmdp.report.notes import (
    best_known_notes,
    caption,
    clock_notes,
    column_notes,
    coverage_notes,
    definitions,
)
from mmdp.report.results import Results
from mmdp.report.table import Table

_BEST = "best: the lowest Dev %."


def main_table(results: Results, runs: pd.DataFrame, comparison: Comparison) -> Table:
    """Dev %, #Best, Score and time of each row. The CSV file also has the grid's parameters."""
    manifest, marks = results.manifest, row_marks(results)
    data = _figures(results, runs, comparison, marks, np.ones(len(manifest.instances), bool))
    data.insert(6, "Runs", np.bincount(runs["row"], minlength=len(data)))
    data.insert(7, "Planned runs", results.planned)
    data.insert(8, "Instances", manifest.description)
    data.insert(9, "Dev SD", pd.DataFrame(comparison.by_repetition).std(axis=1))
    columns = ["Method", "Dev %", "Dev SD", "#Best", "Score", "CPU s"]
    columns += ["Wall s"] * any(mark.word not in ("published", "cpu-timed") for mark in marks) + [
        "Gap %"
    ]
    columns += ["Runs", "Planned runs"] * (len(runs) < sum(results.planned))
    shown, best = _not_empty(data, [*columns, "Notes"]), _best(data)
    for key in dict.fromkeys(key for row in manifest.rows for key in row.settings):
        values = pd.Series([row.settings.get(key) for row in manifest.rows], dtype=object)
        data[f"{key} (parameter)" if key in data else key] = values
    notes = [*definitions(shown), *[_BEST] * bool(best), *(mark.note for mark in marks)]
    notes += best_known_notes(manifest) if "Gap %" in shown else []
    notes += [*coverage_notes(results, runs, comparison), *clock_notes(results)]
    notes += column_notes(results)
    return Table(manifest.name, caption(results), data, _formats(results), notes, shown, best)


def size_table(results: Results, runs: pd.DataFrame, comparison: Comparison) -> Table:
    """The main figures again, for the instances of each size."""
    sizes = np.array([info.n for info in results.manifest.instances])
    marks = row_marks(results)
    parts: list[pd.DataFrame] = []
    bold = []
    for n in np.unique(sizes):
        part = _figures(results, runs, comparison, marks, sizes == n)
        bold += [len(parts) * len(part) + row for row in _best(part)]
        part.insert(0, "n", n)
        part.insert(1, "Instances", int((comparison.is_compared & (sizes == n)).sum()))
        parts.append(part)
    data = pd.concat(parts, ignore_index=True)
    shown = _not_empty(data, [column for column in data.columns if column != "Wall s"])
    formats = _formats(results) | {"n": "d", "Instances": "d"}
    notes = ["The columns and notes are those of the main table."]
    return Table("By size", caption(results), data, formats, notes, shown, bold, ("n", "Instances"))


def _figures(
    results: Results,
    runs: pd.DataFrame,
    comparison: Comparison,
    marks: list[Mark],
    chosen: NDArray[np.bool_],
) -> pd.DataFrame:
    """Each row's figures over the chosen instances."""
    counted = chosen & comparison.is_compared if comparison.is_compared.any() else chosen
    by_instance = runs[counted[runs["instance"]]].groupby(["row", "instance"])
    means = by_instance[["cpu", "wall", "gap"]].mean().groupby("row").mean()
    means = means.reindex(range(len(results.labels))).rename_axis(None)
    all_known = all(results.manifest.instances[i].best_known for i in np.flatnonzero(counted))
    data = pd.DataFrame(
        {
            "Method": results.labels,
            "Dev %": [mean(row[chosen]) for row in comparison.deviation],
            "#Best": [total(row[chosen]) for row in comparison.is_best],
            "Score": [total(row[chosen]) for row in comparison.beaten_by],
            "CPU s": means["cpu"],
            "Gap %": means["gap"] if all_known else np.nan,
            "Wall s": means["wall"],
        }
    )
    best, instances = _best(data), np.flatnonzero(chosen).tolist()
    words = (["best"] * (row in best) + words_for(marks, row, instances) for row in data.index)
    return data.assign(Notes=list(map(", ".join, words)))


def _formats(results: Results) -> dict[str, str]:
    counts = ".1f" if results.manifest.repetitions > 1 else ".0f"
    formats = {"Dev %": ".3f", "Dev SD": ".3f", "#Best": counts, "Score": counts, "Gap %": "z.3f"}
    return formats | {"CPU s": ".4f", "Wall s": ".4f", "Runs": "d", "Planned runs": "d"}


def _best(figures: pd.DataFrame) -> list[int]:
    """The rows with the least deviation, unless there is no other to be better than."""
    deviation = figures["Dev %"].dropna()
    best = deviation.index[deviation <= deviation.min() + TIE].tolist()
    return best if len(best) < len(deviation) else []


def _not_empty(data: pd.DataFrame, columns: list[str]) -> list[str]:
    optional = ("Dev SD", "Wall s", "Gap %", "Notes")
    return [c for c in columns if c not in optional or (data[c].notna() & (data[c] != "")).any()]


def published_table(published: Published) -> Table:
    """The figures that the config quotes from a paper."""
    figures = ["Dev %", "#Best", "Score", "CPU s"]
    data = pd.DataFrame(
        [(row.method, row.dev, row.best, row.score, row.cpu) for row in published.rows],
        columns=["Method", *figures],
    ).astype(dict.fromkeys(figures, float))
    formats = dict(zip(figures, [".2f", "g", "g", ".2f"], strict=True))
    text = f"Not measured here: {published.source.rstrip('.')}."
    return Table("Published figures, for comparison", text, data, formats)
