"""The methods by name. Each is imported only when it is asked for."""

from functools import partial
from importlib import import_module

from mmdp.core.errors import InputError, did_you_mean
from mmdp.methods import plan
from mmdp.methods.stages.work import Effort
from mmdp.search.method import Method
from mmdp.search.search import Search

_TABU, _MEMETIC = "mmdp.methods.tabu.restarts", "mmdp.methods.memetic.evolution"


def _planned(name: str, version: str, heuristic: str, effort: Effort, *objectives: str) -> Method:
    """A method that follows the plan. The paper's methods run as published instead."""
    return Method(
        name,
        partial(plan.follow, heuristic, effort),
        version=version,
        threaded=True,
        takes_constraints=True,
        takes_networks=True,
        objectives=objectives,
        warm_up=_warm_up if effort is Effort.NONE else None,  # a cut or enumeration may do
    )


def _warm_up(search: Search, params: object) -> None:
    import_module(_TABU).METHOD.warm_up(search, params)


# Each is a method, or the module that has it as METHOD.
METHODS: dict[str, Method | str] = {
    "cdes": "mmdp.methods.vns.cdes",
    "vnd": "mmdp.methods.vns.vnd",
    "bvns": "mmdp.methods.vns.bvns",
    "gvns": "mmdp.methods.vns.gvns",
    "grasp-pr": "mmdp.methods.vns.grasp_pr",
    "tabu": _planned("tabu", "2.2", _TABU, Effort.NONE, "mean"),
    "memetic": _planned("memetic", "2.2", _MEMETIC, Effort.NONE, "mean", "min"),
    "exact": _planned("exact", "2.2", _MEMETIC, Effort.FULL, "mean", "min"),
}
DEFAULT = _planned("memetic", "2.2", _MEMETIC, Effort.QUICK, "mean", "min")


def find_method(name: str | None) -> Method:
    """Return the built-in method of this name in any letter case, or for None the default."""
    if name is None:
        return DEFAULT
    if (method := METHODS.get(str(name).lower())) is None:
        hint = did_you_mean(str(name), METHODS)
        raise InputError(f"unknown method '{name}'{hint}; choose from {', '.join(METHODS)}")
    return import_module(method).METHOD if isinstance(method, str) else method
