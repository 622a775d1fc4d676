"""Fails unless each reproduced table has the committed quality columns. Times may differ.

python .ci/compare_tables.py REPRODUCED COMMITTED
"""

import csv
import difflib
import sys
from pathlib import Path

COLUMNS = ("Method", "Dev %", "#Best", "Score", "Gap %", "Runs", "Instances")


def quality(path: Path) -> list[str]:
    """A line for each row."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [" | ".join(row[column] for column in COLUMNS) for row in csv.DictReader(file)]


def main(reproduced: Path, committed: Path) -> None:
    """Print any differences."""
    tables = sorted(path.relative_to(committed) for path in committed.rglob("table?/table.csv"))
    if not tables:
        sys.exit(f"{committed} holds no tables")
    differences = [
        line
        for table in tables
        for line in difflib.unified_diff(
            quality(committed / table),
            quality(reproduced / table),
            f"committed {table}",
            f"reproduced {table}",
            lineterm="",
        )
    ]
    if differences:
        sys.exit("\n".join(differences))
    print(f"all {len(tables)} tables have the committed quality columns")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
