"""Published best values, matched to an instance by its content wherever that is known."""

import csv
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from importlib.resources import files

from mmdp.catalog.names import ALL_ENTRIES, Entry, find_entry
from mmdp.core.instance import Instance

_COARSEST_ROUNDING = 0.005  # some values were printed with two decimals


@dataclass(frozen=True)
class BestKnown:
    """A published value. `threshold` is the least value that matches it at its printed digits."""

    value: float
    threshold: float
    optimal: bool
    source: str
    by_content: bool  # False when only the name and the size match

    def is_passed_by(self, value: float) -> bool:
        """Whether `value` is higher by more than any published figure's rounding."""
        return value > self.value + _COARSEST_ROUNDING


def find_best_known(instance: Instance) -> BestKnown | None:
    """The best published value of this instance, if there is one."""
    if entry := identify(instance):
        return published_value(entry)
    entry = find_entry(instance.name)
    if entry and entry.n == instance.n and not known_fingerprint(entry):
        return published_value(entry)
    return None


def published_value(entry: Entry) -> BestKnown | None:
    """The best value published under this entry's name."""
    row = _table("best-known.csv").get(entry.name)
    if row is None:
        return None
    value = Decimal(row["value"])
    half_digit = Decimal("0.5").scaleb(-len(row["value"].partition(".")[2]))
    return BestKnown(
        value=float(value),
        threshold=float(value - half_digit),
        optimal=row["status"] == "optimal",
        source=row["source"],
        by_content=known_fingerprint(entry) is not None,
    )


def identify(instance: Instance) -> Entry | None:
    """The published instance that has exactly these distances, whatever this one is called."""
    for entry in ALL_ENTRIES:
        # The size comes first, so that most instances are never hashed.
        if entry.n == instance.n and known_fingerprint(entry) == instance.fingerprint:
            return entry
    return None


def known_fingerprint(entry: Entry) -> str | None:
    """The fingerprint of the published instance, where it is on record."""
    return _table("fingerprints.csv").get(entry.name, {}).get("sha256")


@cache
def _table(file_name: str) -> dict[str, dict[str, str]]:
    text = (files("mmdp.catalog") / "data" / file_name).read_text(encoding="utf-8")
    return {row["instance"]: row for row in csv.DictReader(text.splitlines())}
