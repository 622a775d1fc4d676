"""How many cores this process may use, which is often fewer than the machine has."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

_OWN_CGROUPS, _CGROUP_ROOT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# By controller (version 2 names none): the files that hold the quota and then its period.
_QUOTA_FILES = {"": ["cpu.max"], "cpu": ["cpu.cfs_quota_us", "cpu.cfs_period_us"]}


def available_cores() -> int:
    """The logical cores within the process's affinity, and within its cgroups' quotas."""
    counts = [os.cpu_count() or 1, *_quotas()]
    with suppress(AttributeError):  # macOS has no affinity
        counts.append(len(psutil.Process().cpu_affinity()))
    return min(counts)


def _quotas() -> Iterator[int]:
    """The cores that the process's cgroup allows, and each above it."""
    own: dict[str, str] = {}
    with suppress(OSError, ValueError):
        for line in _OWN_CGROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            own |= dict.fromkeys(controllers.split(","), path.strip("/"))
    for controller, files in _QUOTA_FILES.items():
        group = Path(own.get(controller, ""))
        for folder in (_CGROUP_ROOT / controller / part for part in (group, *group.parents)):
            with suppress(OSError, ValueError):  # no such controller, or "max"
                words = " ".join((folder / name).read_text() for name in files).split()
                quota, period = map(int, words)
                if quota > 0:
                    yield math.ceil(quota / period)
