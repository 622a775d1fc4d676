"""What a user can demand of the subset: its objective, its size, its members and its quotas."""

from __future__ import annotations

import operator
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from mmdp.core.errors import InputError, did_you_mean, spelt
from mmdp.core.objectives import registry
from mmdp.core.options import OptionGroup, one_of, option
from mmdp.core.quotas import Quota, as_texts

if TYPE_CHECKING:
    from mmdp.core.feasible import FeasibleSet, Mask
    from mmdp.core.groups import Groups
    from mmdp.core.instance import Instance, Label
    from mmdp.core.objectives.objective import Objective

STATED = "stated"
_DEFAULT_OBJECTIVE = ("objective", registry.DEFAULT)
_WHOLE = re.compile(r"(\d{1,18})(\.0*)?")


def _size(name: str, value: Any, other: str = "") -> int:
    whole = _WHOLE.fullmatch(str(value).strip())
    if not whole or int(whole[1]) < 2:
        hint = did_you_mean(str(value), [STATED]) if other else ""
        raise InputError(f"{name} is a whole number of at least 2{other}, not '{value}'{hint}")
    return int(whole[1])


def _size_or_stated(name: str, value: Any) -> int | str:
    return STATED if str(value).lower() == STATED else _size(name, value, f", or '{STATED}'")


def _label(name: str, value: Any) -> Label:
    is_number = hasattr(value, "__index__") and not isinstance(value, bool)
    return operator.index(value) if is_number else str(value)


def _path(name: str, value: Any) -> str:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name} is the path of a file, not {value!r:.60}")
    return os.fspath(value)


def _quota(name: str, value: Any) -> str:
    return str(Quota.parse(name, str(value)))


class GroupFile(str):
    """The path of a file of groups, once that is read."""

    by_name: dict[str, str]


def _grouping(name: str, value: Any) -> str | dict[str, str] | list[str]:
    if isinstance(value, str | os.PathLike | int):
        return value if isinstance(value, GroupFile) else str(value)
    from mmdp.core.elements import name_of
    from mmdp.core.groups import group_name

    # A Series goes by its index, unless that only counts the rows.
    if hasattr(value, "items") and (
        isinstance(value, Mapping) or list(value.index) != list(range(len(value)))
    ):
        if len(by_name := {name_of(k): group_name(g) for k, g in value.items()}) < len(value):
            raise InputError(
                f"{name} names an element twice; give an array, in the elements' order"
            )
        return by_name
    if not hasattr(value, "__len__") or getattr(value, "ndim", 1) != 1:
        raise InputError(f"{name} is a column, a file, or a group for each element")
    return list(map(group_name, value))


@dataclass(frozen=True)
class Constraints(OptionGroup):
    """Each field is a flag, a keyword argument in Python, and a key in configs."""

    TITLE = "What to choose"

    size: int | str | None = option(
        _size_or_stated, "M|stated", "Exactly this many elements, or as many as the file states."
    )
    min_size: int | None = option(_size, "A", "At least this many elements.")
    max_size: int | None = option(_size, "B", "At most this many elements.")
    include: tuple[Label, ...] = option(_label, "NAME", "An element that must be in.", True)
    exclude: tuple[Label, ...] = option(_label, "NAME", "An element that must be out.", True)
    include_from: str | None = option(_path, "FILE", "A solution or list of elements to keep in.")
    exclude_from: str | None = option(_path, "FILE", "A solution or list of elements to keep out.")
    group_by: Any = option(  # noqa: RUF009
        _grouping, "COLUMN|FILE", "Each element's group: a column, or a file of name,group rows."
    )
    quota: tuple[str, ...] = option(
        _quota, "[GROUP=]A:B", "From A to B members of a group, or of each other group.", True
    )
    objective: str | None = option(
        one_of(*registry.MODULES),
        "mean|min",
        "Maximise (sum of distances) / size, the default, or the smallest distance in the subset.",
    )

    def __post_init__(self) -> None:
        object.__setattr__(self, "quota", as_texts(self.quota))
        super().__post_init__()
        if both := set(map(str, self.include)) & set(map(str, self.exclude)):
            raise _both_in_and_out(min(both))
        self._sizes(self.size if isinstance(self.size, int) else None)
        limited = [quota.group for quota in self._quotas]
        if twice := [group for group in limited if limited.count(group) > 1]:
            whom = f"'{twice[0]}'" if twice[0] else "the groups that are not named"
            raise InputError(f"{spelt('quota')} is given twice for {whom}; join the two, as A:B")
        if self.quota and self.group_by is None:
            raise InputError(f"{spelt('quota')} needs {spelt('group_by')}, to know the groups")

    def given(self) -> dict[str, Any]:
        """Naming the default objective changes nothing, not even a stored run's identity."""
        return {k: v for k, v in super().given().items() if (k, v) != _DEFAULT_OBJECTIVE}

    @property
    def measure(self) -> Objective:
        """The objective that is asked for."""
        return registry.find_objective(self.objective)

    @property
    def group_column(self) -> str | None:
        """The title of the column that holds the groups, if a column may be meant."""
        return self.group_by if type(self.group_by) is str else None

    @property
    def restrictions(self) -> list[str]:
        """The options that are given and rule out some subsets."""
        return [name for name in self.given() if name not in ("objective", "group_by")]

    @property
    def fixes_size(self) -> bool:
        """Whether one size is asked for."""
        return bool(self.size) or (self.max_size or 0) == (self.min_size or 2)

    @property
    def caps_size(self) -> bool:
        """Whether the size is fixed or has a maximum."""
        return bool(self.size or self.max_size)

    def require_size_for_objective(self) -> None:
        """Raise InputError if the objective has no use at a free size. `verify` needs none."""
        if self.objective == "min" and not (self.size or self.min_size):
            raise InputError(
                f"{spelt('objective', 'min')} needs {spelt('size')} or {spelt('min_size')}, "
                "or the two farthest elements would always be best"
            )

    def groups(self, instance: Instance) -> Groups | None:
        """Each element's group, if `group_by` is given."""
        if self.group_by is None:
            return None
        from mmdp.core.groups import Groups

        if not isinstance(self.group_by, GroupFile):
            return Groups.of(instance, self.group_by)
        try:
            return Groups.of(instance, self.group_by.by_name)
        except InputError as error:
            raise InputError(error.cause, self.group_by) from None

    def feasible_set(self, instance: Instance) -> FeasibleSet:
        """The subsets of `instance` that meet these constraints. Raises if there is none.

        Files that they name must have been read, by `choices.files.with_files`.
        """
        from mmdp.core.feasible import FeasibleSet  # imported here, so that `--help` is quick

        assert not (self.include_from or self.exclude_from)
        size = instance.stated_size if isinstance(self.size, str) else self.size
        if self.size and not size:
            advice = f"give {spelt('size')} a number"
            raise InputError(f"states no subset size; {advice}", instance.name)
        (least, demand), most = self._sizes(size)
        included, excluded = self._masks(instance)
        if (included & excluded).any():  # one name, spelt in two ways
            raise _both_in_and_out(instance.labels[int((included & excluded).argmax())])
        left = instance.n - int(excluded.sum())
        if least > left:
            holder = f"{spelt('exclude')} leaves" if excluded.any() else f"{instance.name} has"
            advice = "exclude fewer" if left < 2 else f"ask for at most {left:,}"
            raise InputError(
                f"{demand} needs more elements than the {left:,} that {holder}; {advice}"
            )
        groups, quotas = self.groups(instance), None
        if groups and self.quota:
            quotas = groups.quotas(self._quotas, included, excluded)
            if most and quotas.least.sum() > most:
                limit = spelt("size", size) if size else spelt("max_size", most)
                needed = groups.spelt_sum(quotas.least)
                forced = " and the included elements" if included.any() else ""
                raise InputError(f"the quotas{forced} need {needed}, more than {limit} allows")
            if quotas.most.sum() < least:
                allowed = groups.spelt_sum(quotas.most)
                raise InputError(f"the quotas allow {allowed}, fewer than {demand} needs")
        return FeasibleSet.of(least, most or instance.n, included, excluded, quotas)

    @property
    def _quotas(self) -> list[Quota]:
        return [Quota.parse(spelt("quota"), text) for text in self.quota]

    def _sizes(self, size: int | None) -> tuple[tuple[int, str], int | None]:
        """The least size with the words for what demands it, and the greatest if there is one."""
        fixed = spelt("size", self.size) + (f" ({size})" if self.size == STATED else "")
        count = len(set(map(str, self.include)))
        floors = [
            (size or 0, fixed),
            (self.min_size or 0, spelt("min_size", self.min_size)),
            (2, "a subset"),
            (count, f"{spelt('include')} with {count} names"),
        ]
        least, demand = max(floors, key=lambda floor: floor[0])
        for most, limit in ((size, fixed), (self.max_size, spelt("max_size", self.max_size))):
            if most and least > most:
                raise InputError(f"{demand} needs more elements than {limit} allows; change one")
        return (least, demand), size or self.max_size

    def _masks(self, instance: Instance) -> tuple[Mask, Mask]:
        import numpy as np

        from mmdp.core.elements import name_of, positions_by_name, why_unknown

        positions = positions_by_name(instance) if self.include or self.exclude else {}
        masks = np.zeros(instance.n, bool), np.zeros(instance.n, bool)
        for key, mask in zip(("include", "exclude"), masks, strict=True):
            for name in map(name_of, getattr(self, key)):
                if name not in positions:
                    cause = why_unknown(name, positions, instance)
                    if all(part.strip() in positions for part in name.split(",")) and "," in name:
                        cause = f"'{name}' is several elements; give them one by one"
                    raise InputError(f"{spelt(key)}: {cause}")
                mask[positions[name]] = True
        return masks


def _both_in_and_out(name: Label) -> InputError:
    options = f"{spelt('include')} and {spelt('exclude')}"
    return InputError(f"'{name}' is named by both {options}; keep one of them")
