"""What a user can say about how an instance is to be read."""

import math
from dataclasses import InitVar, dataclass, replace
from typing import Any

from mmdp.core.errors import InputError, spelt
from mmdp.core.options import OptionGroup, one_of, option, switch, yes_or_no

LAYOUT_NAMES = ("triples", "edges", "triangle", "matrix")
DECLARED_FORMATS = ("matrix-market", "pajek", "gml", "graphml", "gexf", "dimacs", "metis", "tsplib")
BINARY_FORMATS = ("npy", "xlsx", "parquet")
METRICS = ("euclidean", "manhattan", "cosine", "correlation", "gower", "tanimoto")
NOTHING = "none"  # in place of a name: make no guess


def _text(name: str, value: Any) -> str:
    return str(value).strip()


def _columns(name: str, value: Any) -> tuple[str, ...]:
    parts = value if isinstance(value, list | tuple) else str(value).split(",")
    columns = tuple(str(part).strip() for part in parts)
    if not columns or not all(columns) or len(set(columns)) < len(columns):
        raise InputError(f"{name} takes different columns, such as 1,2,3 or 2-6, not '{value}'")
    return columns


def _metric(name: str, value: Any) -> str:
    return one_of(*METRICS, "jaccard")(name, value).replace("jaccard", "tanimoto")


def _amount(name: str, value: Any) -> float | str:
    text = str(value).strip().lower().replace("−", "-")
    if text in ("mean", "median"):
        return text
    try:
        if math.isfinite(float(text)):
            return float(text)
    except ValueError:
        pass
    raise InputError(f"{name} can be a number, mean or median, not '{value}'")


@dataclass(frozen=True)
class ReadOptions(OptionGroup):
    """Each field is a flag, a keyword argument in Python, and a key in configs."""

    TITLE = "How to read"

    format: str | None = option(
        one_of(*LAYOUT_NAMES, *DECLARED_FORMATS, *BINARY_FORMATS),
        "LAYOUT",
        "The file's layout, if it should not be recognised from the content.",
    )
    missing: str | None = option(
        one_of("zero", "drop", "mean"),
        "zero|drop|mean",
        "Read absent pairs as 0. Leave out items that have a gap, or fill it with the mean.",
    )
    symmetrize: str | None = option(
        one_of("mean", "sum"), "mean|sum", "Average d(i, j) and d(j, i), or add them up."
    )
    columns: tuple[str, ...] | None = option(
        _columns,
        "A,B[,W]",
        "The columns to read, of pairs or features, by name or number from 1, or as in 2-6.",
    )
    sheet: str | None = option(_text, "NAME", "The sheet of a workbook.")
    ignore: tuple[str, ...] = option(_text, "NAME", "A row or column that is no data.", True)
    header: str | None = option(yes_or_no, "yes|no", "Whether the first row names the columns.")
    diagonal: str | None = option(yes_or_no, "yes|no", "Whether a triangle has its diagonal.")
    features: str | None = option(
        _metric,
        "METRIC",
        f"Read one item a row, and compute distances: {', '.join(METRICS)}.",
    )
    standardize: bool = option(switch, None, "Give each feature mean 0 and deviation 1 first.")
    negate: bool = option(switch, None, "Change the sign of every distance.")
    subtract: float | str | None = option(
        _amount, "X|mean|median", "Subtract this from every distance, after any change of sign."
    )
    names: str | None = option(_text, "COLUMN|none", "The column that names the items.")
    categorical: tuple[str, ...] = option(_text, "COLUMN", "Its numbers are codes.", True)
    group_column: InitVar[str | None] = None  # no flag: see `for_groups`

    def __post_init__(self, group_column: str | None) -> None:
        super().__post_init__()
        object.__setattr__(self, "group_column", group_column)
        for_items = [spelt(x) for x in ("standardize", "names", "categorical") if getattr(self, x)]
        if self.missing in ("drop", "mean"):
            for_items.append(spelt("missing", self.missing))
        if for_items and not self.features:
            raise InputError(f"{for_items[0]} applies only with {spelt('features')}")

    def for_groups(self, column: str | None) -> "ReadOptions":
        """The options under which this column of a table of items is no feature and no name."""
        return self if column is None else replace(self, group_column=column)

    @property
    def groups(self) -> str | None:
        """The column that `for_groups` set aside."""
        return vars(self)["group_column"]

    @property
    def allows_gaps(self) -> bool:
        """Whether a pair that is left out is 0. In a sum, both its directions are."""
        return self.missing == "zero" or self.symmetrize == "sum"
