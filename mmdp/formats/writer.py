"""Writes an instance to a file."""

from pathlib import Path

from mmdp.core.files import replacing
from mmdp.core.instance import Instance


def write_instance(instance: Instance, path: str | Path) -> None:
    """Write Martí–Sandoya triples."""
    with replacing(Path(path)) as file:
        for i, row in enumerate(instance.matrix, 1):
            values = enumerate((row[i:] / instance.scale).tolist(), i + 1)
            file.write("".join(f"{i}\t{j}\t{d}\n" for j, d in values).encode())
