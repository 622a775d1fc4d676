"""The table of an answer: a row for each element, with why it is in or out."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from mmdp.core.groups import Groups
from mmdp.core.objectives.objective import Contributions

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class Explanation:
    """`others`, where a method takes them, are the further subsets of `top`."""

    contributions: Contributions
    attributes: "DataFrame | None" = None
    groups: Groups | None = None  # unless they are one of the attributes
    numbers_subsets: bool = False

    def order(self, others: list[Contributions]) -> NDArray[np.intp]:
        """The members of each subset in turn and then the outsiders, each from the best down."""
        first = self.contributions
        members = np.concatenate([each.order[: each.size] for each in (first, *others)])
        return np.append(members, first.order[~np.isin(first.order, members)])

    def columns(self, others: list[Contributions]) -> dict[str, Any]:
        """In `order`. A member is judged by its own subset, and an outsider by the first."""
        first, order = self.contributions, self.order(others)
        subset, own = first.selected.astype(int), first.columns()
        for number, other in enumerate(others, 2):
            subset[other.selected] = number
            own = {k: np.where(other.selected, v, own[k]) for k, v in other.columns().items()}
        columns = {"element": [first.labels[i] for i in order.tolist()]}
        arrays: dict[str, Any] = {"selected": subset > 0}
        if self.numbers_subsets:
            arrays["subset"] = np.array([None, *range(1, len(others) + 2)], object)[subset]
        if self.groups:
            arrays["group"] = np.array(self.groups.names, object)[self.groups.codes]
        columns |= {title: array[order] for title, array in (arrays | own).items()}
        for title, column in () if self.attributes is None else self.attributes.items():
            title = str(title)
            while title in columns:
                title += " (input)"
            columns[title] = column.array.take(order)
        return columns
