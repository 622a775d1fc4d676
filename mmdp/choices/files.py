"""Reads the files that constraints name: lists of elements, and each element's group."""

from dataclasses import replace
from pathlib import Path

from mmdp.core.constraints import Constraints, GroupFile
from mmdp.core.elements import name_of, positions_by_name
from mmdp.core.errors import InputError
from mmdp.core.groups import group_name, has_column
from mmdp.core.instance import Instance, Label


def with_files(constraints: Constraints, instance: Instance) -> Constraints:
    """The same constraints, with what their files say in place of the files.

    A result then holds the names on a list, and still verifies once the list has changed.
    """
    for key in ("include", "exclude"):
        if path := getattr(constraints, f"{key}_from"):
            names = dict.fromkeys([*getattr(constraints, key), *_listed_in(path, instance)])
            constraints = replace(constraints, **{key: tuple(names), f"{key}_from": None})  # type: ignore[arg-type]
    title = constraints.group_column
    if title and not has_column(instance, title) and Path(title).exists():
        constraints = replace(constraints, group_by=_read_groups(title, instance))
    return constraints


def _listed_in(path: str, instance: Instance) -> list[Label]:
    from mmdp.choices.solutions import Solution

    subsets, _ = Solution.read(path).subsets_of(instance)
    return [instance.labels[i] for subset in subsets for i in subset]


def _read_groups(path: str, instance: Instance) -> GroupFile:
    """Rows of a name and a group, in any order. The first is a header unless it has an element."""
    from mmdp.formats.records import read_records

    records, known, groups = read_records(path), positions_by_name(instance), GroupFile(path)
    header, groups.by_name = records.header, {}
    titles = [cell.lower() for cell in header.cells]
    found = [{name_of(x.cells[k]) for x in records.rows} & known.keys() for k in range(len(titles))]
    names = found.index(max(found, key=len))
    has_header = name_of(header.cells[names]) not in known
    others = [k for k in range(len(titles)) if k != names]
    column, *spare = [k for k in others if has_header and titles[k] == "group"] or others or [0]
    if spare or not others:
        count = f"{len(titles)} columns" if others else "one column"
        cause = f"has {count}; give a name and a group, or head one column 'group'"
        raise InputError(cause, path, header.line)
    for line, cells, _ in records.rows if has_header else [header, *records.rows]:
        name, group = name_of(cells[names]), group_name(cells[column])
        if any(cells[len(titles) :]):
            cause = f"has more than {len(titles)} columns; put a name with a comma in quotes"
            raise InputError(cause, path, line)
        if groups.by_name.setdefault(name, group) != group:
            cause = f"'{name}' is in '{groups.by_name[name]}' and in '{group}', and can be in one"
            raise InputError(cause, path, line)
    return groups
