"""What a search returns."""

from dataclasses import InitVar, dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from mmdp.core.errors import MmdpError
from mmdp.core.explanation import Explanation
from mmdp.core.instance import Label
from mmdp.core.objectives.objective import Contributions
from mmdp.core.stopping import StopReason

if TYPE_CHECKING:
    from pandas import DataFrame

FORMAT_VERSION = 1  # of the object that `--json` prints and `--out` writes


@dataclass(frozen=True)
class Result:
    """The best subset of one run. `trace` holds (seconds, objective) at each improvement."""

    instance: str
    n: int
    method: str
    params: dict[str, Any]
    seed: int
    objective: float
    selected: list[Label]
    cpu_seconds: float
    time_to_best: float
    iterations: int
    stop_reason: StopReason
    optimal: bool = False
    upper_bound: float | None = None
    format: str | None = None
    trace: list[tuple[float, float]] = field(default_factory=list, repr=False)
    total: float | None = None
    positions: list[int] = field(default_factory=list, repr=False)
    constraints: dict[str, Any] = field(default_factory=dict)
    reading: dict[str, Any] = field(default_factory=dict)
    elements_left: int | None = None
    wall_seconds: float | None = None
    objective_name: str = "mean"
    groups: dict[str, int] | None = None  # the number of members in each group
    others: list["Result"] = field(default_factory=list, repr=False)  # with `top`
    # No field, so that comparisons and `dataclasses.asdict` see plain data only.
    _explanation: InitVar[Explanation | None] = None

    def __post_init__(self, explanation: Explanation | None) -> None:
        vars(self)["_explanation"] = explanation

    @property
    def size(self) -> int:
        """The number of selected elements."""
        return len(self.selected)

    def table(self) -> "DataFrame":
        """A row for each element: members first, from the highest contribution down.

        Its columns are those of `mmdp solve --table`. The index holds the positions.
        """
        from pandas import DataFrame

        return DataFrame(table_columns(self), table_order(self))

    def to_dict(self) -> dict[str, Any]:
        """The JSON object of `mmdp solve --json`."""
        return {
            "format_version": FORMAT_VERSION,
            "instance": self.instance,
            "format": self.format,
            "n": self.n,
            "method": self.method,
            "params": self.params,
            "seed": self.seed,
            "objective": self.objective,
            "size": self.size,
            "selected": self.selected,
            "cpu_seconds": self.cpu_seconds,
            "time_to_best": self.time_to_best,
            "iterations": self.iterations,
            "stop_reason": str(self.stop_reason),
            "optimal": self.optimal,
            "upper_bound": self.upper_bound,
            "total": self.total,
            "positions": self.positions,
            "constraints": self.constraints,
            "reading": self.reading,
            "elements_left": self.elements_left,
            "objective_name": self.objective_name,
            "groups": self.groups,
            "others": [other.to_dict() for other in self.others],
        }


def explanation_of(result: Result) -> Explanation:
    """What is known of each element of this result's instance."""
    if (explanation := vars(result).get("_explanation")) is None:
        raise MmdpError("only a result of `mmdp.solve` has a table")
    return explanation


def contributions_of(result: Result) -> Contributions:
    """What each element does for this result's subset."""
    return explanation_of(result).contributions


def table_order(result: Result) -> NDArray[np.intp]:
    """The position of the element in each row of the table."""
    return explanation_of(result).order(list(map(contributions_of, result.others)))


def table_columns(result: Result) -> dict[str, Any]:
    """The table's columns by their titles, as lists or arrays with the rows in `table_order`."""
    return explanation_of(result).columns(list(map(contributions_of, result.others)))


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. `result` is the best subset found until then."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
