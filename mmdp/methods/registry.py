"""The methods by name. Each is imported only when it is asked for."""

from importlib import import_module

from mmdp.core.errors import InputError, did_you_mean
from mmdp.methods.method import Method

MODULES = {
    "cdes": "mmdp.methods.cdes",
    "vnd": "mmdp.methods.vnd",
    "bvns": "mmdp.methods.bvns",
    "gvns": "mmdp.methods.gvns",
    "grasp-pr": "mmdp.methods.grasp_pr",
    "tabu": "mmdp.methods.tabu",
    "memetic": "mmdp.methods.memetic",
    "exact": "mmdp.methods.exact",
}


def find_method(name: str) -> Method:
    """Return the built-in method of this name."""
    if name not in MODULES:
        hint = did_you_mean(str(name), MODULES)
        raise InputError(f"unknown method '{name}'{hint}; choose from {', '.join(MODULES)}")
    method: Method = import_module(MODULES[name]).METHOD
    return method
