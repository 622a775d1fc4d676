"""Decides whether a subset can have all its distances above a threshold.

This is decremental clustering (Contardo, "Decremental clustering for the solution of p-dispersion
problems to proven optimality"). Two clusters are adjacent if they may hold two items that far
apart. With no clique of clusters there is no such subset. Otherwise either the clique's centres
are one, or a cluster is split. Without a metric each element is a cluster of its own.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmdp.core.instance import Positions
from mmdp.core.items import Items
from mmdp.core.network import Network
from mmdp.methods.spread import cliques
from mmdp.methods.spread.bounds import distances_above, lengths
from mmdp.methods.spread.sample import Sample

MOST_CLUSTERS = 2**15  # their graph takes 134 MB
_SMALLEST_CLUSTER = 6  # fewer items are not worth keeping together
_SLICE = 2_000_000  # work between two checks


class Cluster(NamedTuple):
    """All its items are of one group, and within the length `radius` of the item `centre`."""

    centre: int
    radius: float
    halves: tuple[Positions, ...] = ()


class Trial:
    """It is over once `is_refuted` or `is_too_large` is true, or `subset` is set."""

    def __init__(self, sample: Sample, threshold: float) -> None:
        self.sample, self.threshold = sample, threshold
        self.is_refuted = self.is_too_large = False
        self.subset: Positions | None = None
        instance, quotas = sample.instance, sample.quotas
        self._metric = instance.metric if isinstance(instance, Items) and sample.is_metric else None
        elements: Positions = sample.candidates[
            sample.clearances(sample.forced, sample.candidates) > threshold
        ]
        if isinstance(instance, Network) and threshold >= 0:
            elements = _core(sample, instance, elements, threshold)
        elements = elements[np.argsort(quotas.group[elements], kind="stable")]
        self._unplaced: list[Positions] = np.split(
            elements, np.flatnonzero(np.diff(quotas.group[elements])) + 1
        )
        self._clusters: list[Cluster] = []
        self._vacant: list[int] = []
        self._centres, self._radii = np.zeros(MOST_CLUSTERS, np.intp), np.zeros(MOST_CLUSTERS)
        self._graph = _empty_graph(sample, min(len(elements), 1024))
        self.is_too_large = self._metric is None and len(elements) > MOST_CLUSTERS

    @property
    def is_over(self) -> bool:
        """Whether more work would change nothing."""
        return self.is_refuted or self.is_too_large or self.subset is not None

    def advance(self, work: float) -> None:
        """Go on for about this much work."""
        sample, last = self.sample, self.sample.work + work
        while sample.work < last and not self.is_over:
            if self._unplaced:
                self._place(self._unplaced.pop())
                continue
            before = int(self._graph.state["work"][0])
            outcome = cliques.find_clique(self._graph, before + _SLICE)
            sample.spend(10_000 + (self._graph.state["work"][0] - before) / 2)
            self.is_refuted = outcome == cliques.NONE_LEFT
            if outcome == cliques.FOUND:
                self._examine(self._graph.chosen.copy())

    def _examine(self, clique: NDArray[np.int64]) -> None:
        """Split the wider cluster of the two whose centres are closest, unless they will do."""
        centres, graph = self._centres[clique], self._graph
        distances = self.sample.between(centres, centres)
        np.fill_diagonal(distances, np.inf)
        if distances.min() > self.threshold:
            self.subset = np.r_[self.sample.forced, centres]
            return
        pair = clique[list(divmod(int(distances.argmin()), len(clique)))]
        wider = int(pair[self._radii[pair].argmax()])
        if wider != clique[0]:
            graph.pending[graph.state["pending"][0]] = clique[0]
            graph.state["pending"] += 1
        self._vacant.append(wider)
        self._unplaced += self._clusters[wider].halves

    def _place(self, items: Positions) -> None:
        """Make these items one cluster, or several if they could hold two members."""
        if self._metric is None or len(items) < _SMALLEST_CLUSTER:
            if len(items) > (batch := max(_SMALLEST_CLUSTER, 2**18 // (len(self._clusters) + 512))):
                self._unplaced.append(items[batch:])
            self._add([Cluster(i, 0.0) for i in items[:batch].tolist()])
            return
        cluster = self._cluster_of(items)
        if distances_above(self._metric, np.array(2 * cluster.radius), 2) > self.threshold:
            self._unplaced += cluster.halves
        else:
            self._add([cluster])

    def _cluster_of(self, items: Positions) -> Cluster:
        """Its halves are around two items that are far apart, and its centre is between those."""
        assert self._metric
        metric, everybody = self._metric.within(items), slice(0, len(items))

        def row(i: int | np.integer) -> NDArray:
            return lengths(metric, metric.distances(np.array([i]), metric, everybody)[0])

        from_one = row(row(0).argmax())
        from_other = row(from_one.argmax())
        centre, is_nearer_one = np.maximum(from_one, from_other).argmin(), from_one < from_other
        if is_nearer_one.all() or not is_nearer_one.any():
            is_nearer_one = np.arange(len(items)) % 2 == 0
        self.sample.spend(50_000 + 6 * len(items) * self.sample.distance_work)
        halves = items[is_nearer_one], items[~is_nearer_one]
        return Cluster(int(items[centre]), float(row(centre).max()), halves)

    def _add(self, clusters: list[Cluster]) -> None:
        if len(self._clusters) + len(clusters) > MOST_CLUSTERS or not clusters:
            self.is_too_large = bool(clusters)
            return
        vertices = np.array([self._vertex_for(cluster) for cluster in clusters], np.int64)
        count = len(self._clusters)
        if count > len(self._graph.group):
            self._graph = _grown(self._graph, min(2 * count, MOST_CLUSTERS))
        centres, radii = self._centres[:count], self._radii[:count]
        farthest = self.sample.between(centres[vertices], centres)
        if self._metric:
            margins = radii[vertices, None] + radii
            padded = distances_above(self._metric, lengths(self._metric, farthest) + margins, 3)
            farthest = np.where(margins > 0, padded, farthest)
        self._graph.group[vertices] = self.sample.quotas.group[centres[vertices]]
        self._graph.state["words"] = -(-count // 64)
        cliques.add_vertices(self._graph, vertices, farthest > self.threshold)
        self.sample.spend(40_000 + 8 * farthest.size)

    def _vertex_for(self, cluster: Cluster) -> int:
        vertex = self._vacant.pop() if self._vacant else len(self._clusters)
        self._clusters[vertex : vertex + 1] = [cluster]
        self._centres[vertex], self._radii[vertex] = cluster.centre, cluster.radius
        return vertex


def _core(sample: Sample, network: Network, elements: Positions, threshold: float) -> Positions:
    """Those of the elements that keep enough neighbours above the threshold among each other."""
    while True:
        rows, columns, weights = network.rows.entries(elements)
        counted = (weights > threshold) & np.isin(columns, elements, kind="table")
        is_kept = np.bincount(rows[counted], minlength=len(elements)) >= sample.free - 1
        sample.spend(50_000 + 20 * len(rows))
        elements = elements[is_kept]
        if is_kept.sum() >= 0.99 * len(is_kept):
            return elements


def _empty_graph(sample: Sample, vertices: int) -> cliques.Graph:
    quotas, words = sample.quotas, vertices // 64 + 1
    counts, state = quotas.counts(sample.feasible.included), np.zeros(1, cliques.STATE)
    state["spare"] = sample.size - np.maximum(quotas.least, counts).sum()
    return cliques.Graph(
        state=state,
        adjacent=np.zeros((vertices, words), np.int64),
        cleared=np.zeros(words, np.int64),
        pending=np.zeros(vertices, np.int64),
        chosen=np.zeros(sample.free, np.int64),
        options=np.zeros((sample.free + 1, words), np.int64),
        branches=np.zeros((sample.free + 1, words), np.int64),
        scratch=np.zeros(words, np.int64),
        group=np.zeros(vertices, np.int32),
        room=quotas.most - counts,
        lacking=quotas.least - counts,
        has_quotas=sample.feasible.quotas is not None,
    )


def _grown(graph: cliques.Graph, vertices: int) -> cliques.Graph:
    more, words = vertices - len(graph.group), vertices // 64 + 1 - len(graph.cleared)
    return graph._replace(
        adjacent=np.pad(graph.adjacent, ((0, more), (0, words))),
        cleared=np.pad(graph.cleared, (0, words)),
        pending=np.pad(graph.pending, (0, more)),
        options=np.pad(graph.options, ((0, 0), (0, words))),
        branches=np.pad(graph.branches, ((0, 0), (0, words))),
        scratch=np.pad(graph.scratch, (0, words)),
        group=np.pad(graph.group, (0, more)),
    )
