"""The table with a line for each row on each instance."""

import pandas as pd

from mmdp.report.marks import row_marks, words_for
from mmdp.report.notes import best_known_notes, caption
from mmdp.report.results import Results
from mmdp.report.table import Table

_COLUMNS = {  # what is summarised, how, and the format
    "Runs": ("objective", "size", ".0f"),
    "Best": ("objective", "max", "objective"),
    "Mean": ("objective", "mean", "objective"),
    "Best known": ("best_known", "max", ".10g"),
    "Best gap %": ("gap", "min", "z.4f"),
    "Mean gap %": ("gap", "mean", "z.4f"),
    "Success %": ("success", "mean", ".0f"),
    "Time to best s": ("time_to_best", "mean", ".4f"),
    "CPU s": ("cpu", "mean", ".4f"),
    "SD": ("objective", "std", "z.4f"),
    "Wall s": ("wall", "mean", ".4f"),
}
_TOTALS = {"Best": "Best total", "Mean": "Mean total", "Best known": "Best known total"}


def instance_table(results: Results, runs: pd.DataFrame) -> Table:
    """Best and mean value, spread, success rate and times."""
    manifest = results.manifest
    grid = pd.MultiIndex.from_product([range(len(manifest.instances)), range(len(manifest.rows))])
    grouped = runs.groupby(["instance", "row"])
    figures = {name: grouped[source].agg(how) for name, (source, how, _) in _COLUMNS.items()}
    data = pd.DataFrame(figures).reindex(grid).reset_index(drop=True).fillna({"Runs": 0})
    data["Success %"] *= 100
    data["Best known"] = data["Best known"].groupby(grid.get_level_values(0)).transform("max")
    data.insert(0, "Instance", [manifest.instances[i].name for i, _ in grid])
    data.insert(1, "n", [manifest.instances[i].n for i, _ in grid])
    data.insert(2, "Method", results.labels * len(manifest.instances))
    marks = row_marks(results)
    data["Notes"] = [", ".join(words_for(marks, row, [i])) for i, row in grid]
    # A mean over some of the runs would mislead.
    is_traced = grouped["is_traced"].all().reindex(grid, fill_value=False).to_numpy()
    data["Time to best s"] = data["Time to best s"].where(is_traced)
    data["Clock"] = results.clock
    sizes = [info.size if info.objective == "mean" else None for info in manifest.instances]
    data["Size"] = pd.Series([manifest.instances[i].size for i, _ in grid], dtype=float)
    for name, total in _TOTALS.items():
        data[total] = data[name] * pd.Series([sizes[i] for i, _ in grid], dtype=float)
    has_known = bool(data["Best known"].notna().any())
    known = ["Best known", "Best known total"] if has_known else []
    known = [name for name in known if data[name].notna().any()]
    shown = ["Instance", "n", *["Size"] * any(sizes), "Method", "Runs", "Best", "Mean"]
    shown += ["SD"] * (manifest.repetitions > 1) + ["Best total", "Mean total"] * any(sizes)
    shown += known + ["Best gap %", "Mean gap %"] * has_known
    shown += ["Success %", "Time to best s", "CPU s"] + ["Notes"] * bool(marks)
    notes = [
        "A success reaches the best known value or, where there is none, the best value of all "
        "these runs.",
        f"Times are means, and the time to best is {results.clock}.",
        *["A total is the sum over the pairs: the value times the size."] * any(sizes),
        *["SD is the standard deviation of the values."] * ("SD" in shown),
        *best_known_notes(manifest),
        *(mark.note for mark in marks),
    ]
    if (data["Best gap %"] < 0).any():
        notes.append("A negative gap is above the best value on record that we could check.")
    formats = {"n": "d"} | {name: spec for name, (_, _, spec) in _COLUMNS.items()}
    formats |= {"Size": ".0f"} | dict.fromkeys(_TOTALS.values(), "total")
    groups = tuple(name for name in ("Instance", "n", "Size", *known) if name in shown)
    # A page has room for the means or for the totals.
    spare = ("Best", "Mean", "SD", "Best known") if all(sizes) else ("Mean total",)
    return Table("By instance", caption(results), data, formats, notes, shown, [], groups, spare)
