"""Upper bounds that take one pass over the elements, and no compiling.

For a metric the items are covered by balls. The more members a ball holds, the closer two of them
must be, and the members must be somewhere.
"""

import dataclasses

import numpy as np
from numpy.typing import NDArray

from mmdp.core.instance import Positions
from mmdp.core.items import Items
from mmdp.core.metrics import Metric
from mmdp.core.network import Network
from mmdp.methods.spread.sample import SECOND, Sample

_TRIAL_WORK = SECOND / 200  # for a pass over the items on which the balls are chosen
_CENTRING_ROUNDS = 2
_TINY = 1e-150  # below it, squares lose digits


def quick_bound(sample: Sample) -> float:
    """A distance that some free member is within, of another member."""
    instance, bound = sample.instance, np.inf
    if len(sample.forced):
        clearances = sample.clearances(sample.forced, sample.candidates)
        bound = float(np.sort(clearances)[-sample.free])
    if sample.free < 2:
        return bound
    if isinstance(instance, Network):
        return min(bound, float(instance.rows.weights.max(initial=0)))
    if not isinstance(instance, Items):
        return min(bound, float(instance.matrix.max()))
    if sample.is_metric:
        return min(bound, _ball_bound(sample, instance.metric), _largest(instance.metric))
    instance.adjust(ends := np.array([0.0, 1.0]))  # they are negated, or Gower's
    return min(bound, float(ends.max()))


def lengths(metric: Metric, distances: NDArray) -> NDArray:
    """Distances in a form that obeys the triangle inequality. For angles that is the chord."""
    return np.sqrt(2 * distances) if metric.is_angular else distances


def distances_above(metric: Metric, sums: NDArray, terms: int) -> NDArray:
    """What no computed distance exceeds, if its length is at most a sum of so many `lengths`."""
    padded = sums * (1 + (terms + 4) * metric.rounding_error) + _TINY * (sums > 0)
    return padded * padded / 2 if metric.is_angular else padded


def _largest(metric: Metric) -> float:
    if metric.is_angular:
        return float(distances_above(metric, np.array(2.0), 2))
    return 1.0 if metric.name in ("gower", "tanimoto") else np.inf


def _ball_bound(sample: Sample, metric: Metric) -> float:
    """Few balls suit many features and many suit few, so each number is tried on some items."""
    affordable = max(_TRIAL_WORK / (sample.free * sample.distance_work), 2 * sample.free)
    trial = metric.within(sample.some_candidates(int(affordable)))
    seeds = _far_apart(sample, trial, sample.free - 1)
    results = []
    for halvings in range(len(seeds).bit_length()):
        centres = trial.within(seeds[: len(seeds) >> halvings])
        for _ in range(_CENTRING_ROUNDS if metric.is_euclidean else 0):
            centres = _centred(centres, trial, _nearest(sample, centres, trial)[0])
        results.append((_pigeonhole(sample, metric, *_nearest(sample, centres, trial)), centres))
    balls, radii = _nearest(sample, min(results, key=lambda result: result[0])[1], metric)
    return _pigeonhole(sample, metric, balls[sample.candidates], radii[sample.candidates])


def _far_apart(sample: Sample, metric: Metric, count: int) -> Positions:
    seeds, everybody = [0], slice(0, metric.features.shape[1])
    nearest = np.full(everybody.stop, np.inf)
    while len(seeds) < count:
        np.minimum(
            nearest, metric.distances(np.array(seeds[-1:]), metric, everybody)[0], out=nearest
        )
        seeds.append(int(nearest.argmax()))
        sample.spend(len(nearest) * sample.distance_work)
    return np.array(seeds)


def _nearest(sample: Sample, centres: Metric, items: Metric) -> tuple[NDArray, NDArray]:
    """Each item's nearest centre, and the length to it."""
    rows, n = np.arange(centres.features.shape[1]), items.features.shape[1]
    balls, radii, width = np.empty(n, np.intp), np.empty(n), max(256, 2**15 // len(rows))
    for left in range(0, n, width):
        span = slice(left, min(left + width, n))
        tile = centres.distances(rows, items, span)
        balls[span], radii[span] = tile.argmin(axis=0), tile.min(axis=0)
        sample.spend(tile.size * sample.distance_work)
    return balls, lengths(items, radii)


def _centred(centres: Metric, items: Metric, balls: NDArray) -> Metric:
    """A step of k-means."""
    count = centres.features.shape[1]
    sums = np.zeros((count, len(items.features)))
    np.add.at(sums, balls, items.features.T)
    sizes = np.maximum(np.bincount(balls, minlength=count), 1)
    return dataclasses.replace(centres, features=np.ascontiguousarray(sums.T / sizes))


def _pigeonhole(sample: Sample, metric: Metric, balls: NDArray, radii: NDArray) -> float:
    """For each ball and m, how far apart m members in it can be. The bound is the k-th largest."""
    order = np.argsort(-radii)
    order = order[np.argsort(balls[order], kind="stable")]
    limits = [np.full(1, np.inf)] * len(ends := np.flatnonzero(np.diff(balls[order], append=-1)))
    for ball in np.split(radii[order], ends[:-1] + 1):
        largest = ball[: sample.free]
        apart = largest[1:] + largest[:-1]
        if metric.is_euclidean:  # the mean squared distance is twice the variance
            variances = np.cumsum(largest**2)[1:] / np.arange(1, len(largest))
            apart = np.minimum(apart, np.sqrt(2 * variances))
        limits.append(np.minimum.accumulate(apart))
    sample.spend(50 * len(radii) + 15_000 * len(ends))
    limit = np.sort(np.concatenate(limits))[-sample.free]
    return float(distances_above(metric, limit, sample.free))
