"""Best known values, matched to an instance by its content wherever that is known."""

import csv
import dataclasses
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from importlib.resources import files

from mmdp.catalog.names import Entry
from mmdp.core.constraints import Constraints
from mmdp.core.feasible import Kinds
from mmdp.core.instance import Instance

_COARSEST_ROUNDING = 0.005  # some values were printed with two decimals
_SINGLE_PRECISION = 1e-6  # relative; MDPLIB's totals of real distances were summed in it
_CHANGE_DISTANCES = {"features", "negate", "subtract"}  # reading options

Row = dict[str, str]


@dataclass(frozen=True)
class BestKnown:
    """A value on record. `threshold` is the least value that matches it at its printed digits."""

    value: float
    threshold: float
    optimal: bool
    source: str
    by_content: bool  # False when only the name and the size match
    size: int | None = None  # the fixed size that it holds for
    total: float | None = None  # value · size, as the literature on fixed sizes prints it
    own: bool = False  # found by mmdp, and not published

    def is_passed_by(self, value: float) -> bool:
        """Whether `value` is higher by more than the figure's rounding."""
        is_precise = self.size or self.own
        return value > self.value + (
            self.value - self.threshold if is_precise else _COARSEST_ROUNDING
        )


def find_best_known(instance: Instance, constraints: Constraints | None = None) -> BestKnown | None:
    """The best value on record for this instance under just these constraints, if there is one."""
    constraints = constraints or Constraints()
    if constraints.measure.name != "mean" or (known := find_record(instance)) is None:
        return None
    feasible = constraints.feasible_set(instance)
    sizes = (known.size, known.size) if known.size else (2, instance.n)
    is_same = (feasible.min_size, feasible.max_size) == sizes and feasible.kinds in Kinds.SIZES
    return known if is_same else None


def find_record(instance: Instance) -> BestKnown | None:
    """The value on record for this instance, whatever `size` it holds for."""
    name = identify(instance) or _namesake(instance)
    return recorded_value(name) if name else None


def published_value(entry: Entry) -> BestKnown | None:
    """The best value published under this entry's name. Mind its `size`."""
    known = recorded_value(entry.name)
    return None if known is None or known.own else known


def recorded_value(name: str) -> BestKnown | None:
    """The value on record for this name: the published one, or if there is none, our own."""
    by_content = name in _fingerprints()
    if row := _table("max-sum-best-known.csv").get(name):
        return _of_total(row, by_content)
    own = _table("own-values.csv").get(name)
    if (row := _table("best-known.csv").get(name)) is None:
        return dataclasses.replace(_of_value(own, by_content), own=True) if own else None
    known = _of_value(row, by_content)
    if own and own["status"] == "optimal" and not known.is_passed_by(float(own["value"])):
        source = known.source if known.optimal else f"{known.source}; proven optimal by mmdp"
        return dataclasses.replace(known, optimal=True, source=source)
    return known


def identify(instance: Instance) -> str | None:
    """The name on record for exactly these distances, whatever this instance is called."""
    if instance.kind == "items":  # none is on record, and hashing them takes every distance
        return None
    for name, row in _fingerprints().items():
        # The size comes first, so that most instances are never hashed.
        if int(row["n"]) == instance.n and row["sha256"] == instance.fingerprint:
            return name
    return None


def known_fingerprint(entry: Entry) -> str | None:
    """The fingerprint of the entry's instance, where it is on record."""
    return _fingerprints().get(entry.name, {}).get("sha256")


def _namesake(instance: Instance) -> str | None:
    """The instance of the same name and size, if its distances are not on record."""
    if instance.reading.keys() & _CHANGE_DISTANCES:
        return None
    for name, row in (_table("best-known.csv") | _table("max-sum-best-known.csv")).items():
        if name.lower() == instance.name.lower() and name not in _fingerprints():
            return name if int(row.get("n") or name.rpartition("_")[2]) == instance.n else None
    return None


def _of_value(row: Row, by_content: bool) -> BestKnown:
    value = Decimal(row["value"])
    half_digit = Decimal("0.5").scaleb(-len(row["value"].partition(".")[2]))
    is_optimal = row["status"] == "optimal"
    return BestKnown(float(value), float(value - half_digit), is_optimal, row["source"], by_content)


def _of_total(row: Row, by_content: bool) -> BestKnown:
    total, size = float(row["total"]), int(row["size"])
    least = total - (0.5 if total.is_integer() else _SINGLE_PRECISION * total)
    return BestKnown(total / size, least / size, False, row["source"], by_content, size, total)


@cache
def _fingerprints() -> dict[str, Row]:
    return _table("own-values.csv") | _table("fingerprints.csv")


@cache
def _table(file_name: str) -> dict[str, Row]:
    text = (files("mmdp.catalog") / "data" / file_name).read_text(encoding="utf-8")
    return {row["instance"]: row for row in csv.DictReader(text.splitlines())}
