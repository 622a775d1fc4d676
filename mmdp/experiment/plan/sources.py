"""Expands sets, catalog names, files, folders and globs into single instances."""

import glob
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mmdp.catalog.lookup import is_catalog_name, load, size_of
from mmdp.catalog.names import ALL_ENTRIES
from mmdp.catalog.sets import SET_NAMES, resolve_set
from mmdp.choices.files import with_files
from mmdp.core.constraints import Constraints, GroupFile
from mmdp.core.errors import InputError, did_you_mean
from mmdp.core.groups import has_column
from mmdp.core.instance import Instance
from mmdp.core.quotas import as_texts
from mmdp.experiment.config.document import Document, Place, typed
from mmdp.experiment.config.schema import Config, InstanceEntry
from mmdp.formats.options import ReadOptions
from mmdp.formats.reader import read_file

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

    `place` is where the config sets its constraints, whose files are in `folder`.
    """

    location: Path | str
    set_description: str | None
    options: ReadOptions
    constraints: Constraints
    place: Place
    folder: Path

    def read(self) -> Instance:
        """The instance."""
        read = read_file if isinstance(self.location, Path) else load
        return read(self.location, self.options.for_groups(self.constraints.group_column))

    def constraints_on(self, instance: Instance) -> Constraints:
        """The constraints, with what their files say in place of the files."""
        given = self.constraints
        paths = {"include_from": given.include_from, "exclude_from": given.exclude_from}
        if given.group_column and not has_column(instance, given.group_column):
            if not os.path.isfile(self._found(given.group_column)):  # noqa: PTH113
                given.groups(instance)  # raises, and names the columns
            paths["group_by"] = given.group_column
        found: dict[str, Any] = {key: self._found(path) for key, path in paths.items() if path}
        read = with_files(replace(given, **found), instance)
        if isinstance(read.group_by, GroupFile):  # stored runs name it as the config does
            groups = GroupFile(given.group_by)
            groups.by_name = read.group_by.by_name
            read = replace(read, group_by=groups)
        return read

    def _found(self, text: str) -> str:
        path = str(self.folder / os.path.expanduser(text))  # noqa: PTH111
        return path if os.path.exists(path) else path.replace("\\", "/")  # noqa: PTH110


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
                value = getattr(section, key)
                value = as_texts(typed(value)) if key == "quota" else value
                options[key] = value, (*place, key)
                with document.blaming(*place, key):
                    if value is not None:
                        option.parsed(key, value)
    return options


def _with_options(found: list[Located], options: Options, document: Document) -> list[Source]:
    def group_of(group: Any) -> tuple[Any, Place]:
        keys = [key for key in options if key in group.declared()]
        place = max((options[key][1] for key in reversed(keys)), key=len, default=())
        with document.blaming(*place):
            return group(**{key: options[key][0] for key in keys}), place

    (reading, _), (constraints, place) = group_of(ReadOptions), group_of(Constraints)
    return [Source(*located, reading, constraints, place, document.folder) for located in found]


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
