import numpy as np
import pytest
from mmdp.core.contributions import Contributions

from mmdp.catalog.generator import generate
from mmdp.core.instance import Instance
from mmdp.core.network import Network
from mmdp.explain.plot import cell_means, draw, write_plot


def test_a_cell_is_the_mean_of_its_pairs():
    instance, shown = generate("I", 9, 1), np.array([7, 2, 4, 0, 8, 5])
    means, d = cell_means(instance, shown, np.array([0, 3, 4, 6])), instance.distances()
    assert means[0, 0] == pytest.approx((d[7, 2] + d[7, 4] + d[2, 4]) / 3)
    assert means[0, 2] == means[2, 0] == pytest.approx(d[np.ix_([7, 2, 4], [8, 5])].mean())
    assert np.isnan(means[1, 1])


def test_members_come_first_and_names_stay_text(tmp_path):
    names = ["$x^$", "<b>", "東京\0"]
    instance = Instance.from_distances(1 - np.eye(3), "$^$", names)
    contributions = Contributions.of(instance, np.array([1, 2]))
    write_plot(instance, contributions, tmp_path / "p.svg")
    svg = (tmp_path / "p.svg").read_text()
    assert svg.index("&lt;b&gt;") < svg.index("東京") < svg.index("$x^$")


def test_a_large_network_is_drawn_from_its_edges():
    n = 500_000
    network = Network.from_pairs((np.arange(n - 1), np.arange(1, n), np.ones(n - 1)), "a", range(n))
    figure = draw(network, Contributions.of(network, np.arange(100)))
    assert "the 400 nearest of 499,900 outsiders" in figure.axes[0].get_title()


@pytest.mark.parametrize("n", [2, 50])
def test_zeros_and_a_subset_of_everybody_are_drawn(tmp_path, n):
    instance = Instance.from_distances(np.zeros((n, n)), "zeros")
    write_plot(instance, Contributions.of(instance, np.arange(n)), tmp_path / "p.pdf")
    assert (tmp_path / "p.pdf").read_bytes().startswith(b"%PDF")
