"""Refuses work that is too large, before anything is allocated."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from mmdp.core.errors import InputError

MAX_ELEMENTS = 100_000  # of a full matrix
MAX_NETWORK_ELEMENTS = 50_000_000
BYTES_AN_ENTRY = 10  # while reading: a float64 matrix, and the int16 one made from it
_BYTES_AN_EDGE, _BYTES_A_NODE = 100, 40  # while reading a network
_ALWAYS_FITS = 32 * 2**20
_OWN_CGROUPS, _CGROUP_ROOT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# By controller (version 2 names none): the file of the limit, and the statistic of what is held.
_CGROUP_FILES = {"": ("memory.max", "anon"), "memory": ("memory.limit_in_bytes", "total_rss")}


def available_memory() -> int:
    """Bytes that this process can still take, within its cgroups' and `ulimit -v` limits."""
    import psutil

    process = psutil.Process()
    used = process.memory_info()
    room = [psutil.virtual_memory().available, *_cgroup_room(used.rss)]
    if hasattr(psutil, "RLIMIT_AS"):
        address_space, _ = process.rlimit(psutil.RLIMIT_AS)
        if address_space != psutil.RLIM_INFINITY:
            room.append(address_space - used.vms)
    return max(0, min(room))


def cgroup_folders(controller: str) -> Iterator[Path]:
    """The process's cgroup and each above it. Slurm limits a job, not a step."""
    own = Path()
    with suppress(OSError, ValueError):
        for line in _OWN_CGROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            own = Path(path.strip("/")) if controller in controllers.split(",") else own
    return (_CGROUP_ROOT / controller / group for group in (own, *own.parents))


def _cgroup_room(own_bytes: int) -> Iterator[int]:
    for controller, (limit_file, statistic) in _CGROUP_FILES.items():
        for folder in cgroup_folders(controller):
            held = own_bytes
            with suppress(OSError, ValueError, KeyError):
                lines = (folder / "memory.stat").read_text().splitlines()
                held = int(dict(map(str.split, lines))[statistic])
            with suppress(OSError, ValueError):  # no such controller, or "max"
                yield int((folder / limit_file).read_text()) - held


def require_room(
    n: int, bytes_per_entry: int, source: str | None = None, line: int | None = None
) -> None:
    """Raise InputError unless an n × n matrix is within the size limit and fits in memory."""
    if n > MAX_ELEMENTS:
        cause = f"{n:,} elements is past the limit of {MAX_ELEMENTS:,} for a full matrix"
        raise InputError(cause, source, line)
    require_bytes(n * n * bytes_per_entry, f"{n:,} elements", source, line)


def require_network_room(n: int, pairs: int, line: int | None = None) -> None:
    """Raise InputError unless a network is within the size limit and can be read in memory."""
    if n > MAX_NETWORK_ELEMENTS:
        raise InputError(f"{n:,} elements is past the limit of {MAX_NETWORK_ELEMENTS:,}", line=line)
    needed = n * _BYTES_A_NODE + pairs * _BYTES_AN_EDGE
    require_bytes(needed, f"{n:,} elements and {pairs:,} pairs", line=line)


def require_bytes(
    needed: int, what: str, source: str | None = None, line: int | None = None
) -> None:
    """Raise InputError unless this much memory is free."""
    if needed > _ALWAYS_FITS and needed > (free := available_memory()):
        cause = f"{what} need {needed / 1e9:.1f} GB of memory, and {free / 1e9:.1f} GB is free"
        raise InputError(cause, source, line)
