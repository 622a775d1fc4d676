"""The paper's methods in plain Python, with sorting and exact fractions: the kernels' oracle."""

from fractions import Fraction
from itertools import combinations


def objective(d, chosen):
    return Fraction(sum(d[i][j] for i, j in combinations(chosen, 2))) / len(chosen)


def optimum(d):
    everyone = range(len(d))
    sizes = range(2, len(d) + 1)
    return max(objective(d, chosen) for k in sizes for chosen in combinations(everyone, k))


def neighbours(d, chosen, neighbourhood, scan):
    """The neighbours in scan order. `sorted` is stable, so ties go to the lowest index."""
    sign = 1 if scan == "paper" else -1
    c = [sum(d[i][j] for i in chosen) for j in range(len(d))]
    inside = sorted(sorted(chosen), key=lambda i: -sign * c[i])
    outside = sorted((j for j in range(len(d)) if j not in chosen), key=lambda j: sign * c[j])
    if neighbourhood == "ins":
        return (chosen | {j} for j in outside)
    if neighbourhood == "rem":
        return (chosen - {i} for i in inside if len(chosen) > 2)
    return (chosen - {i} | {j} for i in inside for j in outside)


def first_improvement(d, chosen, neighbourhood, scan):
    value = objective(d, chosen)
    return next(
        (x for x in neighbours(d, chosen, neighbourhood, scan) if objective(d, x) > value), None
    )


def cdes(d):
    chosen = frozenset(range(len(d)))
    while len(chosen) > 2:
        best = max((chosen - {i} for i in sorted(chosen)), key=lambda x: objective(d, x))
        if objective(d, best) <= objective(d, chosen):
            break
        chosen = best
    return chosen


def vnd(d, chosen, order, scan):
    while True:
        moves = (first_improvement(d, chosen, name, scan) for name in order.split("-"))
        better = next(filter(None, moves), None)
        if better is None:
            return chosen
        chosen = better


def ls_all(d, chosen, scan):
    before = None
    while chosen != before:
        before = chosen
        for neighbourhood in ("ins", "exch", "rem"):
            chosen = vnd(d, chosen, neighbourhood, scan)
    return chosen


def vns(d, k, k_max, local_search, draw):
    """Algorithms 1 and 3. `draw(pool, k)` picks the shaken elements. Returns (subset, shakes)."""
    chosen, shakes = cdes(d), 0
    while k < k_max:
        outside = set(range(len(d))) - chosen
        length = min(k, len(chosen), len(outside))
        shaken = chosen - draw(chosen, length) | draw(outside, length)
        candidate, shakes = local_search(shaken), shakes + 1
        if objective(d, candidate) > objective(d, chosen):
            chosen, k = candidate, 1
        else:
            k += 1
    return chosen, shakes
