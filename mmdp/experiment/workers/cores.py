"""How many cores this process may use, which is often fewer than the machine has."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress

import psutil

from mmdp.core.capacity import cgroup_folders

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
    for controller, files in _QUOTA_FILES.items():
        for folder in cgroup_folders(controller):
            with suppress(OSError, ValueError):  # no such controller, or "max"
                words = " ".join((folder / name).read_text() for name in files).split()
                quota, period = map(int, words)
                if quota > 0:
                    yield math.ceil(quota / period)
