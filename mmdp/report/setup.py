"""The table of what it takes to repeat an experiment."""

from collections.abc import Iterable

import pandas as pd

from mmdp.experiment.store.manifest import RowInfo
from mmdp.experiment.wording import counted, list_names, list_settings
from mmdp.report.notes import limits_by_size
from mmdp.report.results import Results
from mmdp.report.table import Table

_COLUMNS = ["Method", "What ran", "Version", "Parameters", "Time limit", "Threads", "Seed"]
_UNKNOWN = "not recorded"


def setup_table(results: Results) -> Table:
    """Each row's method or command, version, parameters, limits and seed; then where it was run."""
    manifest = results.manifest
    lines = [_line(results, r, row) for r, row in enumerate(manifest.rows)]
    commands = [how.started_by or _UNKNOWN for row in results.circumstances for how in row]
    notes = [f"Command line: {command}" for command in dict.fromkeys(commands)]
    for machine in results.machines:
        versions = ", ".join(f"{name} {value}" for name, value in machine.items() if name != "cpu")
        notes.append(f"Processor: {machine.get('cpu', _UNKNOWN)}, with {versions}.")
    by_options: dict[str, list[str]] = {}
    for i, reading in results.readings.items():
        by_options.setdefault(list_settings(reading), []).append(manifest.instances[i].name)
    notes += [f"Read with {how}: {list_names(names)}." for how, names in by_options.items() if how]
    notes.append(
        "The version of a function or a program is a hash of its files. Each run's own seed "
        "derives from the config's, and is in runs.jsonl."
    )
    text = f"On {manifest.description}; {counted(manifest.repetitions, 'repetition')}."
    return Table("How it was run", text, pd.DataFrame(lines, columns=_COLUMNS), {}, notes)


def _line(results: Results, r: int, row: RowInfo) -> list[str]:
    if row.quoted:
        return [row.label, f"values quoted from {row.source or 'a paper'}", *[""] * 5]
    done, runs = results.circumstances[r], results.runs[results.runs["row"] == r]
    limit = limits_by_size(results, runs) if done else ""
    limit += ", then killed" * (limit != "none" and any(how.is_enforced for how in done))
    limit += "; stops at the best known value" * any(how.has_target for how in done)
    return [
        row.label,
        row.method,
        _different(how.version for how in done),
        _different(how.params for how in done),
        limit,
        _different(how.threads for how in done),
        "not used" if row.deterministic else _different([row.seed]),
    ]


def _different(values: Iterable[object]) -> str:
    return "; ".join(dict.fromkeys(_UNKNOWN if value is None else str(value) for value in values))
