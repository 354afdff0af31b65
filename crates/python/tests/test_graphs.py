import gzip
import io
import subprocess
import sys
from collections import Counter

import networkx
import numpy
import pandas
import pytest
import scipy.sparse

import cflreach
from cflreach import Graph, InputError, InputWarning


def test_every_way_in_gives_the_same_graph(random_graph):
    expected = Counter(random_graph.edges(data="label"))
    source = next(iter(random_graph))
    lengths = networkx.single_source_dijkstra_path_length(random_graph, source)
    for graph in [
        Graph.from_networkx(random_graph),
        Graph.from_edges(random_graph.edges(data=True), vertices=random_graph),
        Graph.from_pandas(networkx.to_pandas_edgelist(random_graph), vertices=random_graph),
    ]:
        assert list(graph.vertices) == list(random_graph)
        assert Counter(graph.edges) == expected
        assert cflreach.solve(graph, "shortest", source) == lengths


@pytest.mark.parametrize("kind", [networkx.Graph, networkx.MultiGraph])
def test_an_undirected_edge_goes_both_ways_and_a_loop_is_one(kind):
    edges = [(0, 1, {"label": "a", "weight": 2}), (1, 1, {"label": "b", "weight": 3})]
    frame = networkx.to_pandas_edgelist(kind(edges))
    for graph in [
        Graph.from_networkx(kind(edges)),
        Graph.from_edges(edges, undirected=True),
        Graph.from_pandas(frame, undirected=True),
    ]:
        assert sorted(graph.edges) == [(0, 1, "a"), (1, 0, "a"), (1, 1, "b")]
        assert cflreach.solve(graph, "shortest", 1) == {0: 2, 1: 0}


def test_a_missing_weight_is_one():
    graph = networkx.path_graph(4, networkx.DiGraph)
    graph.edges[1, 2]["weight"] = 5
    assert cflreach.solve(Graph.from_networkx(graph), "shortest", 0) == {0: 0, 1: 1, 2: 6, 3: 7}
    assert cflreach.solve(Graph.from_networkx(graph, weight=None), "shortest", 0, 3) == 3


def test_views_of_networkx_graphs_convert(random_graph):
    for view in [random_graph.reverse(copy=False), random_graph.subgraph(list(random_graph)[1:])]:
        assert Counter(Graph.from_networkx(view).edges) == Counter(view.edges(data="label"))


def test_indexes_come_in_the_label_or_apart_from_it():
    rows = [(0, 1, "call", 7), (1, 2, "ret", 7), (1, 3, "ret", 8), (2, 4, "a", None)]
    frame = pandas.DataFrame(rows, columns=["u", "v", "kind", "site"])
    multi = networkx.MultiDiGraph((u, v, {"kind": kind, "site": site}) for u, v, kind, site in rows)
    for graph in [
        Graph(rows),
        Graph(Graph(rows).edges),
        Graph((u, v, f"{kind}_{site}" if site else kind) for u, v, kind, site in rows),
        Graph.from_pandas(frame, "u", "v", "kind", index="site"),
        Graph.from_networkx(multi, "kind", index="site"),
    ]:
        assert cflreach.query(graph, "S -> call_i ret_i a") == {(0, 4)}
        assert cflreach.query(graph, "S -> call_i ret_i") == {(0, 2)}


def test_matrices_keep_zeros_and_add_duplicates():
    matrix = scipy.sparse.coo_array(([0, 2, 3], ([0, 1, 1], [1, 2, 2])), shape=(4, 4))
    graph = Graph.from_scipy(matrix, vertices="wxyz")
    assert cflreach.solve(graph, "shortest", "w") == {"w": 0, "x": 0, "y": 5}
    assert len(graph) == 4 and matrix.nnz == 3
    both = Graph.from_scipy({"a": matrix.astype(bool), "b": matrix.T.todok()})
    assert cflreach.query(both, "S -> a b") == {(1, 1)}
    assert list(Graph.from_scipy(matrix.todok(), "e").edges)[-1] == (1, 2, "e")


@pytest.mark.parametrize("kind", [numpy.int8, numpy.float64, object])
@pytest.mark.parametrize("width", [2, 3, 4])
def test_an_array_is_its_list_of_edges(kind, width):
    array = numpy.random.default_rng(0).integers(1, 9, (30, width)).astype(kind)
    bulk, listed = Graph.from_edges(array), Graph.from_edges(array.tolist())
    assert Counter(bulk.edges) == Counter(listed.edges)
    if width < 4:
        assert cflreach.solve(bulk, "shortest", 1) == cflreach.solve(listed, "shortest", 1)


def test_empty_graphs_have_empty_answers():
    frame = pandas.DataFrame(columns=["source", "target"])
    for graph in [Graph(), Graph.from_networkx(networkx.DiGraph()), Graph.from_pandas(frame)]:
        answer = cflreach.query(graph, "S -> a*")
        assert not answer and not cflreach.closure(graph) and not cflreach.slice(graph, "S -> a")
        assert answer.to_numpy().shape == (0, 2) and answer.to_scipy().shape == (0, 0)


@pytest.mark.parametrize(
    ("make", "error", "says"),
    [
        (lambda: Graph([(1,)]), InputError, "edge 0"),
        (lambda: Graph([(1, 2), "ab"]), InputError, "edge 1"),
        (lambda: Graph([([], 2)]), TypeError, "unhashable"),
        (lambda: Graph([(1, 2, {"weight": "far"})]), InputError, "weight"),
        (lambda: Graph(networkx.path_graph(2)), TypeError, "from_networkx"),
        (lambda: Graph.from_networkx(networkx.path_graph(2), "kind"), KeyError, "kind"),
        (lambda: Graph.from_pandas(pandas.DataFrame({"w": [1]})), KeyError, "source"),
        (
            lambda: Graph.from_pandas(pandas.DataFrame({0: [1, 2], 1: [2, None]}), 0, 1),
            cflreach.InputWarning,
            "row 1",
        ),
        (lambda: Graph.from_scipy(scipy.sparse.eye_array(2, 3)), InputError, "square"),
        (
            lambda: Graph.from_scipy(scipy.sparse.eye_array(2), vertices="aa"),
            InputError,
            "distinct",
        ),
        (lambda: Graph.read("no such file"), FileNotFoundError, "no such file"),
        (lambda: Graph.read("examples/calls.g", format="json"), ValueError, "'csv'"),
        (lambda: Graph.read("examples/calls.g", encoding="morse"), LookupError, "morse"),
        (lambda: Graph.read("examples/calls.g", sep=","), TypeError, "sep"),
        (lambda: Graph.read("examples/calls.g", vertex_type=int), InputError, "`input`"),
        (lambda: Graph.read(io.StringIO("1 01\n"), vertex_type=int), InputError, "`1` and `01`"),
        (lambda: cflreach.closure(networkx.path_graph(2)), TypeError, "from_networkx"),
    ],
)
def test_bad_input_is_explained(make, error, says):
    with pytest.raises(error, match=says):
        make()


def test_files_are_paths_or_streams_in_any_encoding(write):
    text = "é b x\n"
    for graph in [
        Graph.read(write("g", text)),
        Graph.read(str(write("g.gz", gzip.compress(text.encode())))),
        Graph.read(write("latin", text.encode("latin-1")), encoding="latin-1"),
        Graph.read(io.StringIO(text)),
        Graph.read(io.BytesIO(text.encode("utf-16"))),
    ]:
        assert list(graph.edges) == [("é", "b", "x")]


@pytest.mark.parametrize("text", ["a b x\nb c x\nc\n", "a b\nb c\nc\n", "1 x 2\n2 x 3\n3\n"])
def test_an_error_has_its_file_and_line(write, text):
    path = write("broken.g", text)
    with pytest.raises(InputError, match=r"broken\.g:3") as caught:
        Graph.read(path)
    assert (caught.value.filename, caught.value.lineno) == (str(path), 3)


def test_a_warning_names_the_keyword_and_the_caller_once(write):
    path = write("g.txt", "parent child\na b\nb c\n")
    with pytest.warns(InputWarning, match="g.txt:1:.*`header=True`") as caught:
        graph = Graph.read(path)
    assert [warning.filename for warning in caught] == [__file__]
    assert len(cflreach.closure(graph, strict=True)) == 4
    assert len(cflreach.closure(Graph.read(path, header=True), strict=True)) == 3


def test_each_question_reads_the_file_as_it_needs(write):
    graph = Graph.read(write("people", "ann knows bo\nbo knows cy\n"))
    assert cflreach.query(graph, "S -> knows knows") == {("ann", "cy")}
    guided = Graph.read(write("people", "ann knows bo\n"), grammar="S -> knows")
    assert cflreach.closure(guided, strict=True) == {("ann", "bo")}

    zoo = Graph.read(write("zoo.ttl", "@prefix z: <urn:zoo:> . z:cat z:eats z:fish ."))
    assert len(cflreach.query(zoo, "S -> eats")) == len(cflreach.query(zoo, "S -> z:eats")) == 1

    path = write("roads", "1 2 2.5\n2 3 far\n")
    roads = Graph.read(path, vertex_type=int)
    path.unlink()
    assert cflreach.query(roads, "S -> far") == {(2, 3)}
    with pytest.raises(InputError, match="roads:2"):
        cflreach.solve(roads, "shortest", 1)


def test_a_number_is_told_from_its_name(write):
    with pytest.raises(cflreach.VertexNotFound, match="vertex_type=int"):
        cflreach.closure(Graph.read(write("g", "1 2\n")), sources=1)


def test_no_optional_library_is_imported():
    code = "import cflreach as c, sys; list(c.closure(c.Graph([(1, 2)]))); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "cflreach" in loaded and not {"networkx", "numpy", "pandas", "scipy"} & set(loaded)


def test_advice_is_in_keywords_and_quoted_text_stays_as_it_is(write):
    def shortest(weight):
        file = write("roads.csv", f"source,target,weight\na,b,1\nb,c,{weight}\n")
        cflreach.solve(Graph.read(file), "shortest", "a")

    with pytest.raises(cflreach.InputError, match="`default_weight=NUMBER`"):
        shortest("")
    with pytest.raises(cflreach.InputError, match="`--header yes` is not a number"):
        shortest("--header yes")
