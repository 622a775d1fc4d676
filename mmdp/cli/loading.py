"""Reads an instance for a command, and says how it was understood."""

from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

from mmdp.cli.console import notice
from mmdp.cli.live import showing_status
from mmdp.core.constraints import Constraints
from mmdp.core.errors import spelt
from mmdp.formats.options import ReadOptions

if TYPE_CHECKING:
    from mmdp.core.instance import Instance

_MOST_DEMANDS = 20


def load_instance(
    source: str, reading: ReadOptions, constraints: Constraints | None = None
) -> "Instance":
    """Read a file or a catalog name, and print its notices."""
    with nullcontext() if source == "-" else showing_status("reading"):  # the user may be typing
        from mmdp.catalog.lookup import load
        from mmdp.formats.notices import notices_for

        instance = load(
            source, reading.for_groups(constraints.group_column if constraints else None)
        )
    for message in notices_for(instance, constraints):
        notice(message)
    return instance


def load_constraints(constraints: Constraints, instance: "Instance") -> Constraints:
    """Read the files that they name, and refuse them if they cannot be met."""
    from mmdp.api.remarks import remarks_on_groups
    from mmdp.choices.files import with_files

    constraints = with_files(constraints, instance)
    for message in remarks_on_groups(instance, constraints):
        notice(message)
    return constraints


def describe_problem(instance: "Instance", constraints: Constraints) -> dict[str, object]:
    """The first lines of `solve` and `verify`: what was read, applied and demanded."""
    layout = f", read as {instance.format}" if instance.format else ""
    demands = [
        spelt(name, item)
        for name, value in constraints.given().items()
        for item in (value if isinstance(value, list) else [value])
        if name != "group_by" or isinstance(value, str)  # Python's groups are a long list
    ]
    if len(demands) > _MOST_DEMANDS:
        demands[_MOST_DEMANDS:] = [f"… ({len(demands) - _MOST_DEMANDS:,} more)"]
    return {
        "instance": f"{instance.name} ({instance.n:,} elements{layout})",
        "applied": describe_changes(instance.reading),
        "subject to": " ".join(demands) or None,
    }


def describe_changes(reading: dict[str, Any]) -> str | None:
    """How the distances were made from the file's numbers, if they are not those numbers."""
    steps = []
    if metric := reading.get("features"):
        kind = "standardized features" if reading.get("standardize") else "features"
        steps.append(f"{metric} distances between {kind}")
    if reading.get("negate"):
        steps.append("negated")
    if (amount := reading.get("subtract")) is not None:
        shown = f"the {amount}" if isinstance(amount, str) else f"{amount:.12g}"
        steps.append(f"subtracted {shown}")
    return ", then ".join(steps) or None
