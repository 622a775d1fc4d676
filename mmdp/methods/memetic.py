"""Memetic search."""

import dataclasses

from mmdp.methods import tabu
from mmdp.methods.method import NoParams
from mmdp.methods.search import Search


def search_until_stagnation(search: Search) -> None:
    """Search by the default stopping rule, whatever the time limit."""
    limits = search.limits
    search.limits = dataclasses.replace(limits, time_limit=None)
    try:
        tabu.tabu(search, NoParams())
    finally:
        search.limits = limits


METHOD = dataclasses.replace(tabu.METHOD, name="memetic")
