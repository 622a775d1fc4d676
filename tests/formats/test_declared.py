"""Networks and points in their own formats."""

from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

import mmdp

CASES = Path(__file__).with_name("cases")
WRITERS = {"gml": nx.generate_gml, "graphml": nx.generate_graphml, "gexf": nx.generate_gexf}


@pytest.mark.parametrize("kind", WRITERS)
def test_what_networkx_writes(read, kind):
    graph = nx.Graph()
    graph.add_nodes_from(["Ann", "Zoë <b>", "Cy", "Di"], team="blue")
    graph.add_weighted_edges_from([("Ann", "Zoë <b>", 2.5), ("Zoë <b>", "Cy", -1.0)])
    instance = read("\n".join(WRITERS[kind](graph)))
    assert (instance.format, list(instance.labels)) == (kind, list(graph))
    assert np.array_equal(instance.distances(), nx.to_numpy_array(graph))
    assert instance.attributes["team"].tolist() == ["blue"] * 4


@pytest.mark.parametrize("root", ["graphml", "gexf"])
def test_xml_entities_are_not_expanded(refusal, root):
    text = f'<?xml version="1.0"?>\n<!DOCTYPE a [<!ENTITY e "x">]>\n<{root}>&e;</{root}>'
    assert refusal(text).startswith("line 2: defines XML entities")


def test_a_graph_past_the_limit_is_refused(refusal, monkeypatch):
    monkeypatch.setattr("mmdp.formats.declared.graphs.MAX_CHARACTERS", 2**20)
    assert "limit of 1 MB" in refusal("graph [\n" + "node [ id 1 ]\n" * 2**17)


@pytest.mark.parametrize(
    ("text", "options", "error"),
    [
        ("p edge 3 3\ne 1 2\n", {}, "line 1: announces 3 entries, but the file has 1"),
        ("p edge 3 2\ne 1 2\ne 2 4\n", {}, "line 3: element 4 is outside 1 to 3"),
        ("p edge 3 2\ne 1 2\ne 2 3 x7\n", {}, "line 3: 'x7' is not a number"),
        ("3 2 1\n2 5\n1 5 3\n2 1\n", {"format": "metis"}, "line 3: has a neighbour with no"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]", {}, "is not readable as gml"),
        ("DIMENSION: 3\nNODE_COORD_SECTION\n1 0 0\n2 1\n3 4 4\n", {}, "line 4: expected a point"),
        ("DIMENSION: 3\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n", {}, "line 1: announces 3 entries"),
    ],
)
def test_faults_are_named(refusal, text, options, error):
    assert refusal(text, **options).startswith(error)


def test_coordinates_need_no_metric(read, upper):
    text = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: {}\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 1 1\nEOF\n"
    plane = read(text.format("EUC_2D"))
    assert plane.kind == "items" and upper(plane) == pdist([[0, 0], [3, 4], [1, 1]]).tolist()
    assert upper(read(text.format("MAN_2D"))) == [7, 2, 5]


def test_numbers_that_no_row_names_are_counted_and_a_chosen_one_is_warned_of():
    with pytest.warns(UserWarning) as caught:
        mmdp.solve(CASES / "ids-with-gaps.csv", negate=True, size=3)
    told = "\n".join(str(warning.message) for warning in caught)
    assert (
        'count as elements: 35 from 1 to 40; if the elements are names or IDs, use format="' in told
    )
    assert "chosen, though the file gives them no distance: '1', '2', '3'" in told


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_column_of_times_is_not_taken_silently():
    path = CASES / "edges-with-time.txt"
    assert "from 'time'; to count each pair as 1" in mmdp.read(path).notices[0]
    assert mmdp.solve(path, columns="1,2").objective == 1.5


@pytest.mark.parametrize(
    ("file", "n", "value", "options"),
    [
        ("adjnoun.gml", 112, 4.791667, {}),
        ("got-network.graphml", 107, 78.846154, {}),
        ("staticTest.gexf", 306, 9.593985, {}),
        ("lesmis.graph", 77, 27.181818, {}),
        ("brock200_2.clq", 200, 49.38, {}),
        ("out.moreno_crime_crime", 1380, 1.8, {}),
        ("string_interactions.tsv", 101, 5.332531, {"columns": "node1,node2,combined_score"}),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_public_networks(outside_data, file, n, value, options):
    result = mmdp.solve(outside_data / "graphs" / file, **options)
    assert (result.n, round(result.objective, 6), result.optimal) == (n, value, True)
