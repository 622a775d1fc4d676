import hashlib

import numpy as np
import pytest

from mmdp.catalog.best_known import known_fingerprint
from mmdp.catalog.lai_hao import rebuild
from mmdp.catalog.names import Family, entries, find_entry


@pytest.mark.parametrize("entry", entries(Family.LAI_HAO), ids=lambda entry: entry.name)
def test_every_instance_has_its_published_checksum(entry):
    assert rebuild(entry).fingerprint == known_fingerprint(entry)


def test_the_matrix_is_the_published_one_on_both_sides_of_the_diagonal():
    instance = rebuild(find_entry("MDPI1_3000"))
    lower = instance.matrix.T[np.triu(np.ones((3000, 3000), bool), 1)]
    assert lower[:5].tolist() == [308, -149, -942, -76, 68]
    assert hashlib.sha256(lower.astype("<i2")).hexdigest().startswith("08b6f00c114c965b")
    assert not instance.matrix.diagonal().any()
    assert (instance.labels[0], instance.labels[-1], instance.scale) == (1, 3000, 100)
