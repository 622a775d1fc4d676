"""The committed solutions of the large instances, rescored from the matrices."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import mmdp
from mmdp.catalog.best_known import find_best_known
from mmdp.catalog.sets import resolve_set
from mmdp.core.constraints import Constraints

RECORDS = Path(__file__).parents[1] / "results" / "records"


@pytest.mark.parametrize("name", resolve_set("lai-hao").names)
def test_the_solution_reaches_the_published_value_and_is_in_the_table(name):
    instance, path = mmdp.read(name), RECORDS / "solutions" / f"{name}.json"
    chosen = mmdp.verify(instance, path).positions
    hundredths = instance.matrix[np.ix_(chosen, chosen)].sum(dtype=np.int64) // 2
    value = hundredths / (100 * len(chosen))
    assert value == json.loads(path.read_text())["objective"]
    known = find_best_known(instance)  # by fingerprint, so the matrix is the published one
    assert value >= known.threshold
    table = (RECORDS / "README.md").read_text(encoding="utf-8").replace(" ", "")
    assert f"|{name}|{known.value}|{value:.6f}|{len(chosen)}|" in table


@pytest.mark.parametrize("name", resolve_set("palubeckis").names)
def test_the_total_at_the_stated_size_is_in_the_table(name):
    instance, path = mmdp.read(name), RECORDS / "solutions" / f"{name}.json"
    checked = mmdp.verify(instance, path)
    assert checked.valid
    assert checked.size == instance.stated_size
    total = instance.matrix[np.ix_(checked.positions, checked.positions)].sum(dtype=np.int64) // 2
    published = find_best_known(instance, Constraints(size="stated")).total
    table = (RECORDS / "README.md").read_text(encoding="utf-8").replace(" ", "")
    verdict = "matches" if total == published else "below" if total < published else "above"
    assert f"|{name}|{published:.0f}|{total}|{checked.size}|{verdict}" in table


@pytest.mark.parametrize("path", sorted(RECORDS.glob("samples/*.json")), ids=lambda path: path.stem)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_sample_has_the_smallest_distance_in_the_table(outside_data, path):
    name, size = path.stem.split("-")
    lines = (points := outside_data / "points" / f"{name}.tsp").read_text().splitlines()
    places = {x[0]: x[1:] for x in map(str.split, lines) if x and x[0].isdecimal()}
    selected = json.loads(path.read_text())["selected"]
    smallest = pdist(np.array([places[str(k)] for k in selected], float)).min()
    assert len(set(selected)) == int(size) and mmdp.verify(points, path).valid
    rounded = math.ceil(smallest) if "CEIL_2D" in "".join(lines[:9]) else round(smallest)
    table = (path.parent / "README.md").read_text(encoding="utf-8").replace(" ", "")
    assert re.search(rf"\|{name}\|{size}\|\d+\|\d+\|{rounded}\|", table)
