"""Vertices by their data, paths for many pairs, reports and saved files."""

import json

import networkx
import pandas
import pytest

import cflreach
from cflreach import Graph, InputWarning

EDGES = [("in", "a", "e"), ("in", "b", "e"), ("a", "out", "e"), ("b", "c", "e"), ("c", "out", "e")]
ROLES = {"in": "source", "a": "check", "out": "sink"}
DATA = {vertex: {"role": role, "file": "main.c", "line": 3} for vertex, role in ROLES.items()}
CHOSEN = {"from_where": "role=source", "to_where": {"role": "sink"}}


def test_vertex_data_comes_in_any_form(write):
    frame = pandas.DataFrame(ROLES.items(), columns=["id", "role"])
    for data in DATA, frame, write("data.csv", frame.to_csv(index=False)):
        answer = cflreach.query(Graph(EDGES), "S -> e+", vertex_data=data, **CHOSEN)
        assert set(answer) == {("in", "out")}
    own = networkx.DiGraph([edge[:2] for edge in EDGES])
    networkx.set_node_attributes(own, DATA)
    assert set(cflreach.closure(Graph.from_networkx(own), **CHOSEN)) == {("in", "out")}


def test_avoiding_is_deleting(random_graph):
    first, *_, avoided = random_graph
    whole = Graph.from_networkx(random_graph)
    random_graph.remove_node(avoided)
    rest = Graph.from_networkx(random_graph)
    assert set(cflreach.closure(whole, avoid=[avoided])) == set(cflreach.closure(rest))
    assert set(cflreach.query(whole, path="(a|b)*", avoid=[avoided])) == set(
        cflreach.query(rest, path="(a|b)*")
    )
    distances = cflreach.solve(whole, "shortest", first, avoid=[avoided])
    assert distances == cflreach.solve(rest, "shortest", first)


def test_paths_come_shortest_first():
    def listed(**keywords):
        found = cflreach.paths(Graph(EDGES), "S -> e+", vertex_data=DATA, **CHOSEN, **keywords)
        return [[edge[1] for edge in path] for path in found]

    assert listed(first=5) == [["a", "out"], ["b", "c", "out"]]
    assert listed(all_shortest=True) == [["a", "out"]]
    assert listed(avoid_where="role=check") == [["b", "c", "out"]]


def test_unknown_vertices_may_be_skipped():
    with pytest.warns(InputWarning, match="gone"):
        answer = cflreach.query(Graph(EDGES), "S -> e", sources=["c", "gone"], unknown="skip")
    assert set(answer) == {("c", "out")}


def test_counts_and_shown_columns():
    answer = cflreach.query(Graph(EDGES), "S -> e e", vertex_data=DATA, show="role")
    assert answer.counts() == {"in": 2, "b": 1}
    assert answer.counts("target") == {"out": 2, "c": 1}
    assert ("in", "out", "source", "sink") in map(tuple, answer.to_pandas().to_numpy())


def test_a_report_has_a_result_for_each_pair():
    report = json.loads(cflreach.sarif(Graph(EDGES), "S -> e+", vertex_data=DATA, **CHOSEN))
    [result] = report["runs"][0]["results"]
    assert result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] == "main.c"


def test_a_saved_file_needs_no_grammar(tmp_path):
    cflreach.save(Graph(EDGES), "S -> e e", output=tmp_path / "saved", vertex_data=DATA)
    loaded = cflreach.load(tmp_path / "saved")
    assert set(cflreach.query(loaded)) == set(cflreach.query(Graph(EDGES), "S -> e e"))
    assert [len(path) for path in cflreach.paths(loaded, **CHOSEN)] == [2]
    assert [file.name for file in tmp_path.iterdir()] == ["saved"]
