"""The plan of a results folder, as it is stored or as its runs imply it."""

from collections.abc import Callable
from pathlib import Path

from mmdp.core.errors import InputError
from mmdp.experiment.store.manifest import (
    InstanceInfo,
    Manifest,
    RowInfo,
    digest,
    read_manifest,
    tell_apart,
)
from mmdp.experiment.store.runs import FILE_NAME, StoredRun, read_runs
from mmdp.experiment.wording import counted, list_instances


def stored_plan(folder: Path, notify: Callable[[str], None]) -> Manifest:
    """The plan that was last started in the folder. Raises InputError if it holds no results."""
    if not folder.is_dir():
        raise InputError("is not a folder of results", folder)
    return read_manifest(folder) or _infer_manifest(folder, notify)


def _infer_manifest(folder: Path, notify: Callable[[str], None]) -> Manifest:
    """A plan for a bare runs.jsonl: a row for each label, with its latest runs on each instance."""
    instances: dict[str, InstanceInfo] = {}
    latest: dict[str, StoredRun] = {}
    setups = {}
    repetitions = 1
    for run in read_runs(folder, lambda _: None):
        instance = digest(run.fingerprint, run.constraints)
        instances[instance] = InstanceInfo(
            name=run.instance, n=run.n, fingerprint=run.fingerprint, constraints=run.constraints
        )
        latest[run.label] = run
        setups[run.label, instance] = run.setup
        repetitions = max(repetitions, run.repetition)
    if not latest:
        raise InputError(f"holds no runs in {FILE_NAME}", folder)
    notify(f"with no experiment.json, the report covers all {counted(len(latest), 'stored label')}")
    tell_apart(list(instances.values()))
    rows = [
        RowInfo(
            label=label,
            method=run.method,
            deterministic=run.deterministic,
            setups=[setups.get((label, instance), "") for instance in instances],
        )
        for label, run in latest.items()
    ]
    return Manifest(
        name=folder.resolve().name,
        description=list_instances([info.name for info in instances.values()]),
        repetitions=repetitions,
        instances=list(instances.values()),
        rows=rows,
    )
