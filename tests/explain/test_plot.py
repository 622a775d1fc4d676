import itertools

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

from mmdp.catalog.generator import generate
from mmdp.core.instance import Instance
from mmdp.core.items import Items
from mmdp.core.network import Network
from mmdp.explain import plot
from mmdp.explain.matrix import cell_means
from mmdp.explain.plot import draw, write_plot
from mmdp.explain.projection import plane_of
from tests.explain.answers import result_of


def items_of(numbers, metric="euclidean", categories=None, labels=None, **fields):
    categories = np.empty((len(numbers), 0)) if categories is None else categories
    return Items.of(numbers, categories, metric, "items", labels or range(len(numbers)), **fields)


def instance_of(kind, names, scale=1):
    rng, n = np.random.default_rng(1), len(names)
    if kind == "items":  # the first forty lie on top of each other
        return items_of(
            rng.normal(size=(n, 3)) * (np.arange(n) >= 40)[:, None] * scale, labels=names
        )
    a, b = np.triu_indices(n, 1)
    weights = rng.normal(size=len(a)) * scale
    network = Network.from_pairs((a, b, weights * (rng.random(len(a)) < 0.2)), "network", names)
    return network if kind == "network" else Instance.from_distances(network.matrix, "m", names)


def shown_texts(figure):
    """Each text that is drawn, with its box."""
    drawn, original = {}, Text.draw

    def record(text, renderer):
        original(text, renderer)
        if text.get_visible() and text.get_text():
            drawn[id(text)] = text.get_text(), text.get_window_extent(renderer)

    figure.draw_without_rendering()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", record)
        figure.draw_without_rendering()
    return list(drawn.values())


@pytest.mark.parametrize("kind", ["matrix", "network", "items"])
@pytest.mark.parametrize(
    ("size", "objective", "scale"),
    [(15, "mean", 0.01), (9, "mean", 1e8), (40, "min", 1), (90, "mean", 1e-5)],
)
def test_up_to_forty_members_are_named_and_no_text_overprints(kind, size, objective, scale):
    instance = instance_of(kind, [f"Western Mutual Holdings of {k:03}" for k in range(200)], scale)
    with matplotlib.rc_context(plot._STYLE):
        figure = draw(result_of(instance, range(size), objective=objective), instance)
        texts = shown_texts(figure)
    named = {int(text[-3:]) for text, _ in texts if text.startswith("Western")}
    assert named >= set(range(size)) if size <= 40 else not named
    assert [(a, b) for (a, x), (b, y) in itertools.combinations(texts, 2) if x.overlaps(y)] == []
    assert [t for t, box in texts if figure.bbox.padded(1).count_contains(box.corners()) < 4] == []


@pytest.mark.parametrize("kind", ["matrix", "network", "items"])
def test_names_stay_text_and_further_subsets_are_shown(tmp_path, kind):
    instance = instance_of(kind, ["$x^$", "<b>", "東京\0", "_a\nb", *map(str, range(50))])
    write_plot(result_of(instance, [0, 1], [2, 3]), instance, tmp_path / "p.svg")
    svg = (tmp_path / "p.svg").read_text(encoding="utf-8")
    assert all(part in svg for part in ["$x^$", "&lt;b&gt;", "東京", "_a b", "subset 2"])


def test_a_cell_is_the_mean_of_its_pairs():
    instance, shown = generate("I", 9, 1), np.array([7, 2, 4, 0, 8, 5])
    means, d = cell_means(instance, shown, np.array([0, 3, 4, 6])), instance.distances()
    assert means[0, 0] == pytest.approx((d[7, 2] + d[7, 4] + d[2, 4]) / 3)
    assert means[0, 2] == means[2, 0] == pytest.approx(d[np.ix_([7, 2, 4], [8, 5])].mean())
    assert np.isnan(means[1, 1])


def test_a_network_shows_its_members_edges_by_sign_and_their_neighbours():
    pairs = np.array([0, 0, 1, 2, 3]), np.array([1, 2, 2, 3, 4]), np.array([5.0, 4, -1, 1, 9])
    network = Network.from_pairs(pairs, "a", "abcde")
    axes = draw(result_of(network, range(3)), network).axes[0]
    name_at = {tuple(text.xy): text.get_text() for text in axes.texts}
    positive, negative = (
        {"".join(sorted(name_at[tuple(end)] for end in ends)) for ends in lines.get_segments()}
        for lines in axes.collections[:2]
    )
    assert (positive, negative) == ({"ab", "ac", "cd"}, {"bc"})
    assert sorted(name_at.values()) == list("abcd")


@pytest.mark.parametrize(("size", "title"), [(100, "one neighbour"), (2000, "8,000 strongest of")])
def test_a_large_network_is_drawn_from_its_edges(size, title):
    n = 200_000
    network = Network.from_pairs((np.arange(n - 1), np.arange(1, n), np.ones(n - 1)), "a", range(n))
    assert title in draw(result_of(network, range(size)), network).axes[0].get_title()


def test_many_items_need_no_matrix_and_their_closest_pair_is_joined():
    points = np.random.default_rng(1).random((200_000, 2))
    points[:4] = [[0, 0], [0.5, 0.5], [1, 0], [0.6, 0.5]]
    items = items_of(points)
    axes = draw(result_of(items, range(4), objective="min"), items).axes[0]
    [line] = [line for line in axes.lines if line.get_label() == "closest pair: 1 and 3"]
    assert sorted(line.get_xydata().tolist()) == [[0.5, 0.5], [0.6, 0.5]]


@pytest.mark.parametrize("shape", [(60, 5), (6, 40)])
def test_the_plane_is_that_of_the_principal_components(shape):
    x = np.random.default_rng(1).normal(size=shape) * np.arange(shape[1]) + 100
    u, s, _ = np.linalg.svd(x - x.mean(axis=0), full_matrices=False)
    plane = plane_of(items_of(x), np.arange(len(x)))
    assert np.abs(plane.points) == pytest.approx(np.abs(u * s)[:, :2])
    assert f"({100 * s[0] ** 2 / (s @ s):.0f} % " in plane.titles[0]


def test_two_features_keep_their_titles_and_units():
    table = pd.DataFrame({"id": [3, 1, 2], "age": [20, 30, 70], "pay": [9e3, 1e3, 2e3]})
    x = table[["age", "pay"]].to_numpy(float)
    plane = plane_of(items_of(x, standardize=True, attributes=table), np.arange(3))
    assert (plane.titles, plane.points) == (["age", "pay"], pytest.approx(x))


@pytest.mark.parametrize("metric", ["gower", "tanimoto"])
def test_two_kinds_of_item_lie_apart(metric):
    rng, kind = np.random.default_rng(1), np.arange(80) % 2
    if metric == "gower":
        numbers = np.where(rng.random((80, 2)) < 0.2, np.nan, rng.random((80, 2)))
        items = items_of(numbers, metric, np.c_[kind, np.where(np.arange(80) < 9, np.nan, kind)])
    else:
        items = items_of(
            ((rng.random((2, 100)) < 0.3)[kind] ^ (rng.random((80, 100)) < 0.05)) * 1.0, metric
        )
    side = plane_of(items, np.arange(80)).points[:, 0] > 0
    assert len(set(zip(kind, side, strict=True))) == len(set(side)) == 2


@pytest.mark.parametrize("n", [2, 50])
@pytest.mark.parametrize("objective", ["mean", "min"])
def test_zeros_and_a_subset_of_everybody_are_drawn(tmp_path, n, objective):
    nothing = np.zeros(0, int)
    for instance in [
        Instance.from_distances(np.zeros((n, n)), "zeros"),
        Network.from_pairs((nothing, nothing, np.zeros(0)), "no edges", range(n)),
        *(items_of(np.zeros((n, features))) for features in (1, 2, 3)),
    ]:
        write_plot(result_of(instance, range(n), objective=objective), instance, tmp_path / "p.pdf")
        assert (tmp_path / "p.pdf").read_bytes().startswith(b"%PDF")
