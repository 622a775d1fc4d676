"""Turns the runs' traces into curves over time."""

import numpy as np
import pandas as pd

from mmdp.report.metrics import Values, deviation

_POINTS = 200
SHORTEST_TIME = 1e-6  # keeps zero off a logarithmic axis


def time_grid(runs: pd.DataFrame) -> Values:
    """Times from the first solution of any run to the end of the longest, evenly spaced in log."""
    first = max(SHORTEST_TIME, min(trace[0, 0] for trace in runs["trace"]))
    lengths = runs["cpu"].where(runs["is_cpu_timed"], runs["wall"]).fillna(0)
    last = max(2 * first, lengths.max(), runs["time_to_best"].max())
    return np.geomspace(first, 1.1 * last, _POINTS)


def convergence(runs: pd.DataFrame, times: Values) -> Values:
    """The runs' mean deviation from their targets at each time; NaN until all have a solution."""
    lengths = np.array([len(trace) for trace in runs["trace"]])
    starts = np.cumsum(lengths) - lengths
    seconds, values = np.concatenate(runs["trace"].tolist()).T
    gaps = deviation(values, np.repeat(runs["target"].to_numpy(), lengths))
    changes = np.diff(gaps, prepend=0)
    changes[starts] = gaps[starts]
    steps = np.bincount(np.searchsorted(times, seconds), changes, len(times) + 1)[:-1]
    return np.where(times >= seconds[starts].max(), np.cumsum(steps) / len(runs), np.nan)


def share_at_target(runs: pd.DataFrame, times: Values) -> Values:
    """The percentage of the runs that have reached their target by each time."""
    reached = np.sort(runs["time_to_target"].to_numpy())
    return 100 * np.searchsorted(reached, times, side="right") / len(runs)
