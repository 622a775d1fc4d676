"""Puts items in the plane: by their own two features, or by the first two principal components."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mmdp.core.instance import Positions
from mmdp.core.items import Items
from mmdp.explain.answer import printable

_CELLS_AT_ONCE = 2**22
_FEWEST_FITTED, _MOST_FITTED = 1000, 50_000  # items that the components are found from
_MOST_LEVELS = 30  # of a category, that each get a direction; rarer ones share the origin


@dataclass(frozen=True)
class Plane:
    """Points, the titles of their one or two axes, and the length of a unit of y in units of x."""

    points: NDArray[np.float64]
    titles: list[str]
    aspect: float | None = 1
    is_projected: bool = False


def plane_of(items: Items, shown: Positions) -> Plane:
    """Where these items are. Memory is linear in their number."""
    width = sum(part.shape[1] for part in items.metric.coordinates(slice(0, 1)))
    count = min(items.n, _MOST_FITTED, max(_FEWEST_FITTED, _CELLS_AT_ONCE // width))
    fitted = np.sort(np.random.default_rng(0).choice(items.n, count, replace=False))
    numbers, categories = items.metric.coordinates(fitted)
    if width <= 2 and not categories.size:
        return _by_features(items, shown)
    gaps, levels = _means(numbers), list(map(_common_levels, categories.T))

    def vectors(positions: Positions) -> NDArray[np.float64]:
        """A gap stands at the mean. Two levels of a category are 1 apart, as under Gower."""
        numbers, categories = items.metric.coordinates(positions)
        flags = [
            (c[:, None] == own) * 0.5**0.5 for c, own in zip(categories.T, levels, strict=True)
        ]
        return np.hstack([np.where(np.isnan(numbers), gaps, numbers), *flags])

    sample = vectors(fitted)
    centre = sample.mean(axis=0)
    axes, shares = _components(sample - centre)
    step = max(1, _CELLS_AT_ONCE // max(1, len(centre)))
    parts = [(vectors(shown[k : k + step]) - centre) @ axes for k in range(0, len(shown), step)]
    titles = [
        f"{which} principal component ({100 * share:.0f} % of the variance)"
        for which, share in zip(("first", "second"), shares, strict=True)
    ]
    return Plane(np.concatenate(parts), titles, is_projected=True)


def _components(centred: NDArray) -> tuple[NDArray, NDArray]:
    """The two directions of most variance, as columns, and their shares of it."""
    x = centred / (np.abs(centred).max(initial=0) or 1)
    is_wide = x.shape[1] > len(x)
    variances, vectors = np.linalg.eigh(x @ x.T if is_wide else x.T @ x)
    top = vectors[:, :-3:-1]
    top = x.T @ top if is_wide else top
    axes, shares = np.zeros((x.shape[1], 2)), np.zeros(2)
    for k, (axis, variance) in enumerate(zip(top.T, variances[::-1], strict=False)):
        if variance > 1e-12 * variances.sum():
            axes[:, k] = axis / np.linalg.norm(axis) * np.sign(axis[np.abs(axis).argmax()])
            shares[k] = variance / variances.sum()
    return axes, shares


def _by_features(items: Items, shown: Positions) -> Plane:
    """In the units of the input where it still has them, though standardizing changed those."""
    numbers, _ = items.metric.coordinates(slice(None))
    titles: list[str] = []
    columns, units = [], []
    for k, (feature, mean) in enumerate(zip(numbers.T, _means(numbers), strict=True)):
        title, unit, origin = _source_of(items, feature, titles) or (f"feature {k + 1}", 1, 0)
        columns.append(np.nan_to_num(feature[shown], nan=mean) * unit + origin)
        titles.append(title)
        units.append(unit)
    if len(columns) == 1:
        return Plane(np.c_[columns[0], np.zeros(len(shown))], titles, None)
    return Plane(np.column_stack(columns), titles, units[0] / units[1])


def _source_of(items: Items, feature: NDArray, used: list[str]) -> tuple[str, float, float] | None:
    """The title of the input's column that is this feature times a unit, plus an origin."""
    known = np.flatnonzero(~np.isnan(feature))
    if items.attributes is None or not len(known):
        return None
    low, high = known[feature[known].argmin()], known[feature[known].argmax()]
    for title, column in items.attributes.select_dtypes("number").items():
        values, name = column.to_numpy(float, na_value=np.nan), printable(str(title), 60)
        if name not in used and (span := values[high] - values[low]) > 0:
            unit = span / (feature[high] - feature[low])
            origin = values[low] - unit * feature[low]
            if not (np.abs(feature * unit + origin - values) > 1e-6 * span).any():
                return name, unit, origin
    return None


def _means(numbers: NDArray) -> NDArray[np.float64]:
    return np.nansum(numbers, axis=0) / np.maximum(1, (~np.isnan(numbers)).sum(axis=0))


def _common_levels(codes: NDArray) -> NDArray:
    levels, counts = np.unique(codes[~np.isnan(codes)], return_counts=True)
    return levels[np.argsort(-counts, kind="stable")[:_MOST_LEVELS]]
