"""Sparse sources become networks, with the fingerprint of their full matrix."""

import random
import tracemalloc

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

import mmdp
from mmdp.core.errors import InputError
from mmdp.core.instance import Instance
from mmdp.core.network import Network
from mmdp.core.sparse import stable_order
from mmdp.formats.writer import write_instance
from tests.formats.samples import as_text, saved_by

N = 40


def ring(seed=1, kind="whole"):
    """A connected sparse matrix, and its pairs in random order and direction."""
    rng, d = np.random.default_rng(seed), np.zeros((N, N))
    for i in range(N):
        for j in ((i + 1) % N, (i + rng.integers(2, N)) % N):
            weight = rng.normal() if kind == "floats" else rng.choice([-3, -1, 1, 2.5])
            d[i, j] = d[j, i] = 1 if kind == "ones" else weight
    pairs = [(i, j)[:: rng.choice([1, -1])] for i, j in np.argwhere(np.triu(d)).tolist()]
    random.Random(seed).shuffle(pairs)
    return d, pairs


def assert_is(instance, d):
    assert isinstance(instance, Network) and "matrix" not in vars(instance)
    assert instance.fingerprint == Instance.from_distances(d.copy(), "full").fingerprint


@pytest.mark.parametrize("kind", ["whole", "floats", "ones"])
@pytest.mark.parametrize("top", ["", "{n} {m}\n", "{n}\n", "# {n}\n", "source target{w}\n"])
@pytest.mark.parametrize("both_ways", [False, True])
def test_edge_lists_need_no_option(read, kind, top, both_ways):
    d, pairs = ring(kind=kind)
    top = top.format(n=N, m=len(pairs), w="" if kind == "ones" else " weight")
    pairs += [pair[::-1] for pair in pairs] * both_ways
    rows = [[i, j, float(d[i, j])][: 2 if kind == "ones" else 3] for i, j in pairs]
    assert_is(read(top + as_text(rows, " ")), d)


@pytest.mark.parametrize("delimiter", [" ", ",", "\t", ";"])
@pytest.mark.parametrize("header", [[], [["from", "to"]]])
def test_two_columns_of_names(read, delimiter, header):
    d, pairs = ring(kind="ones")
    instance = read(as_text(header + [[f"n{i}", f"n{j}"] for i, j in pairs], delimiter))
    order = [int(label[1:]) for label in instance.labels]
    assert_is(instance, d[np.ix_(order, order)])
    assert instance.notices == ()


@pytest.mark.parametrize("names", ["Ann Bob Cy", "1 2 3"])
def test_edges_beside_a_column_of_text(read, upper, names):
    a, b, c = names.split()
    instance = read(f"Source,Target,Type\n{a},{b},Undirected\n{b},{c},Undirected\n")
    assert upper(instance) == [1, 0, 1]
    assert "columns that are not read: 'Type'" in instance.notices[-1]


def test_a_guessed_column_of_distances_is_named(read):
    instance = read("Source,Target,Type,Id\nAnn,Bob,x,1\nBob,Cy,x,2\nAnn,Cy,x,3\n")
    assert "the distances are taken from 'Id'" in instance.notices[0]


def test_a_stray_full_stop_is_pointed_out(read):
    assert "'Ann', 'Ann.'" in read("source,target\nAnn.,Bob\nAnn,Cy\nBob,Cy\n").notices[0]


def test_a_first_line_of_two_numbers(read, refusal):
    assert read("5 3\n1 2\n2 3\n1 4\n").n == 5
    assert read("5 3\n1 2\n2 3\n1 4\n", header="no").distances()[4, 2] == 1
    assert read("5 4\n1 2\n2 3\n1 4\n").distances()[4, 3] == 1
    assert refusal("4 6\n1 2\n2 3\n1 4\n").startswith(
        "line 1: announces 6 pairs, but the file has 3"
    )


@pytest.mark.parametrize("top", ["", "# 60\n", "60\n"])
@pytest.mark.parametrize("kept", [30, 59, 200, 1700])
def test_a_complete_list_that_is_cut_short_is_no_network(refusal, top, kept):
    rows = [[i, j, i - j] for i in range(1, 61) for j in range(i + 1, 61)]
    assert "may be cut short" in refusal(top + as_text(rows[:kept], " "))


def test_elements_that_never_occur(read):
    assert read("# 6\n0 1 1\n2 3 -1\n1 2 4\n").n == 6
    d, pairs = ring()
    instance = read(as_text([[1000 * i, 1000 * j, d[i, j]] for i, j in pairs]))
    assert_is(instance, d)
    assert list(instance.labels) == list(range(0, 1000 * N, 1000))


@pytest.mark.parametrize("size", [6, 60])
@pytest.mark.parametrize(("how", "values"), [("sum", [8, -4, 6]), ("mean", [4, -2, 6])])
def test_directions_combine_alike_in_full_and_sparse(read, size, how, values):
    text = f"{size}\n1 2 5\n2 1 3\n2 3 -2\n3 2 -2\n4 3 6\n5 6 1\n1 5 1\n2 6 1\n"
    instance = read(text, symmetrize=how, missing="zero")
    assert instance.distances()[[0, 1, 2], [1, 2, 3]].tolist() == values
    assert ("one direction only keep that value: 4" in str(instance.notices)) == (how == "mean")
    with pytest.raises(InputError, match=r"line 3: .* \(2, 1\) is 3, but \(1, 2\) is 5 on line 2"):
        read(text, missing="zero")


@pytest.mark.parametrize("field", ["real", "pattern"])
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_matrix_market(read, field, symmetry):
    d, _ = ring(kind="ones" if field == "pattern" else "floats")
    matrix = scipy.sparse.coo_array(d)
    content = saved_by(lambda f: scipy.io.mmwrite(f, matrix, field=field, symmetry=symmetry))
    assert_is(read(content), d)
    assert_is(read(content, symmetrize="sum"), 2 * d)


def test_matrix_market_repeats(read, refusal):
    text = "%%MatrixMarket matrix coordinate real symmetric\n9 9 2\n2 1 4\n2 1 4\n"
    assert "count once: 1; SciPy would add" in read(text).notices[0]
    assert "SciPy would add" in refusal(text[:-2] + "5\n")


@pytest.mark.parametrize("kind", ["coo_array", "csr_matrix", "csc_array", "lil_array", "dok_array"])
def test_scipy(kind):
    d, _ = ring()
    make, directed = getattr(scipy.sparse, kind), np.triu(d) + 3 * np.tril(d, -5)
    assert_is(mmdp.read(make(d)), d)
    assert_is(mmdp.read(make(np.tril(d))), d)
    assert_is(mmdp.read(make(directed), symmetrize="sum"), directed + directed.T)
    assert_is(mmdp.read(make(directed), symmetrize="mean"), (directed + directed.T) / 2)
    with pytest.raises(InputError, match="not symmetric"):
        mmdp.read(make(directed))
    with pytest.raises(InputError, match="not a finite number"):
        mmdp.read(make(np.where(d == 1, np.nan, d)))


def test_networkx():
    d, pairs = ring()
    graph = nx.relabel_nodes(nx.from_numpy_array(d), lambda k: f"n{k}")
    assert_is(mmdp.read(graph), d)
    assert list(mmdp.read(graph).labels) == list(graph)
    assert_is(mmdp.read(graph.to_directed()), d)
    assert_is(mmdp.read(graph.to_directed(), symmetrize="sum"), 2 * d)
    many = nx.empty_graph(N, nx.MultiGraph)
    many.add_edges_from(pairs + pairs[:5])
    assert_is(mmdp.read(many), nx.to_numpy_array(many))
    graph.add_edge("n0", "n1", weight="high")
    with pytest.raises(InputError, match="is 'high', not a number"):
        mmdp.read(graph)


def test_pajek(read):
    graph = nx.relabel_nodes(nx.from_numpy_array(d := ring()[0]), lambda k: f"No. {k}")
    instance = read(saved_by(lambda f: nx.write_pajek(graph, f)))
    assert_is(instance, d)
    assert list(instance.labels) == list(graph)


@pytest.mark.parametrize("extension", [".txt", ".txt.gz", ".csv", ".tsv", ".mtx", ".xlsx", ".npy"])
@pytest.mark.parametrize("labels", [range(N), range(1, N + 1), [f"#{k} a" for k in range(N)]])
def test_export_stays_sparse(tmp_path, extension, labels):
    d, _ = ring(kind="floats" if extension == ".csv" else "whole")
    d[[0, -1]] = d[:, [0, -1]] = 0
    i, j = np.nonzero(np.triu(d))
    network = Network.from_pairs((i, j, d[i, j]), "a", labels)
    write_instance(network, tmp_path / f"a{extension}")
    back = mmdp.read(tmp_path / f"a{extension}")
    assert back.fingerprint == network.fingerprint and "matrix" not in vars(network)
    assert list(back.labels) == list(labels) or extension in (".mtx", ".npy")


@pytest.mark.parametrize("top", ["", "400000 200000\n"])
def test_many_elements_take_little_memory(read, top):
    ends = np.random.default_rng(1).permutation(400_000).reshape(2, -1)
    text = top + "".join(f"{i} {j}\n" for i, j in ends.T.tolist())
    tracemalloc.start()
    try:
        instance = read(text)
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()
    assert (instance.n, instance.objective(ends[:, 7])) == (400_000, 0.5)


def test_the_size_that_mdplib_states(read):
    assert read("4 2\n0 1 5\n0 2 6\n0 3 7\n1 2 8\n1 3 9\n2 3 1\n").stated_size == 2
    assert read("4 2\n0 1 5\n2 3 6\n").stated_size is None


@pytest.mark.parametrize("highest", [5, 2**31, 2**62])
def test_stable_order(highest):
    keys = np.random.default_rng(1).integers(highest, size=500).repeat(2)[::-1]
    assert np.array_equal(stable_order(keys), np.argsort(keys, kind="stable"))
