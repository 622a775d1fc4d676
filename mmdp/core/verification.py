"""Checks a solution from the distances alone. It shares no code with the search kernels."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from mmdp.core.constraints import Constraints
from mmdp.core.feasible import FeasibleSet, Mask, Quotas, mask_of
from mmdp.core.groups import Groups
from mmdp.core.instance import Instance, Label
from mmdp.core.objectives.mean import OBJECTIVE as MEAN
from mmdp.core.objectives.objective import Move, Objective

_LEAST_DIGITS = 4  # a claim of 14.0 for 14.04 is wrong, not rounded
_MOST_NAMED = 10


@dataclass(frozen=True)
class Verification:
    """A solution as rescored. `faults` are its wrong claims and the constraints that it breaks.

    `better_move` is the best single move that improves it within the constraints, if there is one.
    """

    objective: float
    total: float
    selected: list[Label]
    positions: list[int]
    feasible: bool  # whether it meets the constraints
    faults: list[str]
    better_move: Move | None
    objective_name: str = MEAN.name
    groups: dict[str, int] | None = None  # the number of members in each group

    @property
    def size(self) -> int:
        """The number of selected elements."""
        return len(self.selected)

    @property
    def valid(self) -> bool:
        """Whether it has no faults. It need not be optimal."""
        return not self.faults

    def __bool__(self) -> bool:
        return self.valid


def check_solution(
    instance: Instance,
    indices: Sequence[int],
    claims: Mapping[str, Decimal],
    constraints: Constraints,
) -> Verification:
    """Rescore the subset at these positions, and check it against its claims and constraints."""
    objective, groups = constraints.measure, constraints.groups(instance)
    feasible, positions = constraints.feasible_set(instance), np.array(indices)
    truth, selected = _truth(instance, indices, objective), mask_of(positions, instance.n)
    wrong = _wrong(instance, indices, claims, objective, truth)
    broken = list(_broken_constraints(instance, selected, feasible, groups))
    return Verification(
        objective=truth["objective"],
        total=truth["total"],
        selected=[instance.labels[i] for i in indices],
        positions=list(indices),
        feasible=not broken,
        faults=[f"{key} is {wrong[key]:.12g}, not {claims[key]}" for key in wrong] + broken,
        better_move=None if broken else objective.best_move(instance, positions, feasible),
        objective_name=objective.name,
        groups=groups.counts(selected) if groups else None,
    )


def wrong_claims(
    instance: Instance,
    indices: Sequence[int],
    claims: Mapping[str, Decimal],
    objective: Objective = MEAN,
) -> dict[str, float]:
    """The true value of each of `objective`, `total`, `size` and `n` that `claims` gets wrong.

    An objective or total with four digits or more is right if the true value rounds to it.
    """
    return _wrong(instance, indices, claims, objective, _truth(instance, indices, objective))


def _wrong(
    instance: Instance,
    indices: Sequence[int],
    claims: Mapping[str, Decimal],
    objective: Objective,
    truth: dict[str, float],
) -> dict[str, float]:
    def is_right(key: str, claim: Decimal) -> bool:
        excess = abs(float(claim) - truth[key])
        if not excess or key in ("size", "n"):
            return not excess
        _, digits, exponent = claim.as_tuple()
        if len(digits) >= _LEAST_DIGITS and int(exponent) < -1:
            excess -= 0.5 * 10.0 ** int(exponent)
        if key == "total":
            return excess <= MEAN.rounding_error(instance, np.array(indices)) * len(indices)
        return excess <= objective.rounding_error(instance, np.array(indices))

    return {key: truth[key] for key, claim in claims.items() if not is_right(key, claim)}


def _truth(instance: Instance, indices: Sequence[int], objective: Objective) -> dict[str, float]:
    value, total = objective.value_and_total(instance, np.array(indices))
    return {"objective": value, "total": total, "size": len(indices), "n": instance.n}


def _broken_constraints(
    instance: Instance, selected: Mask, feasible: FeasibleSet, groups: Groups | None
) -> Iterator[str]:
    for wrong, fault in (
        (feasible.included & ~selected, "it lacks {}, which must be included"),
        (feasible.excluded & selected, "it has {}, which must be excluded"),
    ):
        if names := [f"'{instance.labels[i]}'" for i in np.flatnonzero(wrong)[:_MOST_NAMED]]:
            yield fault.format(", ".join(names) + " and more" * int(wrong.sum() > len(names)))
    if groups and feasible.quotas and (faults := _broken_quotas(selected, feasible.quotas, groups)):
        yield from faults[:_MOST_NAMED]  # the sizes follow from the quotas, and would only confuse
    elif not feasible.min_size <= (size := int(selected.sum())) <= feasible.max_size:
        sizes = _range(feasible.min_size, feasible.max_size)
        yield f"it has {size} elements, and its size must be {sizes}"


def _broken_quotas(selected: Mask, quotas: Quotas, groups: Groups) -> list[str]:
    rows = zip(groups.names, quotas.counts(selected), quotas.least, quotas.most, strict=True)
    return [
        f"it has {count} from '{name}', and must have {_range(least, most)}"
        for name, count, least, most in rows
        if not least <= count <= most
    ]


def _range(least: int, most: int) -> str:
    return f"{least}" if least == most else f"{least} to {most}"
