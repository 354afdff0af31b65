import io
import math
import os
import random
import shutil
from itertools import pairwise, product
from pathlib import Path

import networkx
import numpy
import pytest
import scipy.sparse
import scipy.sparse.csgraph

import cflreach
from cflreach import Grammar, Graph, InputError, InputWarning, NoPath

NESTED = "S -> a S? b"


def nested_pairs(edges):
    """The least fixed point of NESTED, naively."""
    opening, closing = ([(u, v) for u, v, label in edges if label == kind] for kind in "ab")
    pairs = set()
    while True:
        joined = product(opening, closing)
        found = {(u, v) for (u, x), (y, v) in joined if x == y or (x, y) in pairs}
        if found == pairs:
            return pairs
        pairs = found


@pytest.mark.parametrize("engine", ["auto", "closure", "tiles", "fastset", "naive"])
def test_a_query_finds_the_fixed_point(random_graph, engine):
    graph, expected = (
        Graph.from_networkx(random_graph),
        nested_pairs(random_graph.edges(data="label")),
    )
    assert set(cflreach.query(graph, NESTED, engine=engine)) == expected
    sources, targets = graph.vertices[::2], graph.vertices[1:]
    some = cflreach.query(
        graph, NESTED, sources=iter(sources), targets=targets, distinct=True, engine=engine
    )
    assert set(some) == {(u, v) for u, v in expected if u in sources and v in targets and u != v}
    for vertex in graph.vertices:
        one = cflreach.query(graph, NESTED, sources=vertex, engine=engine)
        assert set(one) == {pair for pair in expected if pair[0] == vertex}


def test_witnesses_are_paths_of_the_grammar_within_the_slice(random_graph):
    graph, edges = Graph.from_networkx(random_graph), set(random_graph.edges(data="label"))
    expected, whole = nested_pairs(edges), cflreach.slice(graph, NESTED)
    for source, target in product(random_graph, repeat=2):
        if (source, target) not in expected:
            with pytest.raises(NoPath):
                cflreach.path(graph, NESTED, source, target)
            continue
        witness = cflreach.path(graph, NESTED, source, target, shortest=True)
        half, stops = len(witness) // 2, list(witness.vertices())
        assert [label for _, _, label in witness] == ["a"] * half + ["b"] * half
        assert [edge[:2] for edge in witness] == list(pairwise(stops))
        assert (stops[0], stops[-1]) == (source, target)
        assert all(edge in edges and edge in whole for edge in witness)


def test_a_slice_has_the_edges_between_its_ends(random_graph):
    source, *_, target = random_graph
    after = networkx.descendants(random_graph, source) | {source}
    before = networkx.ancestors(random_graph, target) | {target}
    expected = {
        edge for edge in random_graph.edges(data="label") if edge[0] in after and edge[1] in before
    }
    found = cflreach.slice(
        Graph.from_networkx(random_graph), "S -> (a | b)*", sources=source, targets=target
    )
    assert set(found) == set(found.to_networkx().edges(data="label")) == expected
    assert len(found) == len(found.to_pandas()) == len(expected)


def test_a_witness_may_be_empty_backwards_or_too_long_to_list():
    graph = Graph([(0, 1, "a"), (2, 1, "b"), (3, 3, "c")])
    empty = cflreach.path(graph, "S -> a*", 0, 0)
    assert empty and list(empty) == [] and list(empty.vertices()) == [0]
    bent = cflreach.path(graph, "S -> a ^b", 0, 2)
    assert [(edge, edge.backwards) for edge in bent] == [((0, 1, "a"), False), ((2, 1, "b"), True)]
    assert list(bent.vertices()) == [0, 1, 2]
    doubling = "".join(f"D{n} -> D{n + 1} D{n + 1}; " for n in range(50)) + "D50 -> c"
    long = cflreach.path(graph, doubling, 3, 3)
    assert len(long) == 2**50 and next(iter(long)) == (3, 3, "c") and (0, 1, "a") not in long
    assert len(repr(long)) < 100 and long.to_dot().count("->") == 1


def test_closure_and_reduction_agree_with_networkx(random_graph):
    graph, plain = Graph.from_networkx(random_graph), networkx.DiGraph(random_graph)
    for keywords, reflexive in [({}, True), ({"strict": True}, False)]:
        expected = networkx.transitive_closure(plain, reflexive=reflexive).edges
        assert set(cflreach.closure(graph, **keywords)) == set(expected)
    dag = networkx.condensation(plain)
    assert set(cflreach.reduction(Graph.from_networkx(dag))) == set(
        networkx.transitive_reduction(dag).edges
    )


def test_an_intersection_bounds_the_pairs_of_one_path():
    # From 0 to 3 each grammar has a path of its own. To 5 they have one in common.
    graph = Graph([(0, 1, "a"), (1, 3, "b"), (0, 2, "b"), (2, 3, "a"), (1, 5, "a")])
    bounds = cflreach.intersect(graph, "S -> a (a | b)", Grammar("S -> (a | b) a"), effort="full")
    assert list(bounds) == [(0, 5, "yes")] and bounds.is_exact and bounds.verdict(0, 3) == "no"
    assert list(bounds.path(0, 5)) == [(0, 1, "a"), (1, 5, "a")]
    with pytest.raises(NoPath):
        bounds.path(0, 3)
    fields = Graph.read("examples/fields.g")
    found = cflreach.intersect(
        fields, brackets=["call:return", "put:get"], sources="public", distinct=True
    )
    assert found.certain == {("public", "log")}
    with pytest.warns(InputWarning, match="brackets: retrun"):
        cflreach.intersect(fields, brackets=[("call", "retrun")])


def test_algebras_agree_with_networkx(random_graph):
    graph, source = Graph.from_networkx(random_graph), next(iter(random_graph))
    dominators = networkx.immediate_dominators(random_graph, source) | {source: source}
    assert cflreach.solve(graph, "dominators", source) == dominators
    place = graph.vertices.index
    dag = networkx.MultiDiGraph(
        e for e in random_graph.edges(data=True) if place(e[0]) < place(e[1])
    )
    dag.add_node(source)
    graph = Graph.from_networkx(dag)
    for target in networkx.descendants(dag, source):
        paths = networkx.all_simple_edge_paths(dag, source, target)
        weights = [[dag.edges[edge]["weight"] for edge in path] for path in paths]
        assert cflreach.solve(graph, "count", source, target) == len(weights)
        assert cflreach.solve(graph, "longest", source, target) == max(map(sum, weights))
        assert cflreach.solve(graph, "widest", source, target) == max(map(min, weights))


@pytest.mark.parametrize("method", ["auto", "eliminate", "components", "dominators"])
def test_algebras_agree_with_scipy(method):
    matrix = scipy.sparse.random_array((40, 40), density=0.1, rng=5).tocsr() / 8
    graph = Graph.from_scipy(matrix)

    def values(algebra, unreached):
        found = cflreach.solve(graph, algebra, 0, method=method)
        assert len(found) > 20
        return [found.get(vertex, unreached) for vertex in range(40)]

    assert values("shortest", math.inf) == pytest.approx(
        scipy.sparse.csgraph.dijkstra(matrix, indices=0)
    )
    row = numpy.linalg.inv(numpy.eye(40) - matrix.toarray())[0]
    assert values("visits", 0) == pytest.approx(row) and values("linear", 0) == pytest.approx(row)
    matrix.data = -numpy.log(matrix.data)
    assert values("reliable", 0) == pytest.approx(
        numpy.exp(-scipy.sparse.csgraph.dijkstra(matrix, indices=0))
    )


def test_values_have_the_types_of_python():
    doubled = Graph([(n, n + 1) for n in range(200)] * 2 + [(200, "x"), ("x", "x")])
    counts = cflreach.solve(doubled, "count", 0)
    assert (counts[200], counts["x"]) == (2**200, math.inf)
    assert cflreach.solve(Graph([(1, "1", "a"), ("1", 2, "b")]), "regex", 1, 2) == "a b"
    assert cflreach.solve(Graph([("\udc80", 1)]), "count", "\udc80", 1) == 1
    with pytest.warns(InputWarning, match="negative cycle"):
        assert cflreach.solve(Graph([(0, 1, 1), (1, 0, -2)]), "shortest", 0, 1) == -math.inf
    with pytest.warns(InputWarning, match="look like numbers"):
        assert cflreach.solve(Graph([(0, 1, "2.5")]), "shortest", 0, 1) == 1
    with pytest.raises(NoPath):
        cflreach.solve(doubled, "shortest", 1, 0)
    for algebra, weight in [("reliable", 2), ("shortest", math.nan), ("linear", math.inf)]:
        with pytest.raises(InputError, match="the edge 0 -> 1"):
            cflreach.solve(Graph([(0, 1, weight)]), algebra, 0)


def test_pushdown_lists_decides_and_traces():
    machine = "examples/recursion.rsm"
    assert cflreach.pushdown(machine).reached == [("start",), ("done",), ("enter",), ("ok",)]
    assert cflreach.pushdown(machine, target="done", trace=True).trace[2] == ("enter", "first")
    assert not cflreach.pushdown(machine, "done", "start")
    assert cflreach.pushdown(Path("examples/calls.pds"), target=["r", "done"])
    assert cflreach.pushdown("examples/unwind.json").weight == 7
    with pytest.raises(cflreach.LimitError, match="max_steps"):
        cflreach.pushdown(machine, target="done", trace=True, max_steps=2)
    with pytest.raises(InputError, match="no node `nowhere`"):
        cflreach.pushdown(machine, "nowhere")
    with pytest.raises(InputError, match="<stream>:2"):
        cflreach.pushdown(io.StringIO('{"components":\n]'))


def test_a_solution_follows_its_changes(random_graph):
    chance, edges = random.Random(1), set(random_graph.edges(data="label"))
    solution = cflreach.Solution(Graph.from_networkx(random_graph), NESTED)
    first, first_pairs = solution.answer, nested_pairs(edges)
    for _ in range(25):
        before = nested_pairs(edges)
        if edges and chance.random() < 0.4:
            edge = chance.choice(sorted(edges, key=repr))
            edges.remove(edge)
            assert solution.remove_edge(*edge) and not solution.remove_edge(*edge)
        else:
            edge = (*chance.choices([*random_graph, "new", "newer"], k=2), chance.choice("ab"))
            edges.add(edge)
            gained = solution.add_edge(*edge)
            assert set(gained) == nested_pairs(edges) - before and all(
                pair in gained for pair in gained
            )
        assert set(solution) == nested_pairs(edges) and all(pair in solution for pair in solution)
    assert set(solution.to_graph().edges) == edges
    assert first == first_pairs and len(first.vertices) == len(random_graph)


def test_a_new_vertex_has_the_empty_path():
    solution = cflreach.Solution(Graph([(0, 1, "a")]), "S -> a*")
    assert list(solution.add_vertex("x")) == [("x", "x")] and not solution.add_vertex(0)


def test_a_grammar_is_a_text_a_file_or_a_preset(write):
    graph = Graph.read("examples/flow.g")
    expected = cflreach.query(graph, preset="value-flow")
    text = str(Grammar.preset("value-flow"))
    assert ("input", "query") in expected and "value-flow" in cflreach.presets()
    assert cflreach.query(graph, text) == cflreach.query(graph, write("flow", text)) == expected
    assert len(cflreach.query(graph, Grammar("S -> T T; T -> a"), start="T")) == 2
    with pytest.raises(InputError) as caught:
        Grammar.read(write("bad.grammar", "S -> a\nT -> (a\n"))
    assert caught.value.lineno == 2 and caught.value.filename.endswith("bad.grammar")
    with pytest.raises(InputError, match=r"Grammar\.read"):
        cflreach.query(graph, "examples/calls.grammar")
    with pytest.raises(cflreach.LimitError):
        Grammar("S -> " + "(" * 100_000 + "a" + ")" * 100_000)
    with pytest.raises(cflreach.VertexNotFound):
        cflreach.query(graph, text, sources=["input", "nowhere"])


def test_drawings_quote_names_and_tell_equal_ones_apart():
    graph = Graph([(1, "1", 'say "a"'), ("1", "\\", "b")])
    dot = cflreach.path(graph, "S -> 'say \"a\"' b", 1, "\\").to_dot()
    assert r'0 -> 1 [label="1: say \"a\""]' in dot and r'2 [label="\\"]' in dot


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_draws_witnesses_and_slices():
    graph = Graph([("left", "right", "a")])
    for drawn in [cflreach.path(graph, "S -> a", "left", "right"), cflreach.slice(graph, "S -> a")]:
        assert "<svg" in drawn._repr_svg_() and ">right<" in drawn._repr_svg_()


@pytest.mark.skipif(os.name != "posix", reason="the stand-in for Graphviz is a shell script")
def test_a_notebook_gets_a_drawing_only_if_it_can_be_made(write, tmp_path, monkeypatch):
    graph = Graph((n, n + 1, "a") for n in range(600))
    small, large = cflreach.path(graph, "S -> a*", 0, 2), cflreach.slice(graph, "S -> a*")
    echo = f"#!/bin/sh\nexec {shutil.which('cat')}\n"
    monkeypatch.setenv("PATH", str(tmp_path))
    assert small._repr_svg_() is None
    write("dot", echo).chmod(0o755)
    assert small._repr_svg_() == small.to_dot() and large._repr_svg_() is None


def test_steady_states_and_constants():
    chain = Graph([("s", "a", 0.5), ("s", "end", 0.5), ("a", "b", 1), ("b", "a", 1)])
    assert cflreach.solve(chain, "stationary", "s") == {"s": 0, "a": 0.25, "b": 0.25, "end": 0.5}
    assert cflreach.solve(chain, "stationary", target="end", constants={"s": 1, "a": 1}) == 0.25
    with pytest.raises(cflreach.InputError, match=r"depends on the start.*source="):
        cflreach.solve(chain, "stationary")
    matrix = Graph([(0, 0, 1), (1, 1, 1), (0, 1, 4), (1, 0, 1)])
    assert cflreach.solve(matrix, "linear", constants={0: 3, 1: 2}) == {0: -0.5, 1: -3}


def test_pairs_of_a_machine_and_components():
    file = "examples/recursion.rsm"
    pairs = cflreach.pushdown(file, pairs=True)
    for source in {source for source, _ in pairs}:
        reached = cflreach.pushdown(file, source).reached
        assert sorted(pairs.successors(source)) == sorted(node for (node,) in reached)
    same = cflreach.pushdown(file, pairs=True, same_context=True)
    assert ("start", "done") in same and ("start", "ok") in pairs - same
    assert cflreach.pushdown(file, "first:ok", "done", same_context=True)
    graph = Graph([("b", "c"), ("c", "b"), ("a", "b")])
    assert cflreach.components(graph) == {"a": 0, "b": 1, "c": 1}
