"""Merges results folders, such as those of several machines, into one."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path

from mmdp.experiment.store.manifest import (
    InstanceInfo,
    Manifest,
    RowInfo,
    digest,
    tell_apart,
    write_manifest,
)
from mmdp.experiment.store.runs import REDOABLE, StoredRun, appending, locked, read_lines, read_runs
from mmdp.experiment.store.stored_plan import stored_plan
from mmdp.experiment.wording import counted, list_instances


def merge_folders(folders: Sequence[Path], out: Path, notify: Callable[[str], None]) -> None:
    """Give `out` the rows, instances and runs of all the folders."""
    manifest = _merged_plan(folders, out, notify)
    repeated = 0
    with locked(out), appending(out) as append:
        stored = {run.id: _faults(run) for run in read_runs(out, notify)}
        for folder in (folder for folder in folders if not folder.samefile(out)):
            latest = {run.id: (_faults(run), line) for run, line in read_lines(folder, notify)}
            for run_id, (faults, line) in latest.items():
                repeated += run_id in stored
                if run_id not in stored or faults < stored[run_id]:
                    stored[run_id] = faults
                    append(json.loads(line))
        write_manifest(out, manifest)
    if repeated:
        which = "the first copy of each counts, unless it is starved or cpu-timed"
        notify(f"{counted(repeated, 'run')} came up twice; {which}")


def _faults(run: StoredRun) -> int:
    return sum(applies(run) for applies in REDOABLE.values())


def _merged_plan(folders: Sequence[Path], out: Path, notify: Callable[[str], None]) -> Manifest:
    plans = [stored_plan(folder, notify) for folder in folders]
    instances: dict[str, InstanceInfo] = {}
    for plan in plans:
        for info in plan.instances:
            first = instances.setdefault(_identity(info), info)
            first.best_known = first.best_known or info.best_known
            first.size = first.size or info.size
    index = {identity: i for i, identity in enumerate(instances)}
    rows: dict[str, RowInfo] = {}
    for folder, plan in zip(folders, plans, strict=True):
        places = [index[_identity(info)] for info in plan.instances]
        for row in plan.rows:
            spread = _spread(row, places, len(instances))
            if row.label in rows and not _agree(rows[row.label], spread):
                spread.label = f"{row.label} ({folder})"
                notify(f"'{row.label}' was run differently in {folder}, and gets a row of its own")
            rows[spread.label] = _joined(rows.get(spread.label, spread), spread)
    merged = list(instances.values())
    tell_apart(merged)
    whole = [plan.description for plan in plans if len(plan.instances) == len(merged)]
    parts = [plan.description for plan in plans]
    if sum(len(plan.instances) for plan in plans) > len(merged):  # some overlap
        parts = whole[:1] or [list_instances([info.name for info in merged])]
    return Manifest(
        name=plans[0].name if len({plan.name for plan in plans}) == 1 else out.resolve().name,
        description="; ".join(parts),
        repetitions=max(plan.repetitions for plan in plans),
        instances=merged,
        rows=list(rows.values()),
        published=next((plan.published for plan in plans if plan.published), None),
    )


def _identity(info: InstanceInfo) -> str:
    return digest(info.fingerprint, info.content or info.constraints)


def _spread(row: RowInfo, places: list[int], count: int) -> RowInfo:
    """The row over all `count` instances, with gaps for those that its folder lacks."""
    by_place = dict(zip(places, row.quoted or row.setups, strict=True))
    if row.quoted:
        return row.model_copy(update={"quoted": [by_place.get(i) for i in range(count)]})
    return row.model_copy(update={"setups": [by_place.get(i, "") for i in range(count)]})


def _agree(a: RowInfo, b: RowInfo) -> bool:
    """Whether two rows of one label are the same method, run in the same way."""
    if a.method != b.method:
        return False
    shared = [
        (x, y) for x, y in zip(a.quoted or a.setups, b.quoted or b.setups, strict=True) if x and y
    ]
    if shared:
        return all(x == y for x, y in shared)
    return a.settings == b.settings or not (a.settings and b.settings)


def _joined(a: RowInfo, b: RowInfo) -> RowInfo:
    cells = [x or y for x, y in zip(a.quoted or a.setups, b.quoted or b.setups, strict=True)]
    return a.model_copy(update={"quoted" if a.quoted else "setups": cells})
