"""Seeded matrices of many kinds."""

import numpy as np
from hypothesis import strategies as st


def symmetric(values):
    upper = np.triu(values, 1)
    return upper + upper.T


def _clustered(rng, n):
    group = rng.integers(0, 4, n)
    return rng.normal(0, 1, (n, n)) + np.where(group[:, None] == group, 0.8, -0.8)


def _forbidden(rng, n):
    return np.where(rng.random((n, n)) < 0.1, -1e18, rng.normal(0, 1, (n, n)))


FAMILIES = {
    "hundredths": lambda rng, n: rng.integers(-1000, 1001, (n, n)) / 100,
    "floats": lambda rng, n: rng.normal(0, 1, (n, n)),
    "ties": lambda rng, n: rng.integers(-1, 2, (n, n)),
    "mostly-negative": lambda rng, n: rng.integers(-20, 6, (n, n)),
    "mostly-positive": lambda rng, n: rng.integers(-6, 10, (n, n)),
    "sparse": lambda rng, n: rng.integers(-9, 10, (n, n)) * (rng.random((n, n)) < min(0.3, 8 / n)),
    "clustered": _clustered,
    "heavy-tailed": lambda rng, n: rng.standard_cauchy((n, n)),
    "tiny": lambda rng, n: rng.normal(0, 1e-30, (n, n)),
    "huge": lambda rng, n: rng.normal(0, 1e30, (n, n)),
    "int16-extremes": lambda rng, n: rng.choice([-32767, 32767], (n, n)),
    "forbidden-pairs": _forbidden,
}


def matrix(family, n, seed=0):
    return symmetric(FAMILIES[family](np.random.default_rng(seed), n)).astype(float)


@st.composite
def small_matrices(draw, largest=14):
    """Many ties or few, on both number paths. The floats are dyadic, so their sums are exact."""
    n = draw(st.integers(2, largest))
    spread = draw(st.sampled_from([1, 3, 1000]))
    unit = draw(st.sampled_from([1, 2.0**-30]))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    return symmetric(rng.integers(-spread, spread + 1, (n, n))) * unit
