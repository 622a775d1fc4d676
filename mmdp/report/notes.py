"""The sentences that go with the tables: captions, definitions and warnings."""

import numpy as np
import pandas as pd

from mmdp.experiment.store.manifest import Manifest
from mmdp.experiment.wording import counted, list_names
from mmdp.report.metrics import Comparison
from mmdp.report.results import Results

DEFINITIONS = {
    "Dev %": "mean percentage below the best value of any row on the instance; lower is better",
    "Dev SD": "standard deviation of Dev % over the repetitions",
    "#Best": "number of instances on which no row is better; higher is better",
    "Score": "number of rows that are better, summed over the instances; lower is better",
    "CPU s": "mean CPU seconds of a run, with all its threads and child processes",
    "Wall s": "mean seconds of a run on the wall clock",
    "Gap %": "mean percentage below the best known value; lower is better",
}


def caption(results: Results) -> str:
    """Says which instances were used, and whether any runs are missing."""
    manifest, missing = results.manifest, sum(results.planned) - len(results.runs)
    text = f"On {manifest.description}; {counted(manifest.repetitions, 'repetition')}."
    if missing:
        planned = sum(results.planned) - results.runs["is_quoted"].sum()
        return f"INCOMPLETE: {missing:,} of {planned:,} runs failed or have not run. {text}"
    return text


def definitions(columns: list[str]) -> list[str]:
    """What each of these columns means."""
    return [f"{name}: {DEFINITIONS[name]}." for name in columns if name in DEFINITIONS]


def best_known_notes(manifest: Manifest) -> list[str]:
    """Where the best known values come from, and how far they can be trusted."""
    known = [info.best_known for info in manifest.instances if info.best_known]
    notes = []
    for is_own, whose in ((False, "published"), (True, "our own, found by mmdp and not published")):
        if values := [best for best in known if best.own == is_own]:
            proven = sum(best.optimal for best in values)
            count = counted(len(values), "instance") + f" ({proven} proven optimal)" * bool(proven)
            notes.append(f"On {count} the best known value is {whose}.")
    names = [i.name for i in manifest.instances if i.best_known and not i.best_known.by_content]
    if names:
        notes.append(f"Best known values matched by name only: {list_names(names, 3)}.")
    return notes


def coverage_notes(results: Results, runs: pd.DataFrame, comparison: Comparison) -> list[str]:
    """What the comparison leaves out, or treats specially."""
    notes = []
    compared, count = int(comparison.is_compared.sum()), len(results.manifest.instances)
    if compared < count or len(runs) < sum(results.planned):
        notes.append(
            "Rows are compared only where all that have any values have one, which covers "
            f"{compared} of {counted(count, 'instance')}."
        )
    if np.any(runs.groupby(["instance", "repetition"])["objective"].max() == 0):
        notes.append("Where the best value is 0, any lower value counts as a deviation of 100 %.")
    if results.left_out:
        notes.append(
            f"Left out: {counted(results.left_out.total(), 'stored run')} that the config no longer"
            f" asks for, or of an earlier version ({list_names(list(results.left_out), 3)})."
        )
    return notes


def column_notes(results: Results) -> list[str]:
    """Warns of published values that are about `size` times ours, or that share of ours."""
    runs, notes = results.runs, []
    instances = results.manifest.instances
    sizes = np.array([(i.objective == "mean" and i.size) or np.nan for i in instances])
    best = runs["objective"].where(~runs["is_quoted"]).groupby(runs["instance"]).transform("max")
    size, ratio = sizes[runs["instance"]], (runs["objective"] / best).where(runs["is_quoted"])
    for share, advice in (
        (ratio / size, "too large by about the size. If they are totals, use the column 'total'"),
        (ratio * size, "too small by about the size. If they are means, use the column 'value'"),
    ):
        is_near = share.between(0.8, 1.25).groupby(runs["row"]).mean() > 0.5
        if labels := [results.labels[row] for row in is_near.index[is_near]]:
            notes.append(f"CHECK: the values of {list_names(labels)} are {advice}.")
    return notes


def clock_notes(results: Results) -> list[str]:
    """What a reader needs to know to compare the rows' times."""
    processors = list(dict.fromkeys(machine.get("cpu", "unknown") for machine in results.machines))
    notes = _time_limits(results)
    if len(processors) > 1:
        notes.append(
            f"The runs come from {len(processors)} different processors ({list_names(processors)}),"
            " so times, and values under a time limit, may not be comparable."
        )
    return notes


def limits_by_size(results: Results, runs: pd.DataFrame) -> str:
    """The time limits of these runs, as in `1 s up to n = 500, 5 s up to n = 3000`."""
    largest = _sizes(results, runs).groupby(runs["time_limit"]).max().sort_values()
    steps = [f"{seconds:g} s up to n = {n}" for seconds, n in largest.items() if seconds != np.inf]
    return ", ".join(steps) or "none"


def _sizes(results: Results, runs: pd.DataFrame) -> pd.Series:
    return runs["instance"].map(lambda i: results.manifest.instances[i].n)


def _time_limits(results: Results) -> list[str]:
    runs = results.runs[~results.runs["is_quoted"]]
    if np.isinf(runs["time_limit"]).all():
        return []
    if runs["time_limit"].groupby(_sizes(results, runs)).nunique().max() > 1:
        return ["The rows have different time limits."]
    return [f"Time limit of a run: {limits_by_size(results, runs)}."]
