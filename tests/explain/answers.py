"""Results with subsets of our choosing, so that no search need run."""

import dataclasses

from mmdp.core.constraints import Constraints
from mmdp.core.feasible import mask_of
from mmdp.core.result import explanation_of
from mmdp.core.stopping import Limits, StopReason
from mmdp.search.method import Method, NoParams
from mmdp.search.runner import run_method


def result_of(instance, subset, *others, **constraints):
    def offer(search, _):
        search.offer(mask_of(list(subset), search.n), 0)
        return StopReason.COMPLETED

    takes = {"takes_constraints": True, "takes_networks": True, "objectives": ["mean", "min"]}
    settings = {
        "seed": 1,
        "limits": Limits(),
        "constraints": Constraints(min_size=2, **constraints),
    }
    result = run_method(instance, Method("given", offer, **takes), NoParams(), **settings)
    explanation = dataclasses.replace(explanation_of(result), numbers_subsets=bool(others))
    rest = [result_of(instance, other, **constraints) for other in others]
    return dataclasses.replace(result, others=rest, _explanation=explanation)
