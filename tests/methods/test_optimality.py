"""No answer is wrongly called optimal and no bound is too low, whatever the magnitudes."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import mmdp
from mmdp.core.constraints import Constraints
from mmdp.core.stopping import Limits, StopReason
from mmdp.search.method import Method, NoParams
from mmdp.search.optimality import TOLERANCE
from mmdp.search.runner import run_method
from tests.methods.exact.oracle import exact_value, optimum
from tests.methods.network.networks import network_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def hostile_matrix(rng, n):
    """Small distances, with some huge ones among them: alone, cancelling, or barred."""
    kind = rng.choice(["mixed", "one", "cancelling", "barred", "ordinary"])
    signs = np.where(rng.random((n, n)) < rng.choice([0, 0.1, 0.5]), -1, 1)
    exponents = rng.integers(-12, 19, (n, n)) if kind == "mixed" else rng.choice([-12, -3, 0])
    d = signs * rng.random((n, n)) * 10.0**exponents * (rng.random((n, n)) < rng.choice([0.2, 1]))
    d = np.triu(d, 1)
    for _ in range(0 if kind in ("mixed", "ordinary") else rng.integers(1, 4)):
        (i, j, k), huge = (
            np.sort(rng.choice([*range(4), *range(n)], 3)),
            10.0 ** rng.integers(9, 19),
        )
        d[j, k] = huge
        if kind != "one":
            d[i, j] = d[i, k] = -huge / 2 if kind == "cancelling" else -3 * huge
    d = np.triu(d, 1)
    return d + d.T, kind


def hostile_constraints(rng, undecided):
    """Of every kind, leaving so many elements undecided and few enough subsets for an oracle."""
    included, excluded = (int(rng.integers(0, 3)) for _ in range(2))
    n, most = undecided + included + excluded, max(included + int(rng.integers(1, 5)), 2)
    least = int(rng.integers(2, most + 1))
    options = {"include": range(included), "exclude": range(included, included + excluded)}
    options |= [{"size": most}, {"max_size": most}, {"min_size": least, "max_size": most}][
        rng.integers(3)
    ]
    if rng.random() < 0.4:
        quota = [":2", {0: "1:", 1: ":1"}, {2: "1:1"}][rng.integers(3)]
        options |= {"group_by": np.arange(n) % 3, "quota": quota}
    return n, options


def check(d, result, best):
    value = exact_value(d, np.isin(np.arange(len(d)), result.positions))
    assert result.objective == pytest.approx(float(value), rel=1e-15, abs=0)
    if result.optimal:
        assert best - value <= TOLERANCE * abs(value)
    elif result.upper_bound is not None:
        assert result.upper_bound >= best


@pytest.mark.parametrize("seed", range(150))
def test_under_every_constraint(seed):
    rng = np.random.default_rng(seed)
    n, options = hostile_constraints(rng, int(rng.integers(21, 27)))
    d, kind = hostile_matrix(rng, n)
    instance = network_of(d) if seed % 3 == 0 else mmdp.read(d)
    try:
        feasible = Constraints(**options).feasible_set(instance)
    except mmdp.InputError:
        options.pop("quota")
        feasible = Constraints(**options).feasible_set(instance)
    best = optimum(d, feasible)
    for method in ("exact", None):
        check(d, result := mmdp.solve(instance, method, **options), best)
        assert result.optimal or (kind != "ordinary" and result.upper_bound is not None)
        assert result.optimal or method is None or result.stop_reason == "rounding"


@pytest.mark.parametrize("seed", range(6))
def test_at_a_free_size(seed):
    d, _ = hostile_matrix(np.random.default_rng([seed, 1]), 21)
    whole = np.array([[int(Fraction(x) * 2**120) for x in row] for row in d.tolist()], object)
    assert (whole / 2**120 == d).all()
    totals, sizes = np.zeros(1, object), np.zeros(1, int)
    for i in range(21):
        links = np.zeros(1, object)
        for j in range(i):
            links = np.append(links, links + whole[i, j])
        totals, sizes = np.append(totals, totals + links), np.append(sizes, sizes + 1)
    best = max(Fraction(totals[sizes == k].max(), k * 2**120) for k in range(2, 22))
    for instance in (mmdp.read(d), network_of(d)):
        check(d, result := mmdp.solve(instance, "exact"), best)
        assert result.optimal


@pytest.mark.parametrize("method", ["exact", None])
def test_a_huge_distance_that_the_size_rules_out_costs_no_precision(method):
    path = Path(__file__).parent / "exact" / "one-huge-distance.csv"
    result = mmdp.solve(path, method, include=[1, 4], max_size=3)
    assert (round(result.objective, 6), result.optimal) == (0.233333, True)
    assert mmdp.verify(path, result).better_move is None


def test_a_gap_that_rounding_leaves_is_shown_with_its_reason():
    d = np.triu(np.random.default_rng(0).normal(0, 1e-3, (24, 24)), 1)
    d[0, 1], d[0, 2], d[1, 2] = -1e15, -1e15, 1e15
    result = mmdp.solve(d + d.T, "exact", include=[0])
    assert (result.optimal, result.stop_reason) == (False, "rounding")
    assert result.objective < result.upper_bound
    assert mmdp.verify(d + d.T, result).better_move is None


@pytest.mark.parametrize(
    ("claimed", "bound", "is_optimal"),
    [(6.25, 6.25, True), (6.25, 6.25 + 1e-9, True), (6.25, 6.25 + 1e-8, False), (7, 7, False)],
)
def test_the_runner_judges_by_the_data_and_not_by_what_a_method_claims(claimed, bound, is_optimal):
    def boast(search, _):
        search.offer(np.isin(np.arange(10), [1, 2, 3, 5]), claimed)
        search.bound_by(bound)
        return StopReason.COMPLETED

    team = mmdp.read("instances/team.csv")
    result = run_method(team, Method("boast", boast), NoParams(), seed=0, limits=Limits())
    assert (result.objective, result.optimal) == (6.25, is_optimal)


def test_only_the_runner_says_optimal():
    sources = Path(mmdp.__file__).parent.rglob("*.py")
    assert [p.name for p in sources if "StopReason.OPTIMAL" in p.read_text("utf-8")] == [
        "runner.py"
    ]
