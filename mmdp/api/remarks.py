"""What a user should know about an answer, beyond its value. Python warns, and commands note."""

from collections.abc import Iterator

import numpy as np

from mmdp.core.constraints import Constraints
from mmdp.core.errors import spelt
from mmdp.core.groups import NO_GROUP, listed
from mmdp.core.instance import Instance
from mmdp.core.network import Network
from mmdp.core.result import Result
from mmdp.formats.notices import ABSENT_NUMBERS
from mmdp.search.top import has_more


def remarks_on_groups(instance: Instance, constraints: Constraints) -> Iterator[str]:
    """Before the search, which an impossible demand never reaches."""
    constraints.feasible_set(instance)
    if (groups := constraints.groups(instance)) and NO_GROUP in groups.names:
        count = groups.counts(np.ones(instance.n, bool))[NO_GROUP]
        yield (
            f"the group is empty for {count:,} of the elements. They count as {NO_GROUP}, and "
            f"only a quota that names it limits them, as {spelt('quota', NO_GROUP + '=:0')} does"
        )


def remarks_on(
    result: Result, instance: Instance, constraints: Constraints, top: int | None
) -> Iterator[str]:
    """After the search."""
    if top and len(found := [result, *result.others]) < top:
        cause = "no subset of the elements that are left meets the constraints"
        cause = "the time ran out" if has_more(instance, constraints, found) else cause
        yield f"{spelt('top', top)} ended after {len(found)}, since {cause}"
    if any(notice.startswith(ABSENT_NUMBERS) for notice in instance.notices) and (
        lone := [instance.labels[i] for i in result.positions if _has_no_distance(instance, i)]
    ):
        yield (
            f"chosen, though the file gives them no distance: {listed(lone)}; "
            f"if the file's numbers are IDs, use {spelt('format', 'edges')}"
        )
    if isinstance(instance, Network) and constraints.include and result.objective_name == "mean":
        included = constraints.feasible_set(instance).included
        if len(strangers := _strangers(instance, np.array(result.positions), included)):
            names = listed([instance.labels[i] for i in strangers])
            yield (
                f"no edge joins {names} to the rest of the answer, which need not be connected: it "
                "is the best group anywhere, plus what you included. For the community around an "
                "included element, exclude the other members and solve again"
            )


def _has_no_distance(instance: Instance, i: int) -> bool:
    row = np.delete(instance.row(i), i)
    return bool((row == (row[0] if instance.reading.get("subtract") else 0)).all())


def _strangers(network: Network, members: np.ndarray, included: np.ndarray) -> np.ndarray:
    """The included members from which no path within the answer leads to one that was chosen."""
    is_reached = ~included[members]
    if not is_reached.any():
        return members[:0]
    rows = network.rows.within(members)
    frontier = np.flatnonzero(is_reached)
    while len(frontier):
        neighbours = np.unique(rows.entries(frontier)[1])
        frontier = neighbours[~is_reached[neighbours]]
        is_reached[frontier] = True
    return members[~is_reached]
