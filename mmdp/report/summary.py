"""The paper's table, the published one beside it, and the table by instance."""

import numpy as np
import pandas as pd

from mmdp.experiment.manifest import Manifest, Published
from mmdp.experiment.wording import counted, list_names
from mmdp.report.metrics import Comparison, mean, total
from mmdp.report.results import Results
from mmdp.report.table import Table

_OVERRUN_SHARE, _OVERRUN_SECONDS = 0.1, 0.2


def main_table(results: Results, runs: pd.DataFrame, comparison: Comparison) -> Table:
    """Dev %, #Best, Score and CPU time of each row."""
    manifest = results.manifest
    rows = range(len(manifest.rows))
    by_instance = runs.groupby(["row", "instance"])[["cpu", "gap"]].mean()
    means = by_instance.groupby("row").mean().reindex(rows).rename_axis(None)
    data = pd.DataFrame(
        {
            "Method": results.labels,
            "Dev %": [mean(row) for row in comparison.deviation],
            "#Best": [total(row) for row in comparison.is_best],
            "Score": [total(row) for row in comparison.beaten_by],
            "CPU s": means["cpu"],
            "Gap %": means["gap"] if all(i.best_known for i in manifest.instances) else np.nan,
            "Runs": np.bincount(runs["row"], minlength=len(rows)),
            "Planned runs": results.planned,
            "Instances": manifest.description,
        }
    )
    hidden = ["Instances"]
    notes = ["Dev %, #Best and Score compare the rows of this table; CPU s is the mean of a run."]
    if data["Gap %"].isna().all():
        hidden.append("Gap %")
    else:
        notes += ["Gap % is the mean distance below the best known values.", *_name_only(manifest)]
    if len(runs) == sum(results.planned):
        hidden += ["Runs", "Planned runs"]
    else:
        compared = int((~np.isnan(comparison.deviation)).any(axis=0).sum())
        notes.append(
            "Rows are compared only where all that have runs have finished, which covers "
            f"{compared} of {counted(len(manifest.instances), 'instance')}."
        )
    if (runs.groupby(["instance", "repetition"])["objective"].max() == 0).any():
        notes.append("Where the best value is 0, any lower value counts as a deviation of 100 %.")
    counts = ".1f" if manifest.repetitions > 1 else ".0f"
    formats = {"Dev %": ".3f", "#Best": counts, "Score": counts, "CPU s": ".4f", "Gap %": "z.3f"}
    formats |= {"Runs": "d", "Planned runs": "d"}
    notes += [*_time_limits(results), *_overruns(results)]
    return Table(manifest.name, caption(results), data, formats, notes, tuple(hidden))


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


def instance_table(results: Results, runs: pd.DataFrame) -> Table:
    """Best and mean value, success rate and times of each row on each instance."""
    manifest = results.manifest
    columns = {
        "Runs": ("objective", "size", ".0f"),
        "Best": ("objective", "max", "objective"),
        "Mean": ("objective", "mean", "objective"),
        "Best known": ("best_known", "max", ".10g"),
        "Best gap %": ("gap", "min", "z.4f"),
        "Mean gap %": ("gap", "mean", "z.4f"),
        "Success %": ("success", "mean", ".0f"),
        "Time to best s": ("time_to_best", "mean", ".4f"),
        "CPU s": ("cpu", "mean", ".4f"),
    }
    grid = pd.MultiIndex.from_product([range(len(manifest.instances)), range(len(manifest.rows))])
    grouped = runs.groupby(["instance", "row"])
    figures = {name: grouped[source].agg(how) for name, (source, how, _) in columns.items()}
    data = pd.DataFrame(figures).reindex(grid).reset_index(drop=True).fillna({"Runs": 0})
    data["Success %"] *= 100
    data.insert(0, "Instance", [manifest.instances[i].name for i, _ in grid])
    data.insert(1, "n", [manifest.instances[i].n for i, _ in grid])
    data.insert(2, "Method", results.labels * len(manifest.instances))
    notes = [
        "A success reaches the best known value or, where there is none, the best value of all "
        "these runs. Times are means.",
        *_name_only(manifest),
    ]
    hidden: tuple[str, ...] = ()
    if data["Best known"].isna().all():
        hidden = ("Best known", "Best gap %", "Mean gap %")
    elif (data["Best gap %"] < 0).any():
        notes.append("A negative gap is above the best published value that we could check.")
    formats = {"n": "d"} | {name: spec for name, (_, _, spec) in columns.items()}
    return Table("By instance", caption(results), data, formats, notes, hidden)


def caption(results: Results) -> str:
    """Says which instances were used, and whether any runs are missing."""
    manifest, stored, planned = results.manifest, len(results.runs), sum(results.planned)
    text = f"On {manifest.description}; {counted(manifest.repetitions, 'repetition')}."
    if stored < planned:
        return (
            f"INCOMPLETE: {planned - stored:,} of {planned:,} runs failed or have not run. {text}"
        )
    return text


def _name_only(manifest: Manifest) -> list[str]:
    names = [i.name for i in manifest.instances if i.best_known and not i.best_known.by_content]
    return [f"Best known values matched by name only: {list_names(names, 3)}."] if names else []


def _time_limits(results: Results) -> list[str]:
    runs = results.runs
    if np.isinf(runs["time_limit"]).all():
        return []
    if runs.groupby("instance")["time_limit"].nunique().max() > 1:
        return ["The rows have different time limits."]
    sizes = runs["instance"].map(lambda i: results.manifest.instances[i].n)
    largest = sizes.groupby(runs["time_limit"]).max().sort_values()
    steps = [f"{seconds:g} s up to n = {n}" for seconds, n in largest.items()]
    return [f"Time limit of a run: {', '.join(steps)}."]


def _overruns(results: Results) -> list[str]:
    runs = results.runs
    late = runs[
        runs["cpu"] / runs["threads"] > runs["time_limit"] * (1 + _OVERRUN_SHARE) + _OVERRUN_SECONDS
    ]
    labels = [results.labels[row] for row in late["row"].unique()]
    note = f"{counted(len(late), 'run')} went well past the time limit: {list_names(labels, 3)}."
    return [note] if labels else []
