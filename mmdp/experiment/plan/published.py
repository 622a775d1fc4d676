"""`published: values.csv` as a method: rows of the table that quote a paper's values."""

import csv
import io
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from pathlib import Path

from mmdp.catalog.names import Family, find_entry
from mmdp.core.errors import InputError
from mmdp.experiment.config.schema import MethodEntry
from mmdp.experiment.plan.instances import PlannedInstance
from mmdp.experiment.store.manifest import QuotedValue, RowInfo
from mmdp.experiment.wording import counted, list_names
from mmdp.formats.containers.text import read_text

_COLUMNS = ("method", "instance", "value")
_NO_FIGURE = {"", "-", "–", "—", "na", "n/a", "nan"}


@dataclass(frozen=True)
class PublishedMethod:
    """One method's values, by the instance's name in lower case."""

    label: str
    values: dict[str, QuotedValue] = field(default_factory=dict)

    def on(
        self, instances: Sequence[PlannedInstance], notify: Callable[[str], None]
    ) -> RowInfo | None:
        """The row on these instances, or None if it has a value for none of them."""
        quoted = [self.values.get(_published_name(instance)) for instance in instances]
        lacking = [i.info.name for i, value in zip(instances, quoted, strict=True) if not value]
        if lacking:
            which = f"{counted(len(lacking), 'instance')} ({list_names(lacking, 3)})"
            stand_ins = "; stand-ins never have one" * any(map(_is_stand_in, instances))
            left_out = "" if any(quoted) else ", so it is left out"
            notify(f"{self.label} has no published value for {which}{left_out}{stand_ins}")
        if not any(quoted):
            return None
        return RowInfo(
            label=self.label, method="published", deterministic=True, setups=[], quoted=quoted
        )


def _published_name(instance: PlannedInstance) -> str:
    """The name under which a paper's value would be for this very problem, or else ""."""
    name = instance.recorded_as or instance.info.name
    # A namesake of a catalog entry has no best known value if its distances or constraints differ.
    if _is_stand_in(instance) or (find_entry(name) and not instance.info.best_known):
        return ""
    return name.lower()


def _is_stand_in(instance: PlannedInstance) -> bool:
    entry = find_entry(instance.recorded_as or instance.info.name)
    return entry is not None and entry.family is Family.STAND_IN


def read_published(
    entry: MethodEntry, folder: Path, notify: Callable[[str], None]
) -> list[PublishedMethod]:
    """The methods in the entry's file. Any `label` is put before each name, or around {method}."""
    given = {key: value for key, value in entry if value is not None}
    if other := given.keys() - {"published", "label"}:
        raise InputError(f"published values are not run, and take no '{min(other)}'")
    if not isinstance(given["published"], str):
        raise InputError("published, as a method, names a CSV file")
    path = folder / Path(given["published"]).expanduser()
    label = entry.label or "{method}"
    label += "" if "{method}" in label else " {method}"
    methods: dict[str, PublishedMethod] = {}
    for line, cells in _records(path, notify):
        try:
            _add(methods, label.replace("{method}", cells["method"]), cells)
        except InputError as error:
            raise InputError(error.cause, path, line) from None
    if not methods:
        raise InputError("holds no values", path)
    return list(methods.values())


def _add(methods: dict[str, PublishedMethod], label: str, cells: dict[str, str]) -> None:
    if not cells["method"] or not cells["instance"]:
        raise InputError("needs a method and an instance")
    if (value := _figure(cells, "value")) is None:
        return
    values = methods.setdefault(label, PublishedMethod(label)).values
    name = cells["instance"].lower().removesuffix(".txt")
    if name in values:
        raise InputError(f"{cells['method']} has a second value for {cells['instance']}")
    seconds = _figure(cells, "seconds")
    values[name] = QuotedValue(
        value=float(value),
        rounding=0.5 * 10.0 ** int(value.as_tuple().exponent),
        seconds=None if seconds is None else float(seconds),
    )


def _figure(cells: dict[str, str], column: str) -> Decimal | None:
    text = cells.get(column, "")
    if text.lower() in _NO_FIGURE:
        return None
    try:
        if math.isfinite(figure := Decimal(text.replace("−", "-"))):
            return figure
    except (InvalidOperation, ValueError):
        pass
    raise InputError(f"{column} should be a number such as 1234.56, not '{text}'")


def _records(path: Path, notify: Callable[[str], None]) -> Iterator[tuple[int, dict[str, str]]]:
    """Each line's number and its cells by column."""
    notices: set[str] = set()
    text = read_text(path, notices)
    for notice in notices:
        notify(f"{path}: {notice}")
    for delimiter in ",;\t":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [c.strip() for c in r]) for r in reader if "".join(r).strip()]
        except csv.Error as error:
            raise InputError(f"is no CSV file: {error}", path, reader.line_num) from None
        header = [cell.lower() for cell in rows[0][1]] if rows else []
        if set(_COLUMNS) <= set(header):
            break
    else:
        raise InputError("should start with the header method,instance,value,seconds", path, 1)
    if unused := [name for name in header if name and name not in (*_COLUMNS, "seconds")]:
        notify(f"{path}: these columns are not used: {list_names(unused)}")
    for line, row in rows[1:]:
        if any(row[len(header) :]):
            raise InputError(f"has {len(row)} cells, and the header has {len(header)}", path, line)
        cells = dict.fromkeys(header, "") | dict(zip(header, row, strict=False))
        if delimiter == ";":  # as spreadsheets save it where the decimal sign is a comma
            cells |= {key: cells.get(key, "").replace(",", ".") for key in ("value", "seconds")}
        yield line, cells
