"""Measures each run against its instance's target: the best known value, else the best found."""

import numpy as np
import pandas as pd

from mmdp.core.errors import MmdpError
from mmdp.report.metrics import TIE, beats, deviation
from mmdp.report.results import Results


def against_targets(results: Results) -> pd.DataFrame:
    """The runs, with the columns best_known, gap, target, success and time_to_target.

    `is_traced` marks those whose traces are on the report's clock. The others have no time to best.
    """
    runs = results.runs.copy()
    known = [info.best_known for info in results.manifest.instances]
    value = np.array([best.value if best else np.nan for best in known])[runs["instance"]]
    least = np.array([best.threshold if best else np.nan for best in known])[runs["instance"]]
    objective, rounding = runs["objective"].to_numpy(), runs["rounding"].to_numpy()
    found = (runs["objective"] - rounding).groupby(runs["instance"]).transform("max").to_numpy()
    runs["best_known"] = value
    # A value that matches at the printed digits has no gap.
    matches = np.abs(objective - value) <= np.maximum(value - least, rounding) * (1 + TIE)
    runs["gap"] = np.where(matches, 0, deviation(objective, value))
    runs["target"] = np.where(np.isnan(value), found, value)
    threshold = np.where(np.isnan(value), found - TIE * np.abs(found), least)
    runs["success"] = objective + rounding >= threshold
    runs["time_to_target"] = [
        trace[np.argmax(trace[:, 1] >= goal), 0] if trace[-1, 1] >= goal else np.inf
        for trace, goal in zip(runs["trace"], threshold, strict=True)
    ]
    runs["is_traced"] = (runs["is_cpu_timed"] == results.is_on_cpu_clock) & ~runs["is_quoted"]
    runs["time_to_best"] = runs["time_to_best"].where(runs["is_traced"])
    return runs


def check_proofs(results: Results) -> None:
    """Raise MmdpError if a run beats a value that another run proved optimal."""
    runs = results.runs[~results.runs["is_quoted"]]
    proven = runs["objective"].where(runs["optimal"]).groupby(runs["instance"]).transform("min")
    wrong = np.flatnonzero(beats(runs["objective"].to_numpy(), proven.to_numpy()))
    if wrong.size:
        run = runs.iloc[wrong[0]]
        raise MmdpError(
            f"{results.labels[run['row']]} has {run['objective']:.6f} on "
            f"{results.manifest.instances[run['instance']].name}, above the proven optimum "
            f"{proven.iloc[wrong[0]]:.6f}; one of these runs is wrong"
        )
