"""Compiles the kernels, or loads them, by running them on a tiny instance."""

from functools import cache

import numpy as np

from mmdp.core import feature_sums
from mmdp.core.feasible import FeasibleSet
from mmdp.core.instance import Instance
from mmdp.core.items import Items
from mmdp.core.stopping import Limits
from mmdp.methods.spread.clusters import Trial
from mmdp.methods.spread.sample import SECOND, Sample
from mmdp.methods.spread.searching import Searcher
from mmdp.search.jit import kernel
from mmdp.search.search import Search


def warm_up(instance: Instance, with_proof: bool) -> None:
    """Call it off the clock."""
    if isinstance(instance, Items):
        feature_sums.compile_loops(kernel)
        instance.block(np.arange(2))
    _exercise_the_search()
    if with_proof:
        _exercise_the_proof()


@cache
def _exercise_the_search() -> None:
    sample = _tiny_sample()
    Searcher(sample).run(lambda: sample.value > 1)


@cache
def _exercise_the_proof() -> None:
    Trial(_tiny_sample(), 1.0).advance(SECOND)


def _tiny_sample() -> Sample:
    line = np.arange(6.0)
    instance, nobody = Instance.from_distances(abs(line[:, None] - line), ""), line < 0
    sample = Sample(Search(instance, 0, Limits(), feasible=FeasibleSet.of(2, 2, nobody, nobody)))
    sample.offer(np.arange(2))
    return sample
