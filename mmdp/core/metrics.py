"""The distances between items: SciPy's definitions, Gower's for mixed features, and Tanimoto's."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mmdp.core.decimals import largest_magnitude, row_blocks
from mmdp.core.errors import InputError
from mmdp.core.feature_sums import GAP, Term, feature_sums
from mmdp.core.instance import Label, Positions

_TERMS = {
    "euclidean": Term.SQUARED,
    "manhattan": Term.ABSOLUTE,
    "cosine": Term.SQUARED,
    "correlation": Term.SQUARED,
    "gower": Term.CAPPED,
    "tanimoto": Term.COMMON_BITS,
}
_LARGEST = 1e150  # squares stay finite


@dataclass(frozen=True, eq=False)
class Metric:
    """The features in the form that a metric compares them in, with an item in each column.

    These are unit vectors for cosine and correlation, shares of a range and then the codes of
    categories for Gower, and words of 64 bits for Tanimoto.
    """

    name: str
    features: NDArray
    numbers: int  # how many of the input's features are no categories
    bits_set: NDArray[np.float64] | None = None  # for Tanimoto
    present: NDArray[np.uint64] | None = None  # a bit for each value, if there are gaps

    @classmethod
    def of(
        cls, numbers: NDArray, codes: NDArray, name: str, labels: Sequence[Label], standardize: bool
    ) -> "Metric":
        """From a row an item, with NaN for a gap. The arrays are neither changed nor kept."""
        name, count = "tanimoto" if name == "jaccard" else name, numbers.shape[1]
        if name == "tanimoto":
            is_odd = ((numbers != 0) & (numbers != 1)).any(axis=1)
            _refuse(is_odd, labels, "are not all 0 or 1", name)
            words = _packed(numbers == 1)
            return cls(name, words, count, np.bitwise_count(words).sum(axis=0, dtype=np.float64))
        codes = codes if name == "gower" else codes[:, :0]
        features = np.empty((count + codes.shape[1], len(numbers)))
        features[:count], features[count:] = numbers.T, codes.T
        is_as_given = name in ("euclidean", "manhattan") and not standardize
        if is_as_given and features.size and largest_magnitude(features) < _LARGEST:
            return cls(name, features, count)
        scores = _standardizer(numbers) if standardize else lambda rows: rows
        for rows in row_blocks(len(numbers), max(count, 1)):
            x = np.ascontiguousarray(numbers[rows], np.float64)
            is_unusable = np.abs(x) >= _LARGEST if name == "gower" else ~(np.abs(x) < _LARGEST)
            _refuse(is_unusable.any(axis=1), labels[rows], "have a gap or a huge value", name)
            x = scores(x)
            if name in ("cosine", "correlation"):
                x = _directions(x, labels[rows], name)
            features[:count, rows] = x.T
        return cls(
            name, features, count, present=_gower(features, count) if name == "gower" else None
        )

    @property
    def nbytes(self) -> int:
        """The memory that it takes."""
        return sum(x.nbytes for x in (self.features, self.bits_set, self.present) if x is not None)

    @property
    def is_angular(self) -> bool:
        """Whether a distance is half the squared Euclidean one between unit vectors."""
        return self.name in ("cosine", "correlation")

    @property
    def is_euclidean(self) -> bool:
        """Whether a distance follows from the Euclidean one between the features as held."""
        return _TERMS[self.name] is Term.SQUARED

    @property
    def rounding_error(self) -> float:
        """How far, relative to itself, a distance may be from that of the features as held."""
        return (len(self.features) + 4) * float(np.finfo(np.float64).eps)

    def within(self, items: Positions) -> "Metric":
        """The same distances among these items."""
        arrays = {"features": self.features, "bits_set": self.bits_set, "present": self.present}
        taken = {key: x.take(items, axis=-1) for key, x in arrays.items() if x is not None}
        return dataclasses.replace(self, **taken)  # type: ignore[arg-type]

    def distances(self, rows: Positions, others: "Metric", span: slice) -> NDArray[np.float64]:
        """From these items to a span of `others`, which is this metric or one `within` it."""
        sums = feature_sums(_TERMS[self.name], self.features.T[rows], others.features, span)
        if self.name == "euclidean":
            np.sqrt(sums, out=sums)
        elif self.is_angular:
            sums /= 2  # for unit vectors, 1 − cos is half the squared distance
        elif self.bits_set is not None and others.bits_set is not None:
            union = self.bits_set[rows, None] + others.bits_set[span] - sums
            sums = (union - sums) / np.maximum(union, 1)
        elif self.present is not None and others.present is not None:
            shared = feature_sums(Term.COMMON_BITS, self.present.T[rows], others.present, span)
            sums /= np.maximum(shared, 1)  # with nothing in common, nothing is known to differ
        elif self.name == "gower":
            sums /= len(self.features)
        return sums

    def coordinates(self, items: Positions | slice) -> tuple[NDArray, NDArray]:
        """These items' numbers as they are compared, and their categories. NaN is a gap."""
        x = self.features.T[items].copy()
        if self.name == "tanimoto":
            x = np.unpackbits(x.view(np.uint8), axis=1, count=self.numbers).astype(np.float64)
        x[x == GAP] = np.nan
        return x[:, : self.numbers], x[:, self.numbers :]


def _refuse(
    is_faulty: NDArray | np.bool_, labels: Sequence[Label], fault: str, metric: str
) -> None:
    if is_faulty.any():
        item = labels[int(is_faulty.argmax())]
        raise InputError(f"the features of '{item}' {fault}, so it has no {metric} distance")


def _packed(bits: NDArray[np.bool_]) -> NDArray[np.uint64]:
    """A row of bits an item → a column of words an item."""
    packed = np.zeros((len(bits), -(-bits.shape[1] // 64) * 8), np.uint8)
    packed[:, : -(-bits.shape[1] // 8)] = np.packbits(bits, axis=1)
    return packed.view(np.uint64).T.copy()


def _standardizer(x: NDArray) -> Callable[[NDArray], NDArray]:
    """Gives scores with mean 0 and deviation 1, as `scipy.stats.zscore` does. A constant gets 0."""
    x = np.ascontiguousarray(x, np.float64)  # the order of summing follows the layout
    with np.errstate(all="ignore"):  # huge values are refused by name later
        mean, varies = x.mean(axis=0), np.ptp(x, axis=0) > 0
        deviation = np.where(varies, x.std(axis=0), np.inf)
    has_gaps = np.isnan(mean)  # only for Gower, to which a shift and a factor are nothing
    return lambda rows: (rows - np.where(has_gaps, 0, mean)) / np.where(has_gaps, 1, deviation)


def _directions(x: NDArray, labels: Sequence[Label], metric: str) -> NDArray:
    if metric == "correlation":
        _refuse(np.ptp(x, axis=1) == 0, labels, "are all equal", metric)
        x = x - x.mean(axis=1, keepdims=True)
    _refuse(~x.any(axis=1), labels, "are all 0", metric)
    x = x / np.abs(x).max(axis=1, keepdims=True)  # so that tiny values do not square to 0
    return x / np.sqrt((x * x).sum(axis=1, keepdims=True))


def _gower(features: NDArray, numbers: int) -> NDArray[np.uint64] | None:
    """Turn the numbers into shares of their ranges and mark the gaps. Return what is present."""
    x = features[:numbers]
    x -= np.fmin.reduce(x, axis=1, keepdims=True)
    ranges = np.fmax.reduce(x, axis=1, keepdims=True)
    x /= np.where(ranges > 0, ranges, 1)
    gaps = np.isnan(features)
    features[gaps] = GAP
    return _packed(~gaps.T) if gaps.any() else None
