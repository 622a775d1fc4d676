"""Expands sets, catalog names, files, folders and globs into single instances."""

import glob
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mmdp.catalog.lookup import is_catalog_name, size_of
from mmdp.catalog.names import ALL_ENTRIES
from mmdp.catalog.sets import SET_NAMES, resolve_set
from mmdp.core.constraints import Constraints
from mmdp.core.errors import InputError, did_you_mean
from mmdp.experiment.config.document import Document, Place
from mmdp.experiment.config.schema import Config, InstanceEntry
from mmdp.formats.options import ReadOptions

Located = tuple[Path | str, str | None]  # an instance, and the description of its set
Options = dict[str, tuple[Any, Place]]  # each option's value, and where it is set

_NOT_INSTANCES = re.compile(
    r"(\.|~\$|readme|licen[cs]e|thumbs\.db|desktop\.ini).*"
    r"|.*(\.(md|rst|pdf|html|tex|log|ya?ml|jsonl?|pyc?|zip)|~)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Source:
    """One instance: a file's path or a catalog name, how to read it, and what to choose from it.

    `place` is where the config sets its constraints.
    """

    location: Path | str
    set_description: str | None
    options: ReadOptions
    constraints: Constraints
    place: Place = field(compare=False)


def list_sources(
    config: Config, document: Document, override: Sequence[str | Path]
) -> list[Source]:
    """The config's instances, or those of `override`. An entry's own options come first."""
    shared = _options(config, document, ())
    if override:
        found = [located for text in override for located in _expand(str(text), Path())]
        return _with_options(found, shared, document)
    if not config.instances:
        raise document.error("no instances: list some under the key 'instances'", ("instances",))
    sources = []
    for i, entry in enumerate(config.instances):
        with document.blaming("instances", i):
            found = _expand(entry.path, document.folder)
        own = _options(entry, document, ("instances", i))
        sources += _with_options(found, shared | own, document)
    return sources


def _options(section: Config | InstanceEntry, document: Document, place: Place) -> Options:
    options = {}
    for group in (ReadOptions, Constraints):
        for key, option in group.declared().items():
            if key in section.model_fields_set:
                options[key] = value, _ = getattr(section, key), (*place, key)
                with document.blaming(*place, key):
                    if value is not None:
                        option.parsed(key, value)
    return options


def _with_options(found: list[Located], options: Options, document: Document) -> list[Source]:
    def group_of(group: Any) -> tuple[Any, Place]:
        keys = [key for key in options if key in group.declared()]
        place = options[keys[-1]][1] if keys else ()
        with document.blaming(*place):
            return group(**{key: options[key][0] for key in keys}), place

    (reading, _), (constraints, place) = group_of(ReadOptions), group_of(Constraints)
    return [Source(*located, reading, constraints, place) for located in found]


def _expand(text: str, base: Path) -> list[Located]:
    """The instances that `text` stands for. Paths are relative to `base`."""
    pattern = os.path.expanduser(text)  # noqa: PTH111 (Path raises on an unknown user)
    if os.path.isfile(base / pattern):  # noqa: PTH113 (Path raises on a name that is too long)
        return [(base / pattern, None)]
    if text in SET_NAMES:
        chosen = resolve_set(text)
        return [(name, chosen.description) for name in chosen.names]
    if is_catalog_name(text):
        size_of(text)  # raises if it is an original that has not been fetched
        return [(text, None)]
    if os.path.isdir(base / pattern):  # noqa: PTH112
        pattern = f"{glob.escape(pattern)}/*"
    matches = (base / name for name in glob.glob(pattern, root_dir=base, recursive=True))  # noqa: PTH207
    files = [path for path in matches if path.is_file() and not _NOT_INSTANCES.fullmatch(path.name)]
    if files:
        return [(path, None) for path in sorted(files, key=_natural_order)]
    if "\\" in text:  # written on Windows
        return _expand(text.replace("\\", "/"), base)
    if glob.has_magic(pattern):
        raise InputError(f"'{text}' holds or matches no instance files")
    hint = did_you_mean(text, [*SET_NAMES, *(entry.name for entry in ALL_ENTRIES)])
    raise InputError(f"'{text}' is no set, catalog name, file or folder{hint}")


def _natural_order(path: Path) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", str(path))]
