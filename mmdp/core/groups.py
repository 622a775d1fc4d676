"""The group of each element, and the quotas that a subset can meet on those groups."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mmdp.core.elements import name_of, positions_by_name, why_unknown
from mmdp.core.errors import InputError, did_you_mean, spelt
from mmdp.core.feasible import Mask, Quotas
from mmdp.core.instance import Instance
from mmdp.core.quotas import Quota

NO_GROUP = "(none)"  # of the elements whose group is left empty
_MOST_NAMED = 6


@dataclass(frozen=True, eq=False)
class Groups:
    """Element i is in the group `names[codes[i]]`. Groups are in the order of first appearance."""

    names: list[str]
    codes: NDArray[np.int32]

    @classmethod
    def of(cls, instance: Instance, given: str | Mapping[str, str] | Sequence[str]) -> "Groups":
        """From a column of the instance's attributes, the groups by name, or those in order."""
        if isinstance(given, str):
            from pandas import factorize

            codes, values = factorize(column_of(instance, given), use_na_sentinel=False)
            distinct = cls._of_names(map(group_name, values))
            return cls(distinct.names, distinct.codes[codes])
        if isinstance(given, Mapping):
            return cls._of_names(_in_order(instance, given))
        if len(given) != instance.n:
            counts = f"{len(given):,} groups for {instance.n:,} elements"
            raise InputError(f"{spelt('group_by')} has {counts}; give one for each")
        return cls._of_names(given)

    @classmethod
    def _of_names(cls, names: Iterable[str]) -> "Groups":
        codes: dict[str, int] = {}
        array = np.fromiter((codes.setdefault(name, len(codes)) for name in names), np.int32)
        return cls(list(codes), array)

    def counts(self, selected: Mask) -> dict[str, int]:
        """The number of these elements in each group."""
        counts = np.bincount(self.codes[selected], minlength=len(self.names))
        return dict(zip(self.names, counts.tolist(), strict=True))

    def quotas(self, wanted: Sequence[Quota], included: Mask, excluded: Mask) -> Quotas:
        """The limits of each group. Raises InputError if one group's cannot be met."""
        by_group = {quota.group and name_of(quota.group): quota for quota in wanted}
        for name in by_group.keys() - {None, *self.names}:
            hint = did_you_mean(str(name), self.names) or f"; the groups are {listed(self.names)}"
            raise InputError(f"{spelt('quota')}: there is no group '{name}'{hint}")
        unlimited = Quota(None, 0, None)
        by_group.setdefault(NO_GROUP, unlimited)
        own = [by_group.get(name) or by_group.get(None, unlimited) for name in self.names]
        least = np.array([quota.least for quota in own], np.int64)
        most = np.array([len(included) if q.most is None else q.most for q in own], np.int64)
        quotas = Quotas(self.codes, least, most)
        forced, available = quotas.counts(included), quotas.counts(~excluded)
        for g in np.flatnonzero((available < least) | (forced > most)):
            demand, group = spelt("quota", str(own[g])), f"'{self.names[g]}'"
            if forced[g] > most[g]:
                cause = f"allows {most[g]:,} from {group}, and {forced[g]:,} of it are included"
            else:
                left = " that are not excluded" if (excluded & (self.codes == g)).any() else ""
                cause = f"needs {least[g]:,} from {group}, which has {available[g]:,}{left}"
            raise InputError(f"{demand} {cause}")
        return Quotas(self.codes, np.maximum(least, forced), np.minimum(most, available))

    def spelt_sum(self, counts: NDArray[np.int64]) -> str:
        """A count for each group, as in "2 (sales) + 1 (design) = 3"."""
        terms = [f"{k:,} ({name})" for k, name in zip(counts, self.names, strict=True) if k]
        if len(terms) > _MOST_NAMED:
            terms[_MOST_NAMED - 1 :] = [f"{len(terms) - _MOST_NAMED + 1:,} more groups"]
        return f"{' + '.join(terms)} = {counts.sum():,}" if terms else "0"


def has_column(instance: Instance, title: str) -> bool:
    """Whether the instance's attributes have this column."""
    return instance.attributes is not None and title in map(str, instance.attributes.columns)


def column_of(instance: Instance, title: str) -> Any:
    """The instance's attribute of this title."""
    titles = [] if instance.attributes is None else list(map(str, instance.attributes.columns))
    if instance.attributes is None or title not in titles:
        hint = did_you_mean(title, titles) or (titles and f"; its columns are {listed(titles)}")
        cause = f"'{title}' is neither a file nor a column of {instance.name}{hint or ''}"
        raise InputError(f"{spelt('group_by')}: {cause}")
    return instance.attributes.iloc[:, titles.index(title)]


def group_name(value: object) -> str:
    """A group as text. A gap makes a column of whole numbers floats, and 2.0 is still "2"."""
    if value is None or type(value).__name__ in ("NAType", "NaTType") or value != value:
        return NO_GROUP
    is_whole = isinstance(value, float | np.floating) and float(value).is_integer()
    return name_of(int(value) if is_whole else str(value).strip()) or NO_GROUP  # type: ignore[call-overload]


def _in_order(instance: Instance, by_name: Mapping[str, str]) -> list[str]:
    """A list of everybody's groups may have more names than the instance, but not fewer."""
    names = list(map(name_of, instance.labels))
    if absent := [name for name in names if name not in by_name]:
        positions = positions_by_name(instance)
        stray = next((name for name in by_name if name not in positions), None)
        remark = "" if stray is None else f"; and {why_unknown(stray, positions, instance)}"
        raise InputError(f"{spelt('group_by')} gives no group for {listed(absent)}{remark}")
    return [by_name[name] for name in names]


def listed(names: Sequence[object]) -> str:
    """The first few of these, in quotes."""
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(f"'{name}'" for name in names[:_MOST_NAMED]) + more
