import numpy as np
import pytest

from mmdp.core.capacity import MAX_ELEMENTS, require_room
from mmdp.core.errors import InputError
from mmdp.core.instance import Instance


def triangle(a, b, c):
    return Instance.from_distances(np.array([[0, a, b], [a, 0, c], [b, c, 0]], float), "t")


@pytest.mark.parametrize(
    ("values", "scale"),
    [
        ((1, -2, 3), 1),
        ((8.469999999999999, 0.1 + 0.2, -10), 100),
        ((1e-9, 2e-9, 0), 10**9),
        ((32767, -32767, 0), 1),
        ((0, 0, 0), 1),
    ],
)
def test_short_decimals_are_held_as_integers(values, scale):
    instance = triangle(*values)
    assert (instance.matrix.dtype, instance.scale) == (np.int16, scale)
    assert instance.objective([0, 1, 2]) == pytest.approx(sum(values) / 3, rel=1e-14, abs=0)


@pytest.mark.parametrize(
    "values", [(8.4700001, 1, 1), (32768, 0, 0), (1, 1e-15, 0), (1e-300, 0, 0), (1 / 3, 1, 2)]
)
def test_anything_else_is_kept_unrounded(values):
    instance = triangle(*values)
    assert not instance.is_integer
    assert tuple(instance.distances()[np.triu_indices(3, 1)]) == values


def test_the_fingerprint_follows_the_distances_alone():
    assert triangle(1 / 3, 0.0, 1).fingerprint == triangle(1 / 3, -0.0, 1).fingerprint
    scaled = [triangle(1, 2, 3), triangle(0.1, 0.2, 0.3), triangle(0.01, 0.02, 0.03)]
    assert len({instance.fingerprint for instance in scaled}) == 3


def test_refuses_what_cannot_be_solved():
    with pytest.raises(InputError, match="at least 2 elements"):
        Instance.from_distances(np.zeros((1, 1)), "one")
    with pytest.raises(InputError, match="overflow"):
        triangle(1e308, 1e308, 1)
    with pytest.raises(InputError, match=r"big\.txt, line 3: .* past the limit"):
        require_room(MAX_ELEMENTS + 1, 2, "big.txt", 3)
    with pytest.raises(InputError, match="GB of memory"):
        require_room(MAX_ELEMENTS, 10**6)
