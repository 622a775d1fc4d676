"""Expands the config's methods into the rows of the table, one for each point of a grid."""

import dataclasses
import itertools
import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from mmdp.core.errors import InputError, did_you_mean
from mmdp.experiment.config.document import Document, Place, typed
from mmdp.experiment.config.schema import Config, MethodEntry
from mmdp.experiment.config.time_limits import TimeLimit
from mmdp.experiment.plan.published import PublishedMethod, read_published
from mmdp.experiment.plan.recipes import configured, find_recipe, kind_of
from mmdp.experiment.work import Recipe
from mmdp.methods.plugins.command import program_name

MAX_ROWS = 1000
_FIXED_KEYS = ("method", "label", "stop_at_best_known", "overrun")


@dataclass(frozen=True)
class Row:
    """A method with all its settings. The places are those of its entry and of its time limit."""

    label: str
    recipe: Recipe
    settings: dict[str, Any]
    time_limit: TimeLimit
    stop_at_best_known: bool
    is_killed_if_late: bool
    place: Place
    limit_place: Place


def expand_grid(
    config: Config, document: Document, notify: Callable[[str], None]
) -> list[Row | PublishedMethod]:
    """Every row, checked."""
    with document.blaming("time_limit"):
        TimeLimit.parse(config.time_limit)
    grids = [_axes(entry, document, i) for i, entry in enumerate(config.methods)]
    count = sum(math.prod(map(len, axes.values())) for axes in grids)
    if count > MAX_ROWS:
        cause = f"the grid has {count:,} rows, past the limit of {MAX_ROWS:,}"
        raise document.error(cause, ("methods",))
    rows: dict[str, Row | PublishedMethod] = {}
    for i, (entry, axes) in enumerate(zip(config.methods, grids, strict=True)):
        found: Sequence[Row | PublishedMethod]
        if kind_of(entry) == "published":
            with document.blaming("methods", i):
                found = read_published(entry, document.folder, notify)
        else:
            found = list(_rows_of(config, document, i, axes))
        for row in found:
            if rows.setdefault(row.label, row) is not row:
                cause = f"two rows are called '{row.label}'; remove one, or give it another label"
                raise document.error(cause, ("methods", i))
    return list(rows.values())


def _axes(entry: MethodEntry, document: Document, i: int) -> dict[str, list[Any]]:
    """Method i's settings, each as a list. They come from the document, which knows of quotes."""
    with document.blaming("methods", i):
        kind = kind_of(entry)
    entries = document.data["methods"]
    given = entries[i] if isinstance(entries, list) else entries
    axes = {}
    for key, value in given.items() if isinstance(given, dict) else ():
        if value == []:
            raise document.error(f"{key} is an empty list", ("methods", i, key))
        if key in ("seed", "repetitions"):
            cause = f"{key} is set once for the whole experiment, at the top level"
            raise document.error(cause, ("methods", i, key))
        if key not in (*_FIXED_KEYS, kind):
            axes[key] = typed(value if isinstance(value, list) else [value])
    return axes


def _rows_of(
    config: Config, document: Document, i: int, axes: dict[str, list[Any]]
) -> Iterator[Row]:
    entry = config.methods[i]
    with document.blaming("methods", i, kind_of(entry)):
        base = find_recipe(entry, document.folder)
    name = program_name(base.command.words) if base.command else base.method
    limit_place = ("methods", i, "time_limit") if "time_limit" in axes else ("time_limit",)
    stop = entry.stop_at_best_known
    for values in itertools.product(*axes.values()):
        point = dict(zip(axes, values, strict=True))
        with document.blaming(*limit_place):
            time_limit = TimeLimit.parse(point.get("time_limit", config.time_limit))
        options = {key: point[key] for key in point if key not in MethodEntry.model_fields}
        try:
            recipe = dataclasses.replace(base, options=options, threads=point.get("threads", 1))
            recipe = configured(recipe, time_limit)
        except InputError as error:
            raise _at_its_key(error, document, i, [*point, kind_of(entry)]) from None
        if "time_limit" in point:
            point["time_limit"] = str(time_limit)
        is_strict = (entry.overrun or config.overrun) == "stop"
        yield Row(
            _label(entry.label, name, point, [key for key in axes if len(axes[key]) > 1]),
            recipe,
            point,
            time_limit,
            config.stop_at_best_known if stop is None else stop,
            bool(is_strict and recipe.code and time_limit.steps),
            ("methods", i),
            limit_place,
        )


def _at_its_key(error: InputError, document: Document, i: int, keys: list[str]) -> InputError:
    """Place the error at the key that its message names first."""
    cause = str(error)
    named = {m.start(): key for key in keys if (m := re.search(rf"\b{re.escape(key)}\b", cause))}
    key = named[min(named)] if named else keys[-1]
    if "did you mean" not in cause and key not in MethodEntry.model_fields and "not take" in cause:
        cause = cause.replace(
            f"'{key}'", f"'{key}'{did_you_mean(key, MethodEntry.model_fields)}", 1
        )
    return document.error(cause, ("methods", i, key))


def _label(given: str | None, name: str, point: dict[str, Any], varied: list[str]) -> str:
    """The entry's label with `{key}` filled in, then any setting needed to tell rows apart."""
    label = given or name
    unnamed = [key for key in (varied if given else point) if f"{{{key}}}" not in label]
    for key, value in point.items():
        label = label.replace(f"{{{key}}}", str(value))
    return " ".join([label.strip(), *(f"{key}={point[key]}" for key in unnamed)])
