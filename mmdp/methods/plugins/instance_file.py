"""The file that a program gets as `{instance}`: lines of `i j d`, numbered from 1."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from mmdp.core.errors import InputError
from mmdp.core.files import replacing
from mmdp.core.instance import Instance
from mmdp.core.items import Items
from mmdp.core.network import Network

_MOST_IN_FULL = 2000  # elements of a network whose zeros are written too
_MOST_ITEMS = 50_000  # whose file takes 37 GB


def write_instance_file(instance: Instance, path: Path) -> None:
    """Write each pair i < j. A large network leaves out its zeros, but for the last pair."""
    is_items = isinstance(instance, Items)
    if is_items and instance.n > _MOST_ITEMS:
        cause = f"a program gets a line for each pair, and {instance.n:,} items have too many"
        raise InputError(f"{cause}; the limit is {_MOST_ITEMS:,} items", instance.name)

    @lru_cache(maxsize=2**16)
    def spelt(stored: float) -> str:
        text = repr(stored / instance.scale if instance.scale > 1 else stored)
        return text.removesuffix(".0") if is_items else text  # a program may read whole numbers

    with replacing(path) as file:
        for i, pairs in enumerate(_later_pairs(instance), 1):
            file.write("".join([f"{i} {j} {spelt(stored)}\n" for j, stored in pairs]).encode())


def _later_pairs(instance: Instance) -> Iterator[Iterator[tuple[int, float]]]:
    if not isinstance(instance, Network) or instance.n <= _MOST_IN_FULL:
        for i, row in enumerate(instance.upper_rows()):
            yield enumerate(row.tolist(), i + 2)
        return
    for i in range(instance.n - 1):
        neighbours, weights = instance.rows.row(i)
        later = neighbours > i
        if i == instance.n - 2 and not later.any():  # so that the highest number is n
            yield iter([(instance.n, 0)])
        else:
            yield zip((neighbours[later] + 1).tolist(), weights[later].tolist(), strict=True)
