"""Sums for many pairs and under a grammar, and best paths."""

import math
import pickle
import random

import networkx
import numpy
import pytest
from scipy.sparse import csgraph

import cflreach
from cflreach import Graph

CALLS = [
    ("x", "p", "call_1", 0.5),
    ("p", "q", "a", 1),
    ("p", "q", "a", 0.25),
    ("q", "y", "ret_1", 0.5),
]
FLOW = "S -> a | call_i S ret_i"


def graphs(write):
    rows = "".join(",".join(map(str, edge)) + "\n" for edge in CALLS)
    yield Graph.read(write("calls.csv", "source,target,label,weight\n" + rows))
    yield Graph([(u, v, {"label": label, "weight": weight}) for u, v, label, weight in CALLS])


@pytest.mark.parametrize(
    ("algebra", "whole", "inner"),
    [
        ("shortest", 1.25, 0.25),
        ("hops", 3, 1),
        ("longest", 2.0, 1.0),
        ("count", 2, 2),
        ("visits", 0.3125, 1.25),
    ],
)
def test_a_sum_under_a_grammar_in_each_shape(write, algebra, whole, inner):
    for graph in graphs(write):
        values = cflreach.solve(graph, algebra, grammar=FLOW)
        assert (
            values == {("x", "y"): whole, ("p", "q"): inner} == pickle.loads(pickle.dumps(values))
        )
        assert type(values["x", "y"]) is type(whole) and ("x", "q") not in values
        assert values.to_pandas().values.tolist() == [["x", "y", whole], ["p", "q", inner]]
        assert (
            values.to_numpy(0)[0].tolist()
            == values.to_scipy().toarray()[0].tolist()
            == [0, 0, 0, whole]
        )
        assert cflreach.solve(graph, algebra, "x", grammar=FLOW) == {"y": whole}
        assert cflreach.solve(graph, algebra, "x", "y", grammar=FLOW) == whole
        assert list(cflreach.solve(graph, algebra, grammar=FLOW, avoid="y")) == [("p", "q")]
        with pytest.raises(cflreach.NoPath):
            cflreach.solve(graph, algebra, "x", "q", grammar=FLOW)


def test_a_best_path_names_the_best_of_equal_edges(write):
    for graph in graphs(write):
        for algebra, value, rows in [("shortest", 1.25, [0, 2, 3]), ("reliable", 0.25, [0, 1, 3])]:
            path = cflreach.path(graph, FLOW, "x", "y", algebra=algebra)
            assert (path.value, list(path.originals())) == (value, rows)


@pytest.mark.parametrize("seed", range(3))
def test_all_distances_are_those_of_scipy(seed):
    chance, network = random.Random(seed), networkx.gnm_random_graph(40, 70, seed, directed=True)
    for _, _, data in network.edges(data=True):
        data["weight"] = chance.random() + 0.1
    graph = Graph.from_networkx(network)
    expected = csgraph.dijkstra(networkx.to_scipy_sparse_array(network))
    for method in ("auto", "components"):
        assert numpy.allclose(
            cflreach.solve(graph, "shortest", method=method).to_numpy(math.inf), expected
        )
    some = cflreach.solve(graph, "hops", sources=[5, 1], targets=range(20))
    reached = {u: networkx.single_source_shortest_path_length(network, u) for u in (1, 5)}
    assert some == {(u, v): hops for u in reached for v, hops in reached[u].items() if v < 20}


def test_what_has_no_value_is_refused(write):
    looped = Graph(
        [(0, 0, {"label": "end", "weight": 0.6}), (0, 0, {"label": "split", "weight": 0.6})]
    )
    with pytest.raises(ValueError, match="from `0` to `0` does not converge"):
        cflreach.solve(looped, "visits", grammar="S -> end | split S S")
    with pytest.raises(ValueError, match="`regex` has no meaning"):
        cflreach.solve(looped, "regex", grammar="S -> end")
    file = Graph.read(write("bad.csv", "source,target,label,weight\nx,y,a,1\ny,z,a,2\n"))
    with pytest.raises(cflreach.InputError, match=r"bad\.csv:3"):
        cflreach.solve(file, "reliable", path="a+")


def test_values_are_an_arrow_stream():
    values = cflreach.solve(Graph([(1, 2, 0.5), (2, 3, 2)]), "shortest", sources=[1])
    assert cflreach.solve(Graph.from_arrow(values), "shortest", 1, 3) == 2.5
    assert sorted(edge[:2] for edge in Graph.from_arrow(values).edges) == [(1, 1), (1, 2), (1, 3)]
