"""Answers lead back to the caller's own edges."""

import pickle

import networkx
import pandas
import pytest

import cflreach
from cflreach import Graph

ROWS = [("y", "z", "b"), ("x", "x", "c"), ("x", "y", "a"), ("y", "z", "b")]


@pytest.mark.parametrize("undirected", [False, True])
def test_rows_are_known_by_their_positions(write, undirected):
    frame = pandas.DataFrame(ROWS, columns=["source", "target", "label"])
    for graph in [
        Graph.from_edges(ROWS, undirected=undirected),
        pickle.loads(pickle.dumps(Graph.from_pandas(frame, undirected=undirected))),
        Graph.read(write("rows.csv", frame.to_csv(index=False)), undirected=undirected),
    ]:
        assert cflreach.slice(graph, "S -> a b").originals() == [0, 2, 3]
        assert list(cflreach.path(graph, "S -> a b", "x", "z").originals()) == [2, 0]
        if undirected:
            assert list(cflreach.path(graph, "S -> b a", "z", "x").originals()) == [0, 2]


def test_the_keys_of_a_multigraph_outlast_updates():
    given = networkx.MultiDiGraph()
    for key, (source, target, label) in zip("pqrs", ROWS, strict=True):
        given.add_edge(source, target, key, label=label)
    solution = cflreach.Solution(Graph.from_networkx(given), "S -> a b")
    solution.remove_edge("x", "y", "a")
    with pytest.raises(TimeoutError):
        solution.add_edge("v", "y", "a", key="late", timeout=0)
    solution.add_edge("w", "y", "a", key="new")
    found = cflreach.slice(solution.to_graph(), "S -> a b").originals()
    assert found == [("y", "z", "p"), ("y", "z", "s"), "new"]
    assert "v" not in solution.to_graph()
