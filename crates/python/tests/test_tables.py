"""Tables in and out: Arrow streams, nulls, and the columns that are taken."""

import random
import warnings

import numpy
import pandas
import polars
import pytest

import cflreach
from cflreach import Graph, InputError, InputWarning


def edges(graph):
    return sorted((str(u), str(v), label) for u, v, label in graph.edges)


@pytest.mark.filterwarnings("ignore::cflreach.InputWarning")
@pytest.mark.parametrize("seed", range(20))
def test_a_table_is_the_same_graph_in_every_container(seed, tmp_path):
    chance = random.Random(seed)
    names = chance.choice([[0, 1, -3, 2**40], ["a", "b c", "é", "07", "7", 'q"', "x,y", "#1"]])
    columns = {end: [*names, *chance.choices([*names, None], k=9)] for end in ("src", "dst")}
    columns["kind"] = chance.choices(["call", "ret"], k=len(names) + 9)
    frame = polars.DataFrame(columns)
    right = edges(Graph.from_arrow(frame))
    for kind in "csv", "parquet", "ipc", "ndjson":
        getattr(frame, f"write_{kind}")(tmp_path / f"table.{kind}")
        assert edges(Graph.read(tmp_path / f"table.{kind}")) == right
    assert edges(Graph.from_edges(frame.rows())) == right
    assert edges(Graph.from_pandas(pandas.DataFrame(columns, dtype=object))) == right


@pytest.mark.parametrize("kind", [int, float, str])
def test_an_answer_is_a_stream_of_the_vertices_as_they_came(kind):
    frame = polars.DataFrame({"from": [kind(1), kind(2)], "to": [kind(2), kind(3)]})
    answer = cflreach.closure(frame, strict=True, sources=frame["from"])
    assert set(polars.DataFrame(answer).rows()) == set(answer)
    assert set(answer) == {(kind(u), kind(v)) for u, v in [(1, 2), (1, 3), (2, 3)]}


def test_a_table_gives_weights_and_vertex_data():
    roads = polars.DataFrame({"a": ["x", "y", "x"], "b": ["y", "z", "z"], "km": [1, 2, 9]})
    graph = Graph.from_arrow(roads, "a", "b", weight="km")
    assert cflreach.solve(graph, "shortest", "x", "z") == 3
    closed = {"vertex_data": polars.DataFrame({"id": ["y"], "state": ["closed"]})}
    assert cflreach.solve(graph, "shortest", "x", "z", avoid_where="state=closed", **closed) == 9


def test_a_column_of_lists_is_refused_by_its_name():
    with pytest.raises(InputError, match="target"):
        Graph.from_arrow(polars.DataFrame({"source": [1], "target": [[2, 3]]}))


@pytest.mark.parametrize("null", [None, float("nan"), pandas.NA])
def test_a_null_is_no_vertex(null):
    with pytest.warns(InputWarning, match="no edge"):
        graph = Graph.from_edges([(1, null), (2, 1), (null, 3)])
    assert (sorted(graph.vertices), len(graph.edges)) == ([1, 2, 3], 1)


def test_the_columns_of_a_frame_are_taken_as_those_of_a_file():
    frame = pandas.DataFrame(
        {"source": [1, 2], "target": [2, 3], "label": ["call_1", "ret_1"], "cost": [2, 5]}
    )
    with warnings.catch_warnings(action="error"):
        graph = Graph.from_pandas(frame.reset_index())
        assert set(cflreach.query(graph, "S -> call_i ret_i")) == {(1, 3)}
        assert cflreach.solve(graph, "shortest", 1, 3) == 7


def test_a_mask_is_no_list_of_vertices():
    with pytest.raises(TypeError):
        cflreach.closure(Graph([(0, 1), (2, 3)]), sources=numpy.arange(4) == 2)


def test_coarse_probabilities_get_a_warning():
    graph = Graph.from_scipy(numpy.array([[0.1, 0.9], [0.7, 0.3]], numpy.float32))
    with pytest.warns(InputWarning, match="32 bits"):
        cflreach.solve(graph, "visits", 0, 1)


def test_datalog_gives_back_float_vertices():
    program = ".decl e(a: float, b: float)\nr(x, y) :- e(x, y)."
    assert set(cflreach.datalog(Graph([(1.0, 2.5, "e")]), program)["r"]) == {(1.0, 2.5)}
