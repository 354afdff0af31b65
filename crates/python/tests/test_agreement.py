"""Python and the command give the same answers."""

import json
import os
import random
import subprocess

import pytest
from conftest import ROOT

import cflreach
from cflreach import Grammar, Graph

RULES = ["S -> a_r S a | b", "S -> (^b | call_i S ret_i)*", "S -> ^call_i S? call_i | a_r"]


@pytest.fixture(scope="module")
def command():
    """Runs `$CFLREACH`, or else the command of this checkout. It gives the status and the JSON."""
    if not (binary := os.environ.get("CFLREACH")):
        subprocess.run(["cargo", "build", "--locked", "-p", "cflreach-cli"], cwd=ROOT, check=True)
        binary = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug" / "cflreach"

    def run(*arguments):
        done = subprocess.run([binary, *map(str, arguments), "--json"], capture_output=True)
        assert done.returncode in (0, 1), done.stderr
        return json.loads(done.stdout)

    return run


def pairs_of(printed):
    return set(map(tuple, printed["pairs"]))


def edges_of(printed):
    return [(it["from"], it["to"], it["label"], it["index"]) for it in printed["edges"]]


def random_edges(chance, grammar):
    """Their labels are the grammar's terminals, with indexes in both spellings."""
    edges = []
    for _ in range(24):
        label = chance.choice(grammar.terminals)
        stem, index = label.removesuffix("_i").removesuffix("_r"), chance.choice("12")
        spellings = [(stem, index), (f"{stem}_{index}",)] if label.endswith("_i") else [(stem,)]
        edges.append((*(f"v{chance.randrange(9)}" for _ in "uv"), *chance.choice(spellings)))
    return edges


@pytest.mark.filterwarnings("ignore::cflreach.InputWarning")
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("language", [*cflreach.presets(), *RULES])
def test_every_question_has_one_answer(command, write, language, seed):
    chance, is_preset = random.Random(f"{language} {seed}"), language not in RULES
    grammar = Grammar.preset(language) if is_preset else Grammar(language)
    edges = random_edges(chance, grammar)

    def saved(edges):
        return write("graph.g", "".join(" ".join(edge) + "\n" for edge in edges))

    file = saved(edges)
    graph, problem = Graph.read(file), [file, "--preset" if is_preset else "-e", language]
    everything = cflreach.query(graph, grammar)
    assert everything and set(everything) == pairs_of(command("query", *problem))

    ends, flags = {}, []
    for keyword, flag in [("sources", "--from"), ("targets", "--to")]:
        if chance.random() < 0.6:
            ends[keyword] = chance.sample(list(graph), 3)
            flags += [word for vertex in ends[keyword] for word in (flag, vertex)]
    some = cflreach.query(graph, grammar, **ends)
    assert set(some) == pairs_of(command("query", *problem, *flags))
    assert len(some) == command("query", *problem, *flags, "--count")["count"]
    sliced = [(*edge, edge.label_index) for edge in cflreach.slice(graph, grammar, **ends)]
    assert sliced == edges_of(command("slice", *problem, *flags))
    closure = command("closure", file, "--strict", *flags)
    assert set(cflreach.closure(graph, strict=True, **ends)) == pairs_of(closure)

    for source, target in [chance.choice(list(everything)), chance.sample(list(graph), 2)]:
        printed = command("path", *problem, "--from", source, "--to", target, "--shortest")
        assert (printed is not None) == ((source, target) in everything)
        if printed:
            path = cflreach.path(graph, grammar, source, target, shortest=True)
            assert [(*edge, edge.label_index) for edge in path] == edges_of(printed)
            assert [edges[row][:3] for row in path.originals()] == list(path)

    saved(edges[:-4])
    solution = cflreach.Solution(Graph.read(file), grammar)
    for edge in edges[-4:]:
        solution.add_edge(*edge)
    assert set(solution) == set(everything)
    assert not solution.add_edge(*edges[0][:2], "unused") and solution.remove_edge(*edges[0])
    kept = [(*edge, edge.label_index or "") for edge in solution.to_graph().edges]
    assert len(kept) <= len(edges)
    saved(kept)
    assert set(solution) == pairs_of(command("query", *problem))


@pytest.mark.parametrize("sides", [["--from"], ["--to"], ["--from", "--to"]])
@pytest.mark.parametrize("omitted", [[], ["--strict"], ["--distinct"]])
def test_a_closure_with_many_ends_is_part_of_the_whole(command, write, sides, omitted):
    chance = random.Random(1)
    file = write("g.txt", "".join(f"{n} {chance.randrange(700)}\n" for n in range(700)))
    graph = Graph.read(file)
    chosen = chance.sample(list(graph), 600)
    names, kept = write("ends.txt", "\n".join(chosen)), set(chosen)
    flags = [*omitted, *(word for side in sides for word in (f"{side}-file", names))]
    whole = command("closure", file, *omitted)["pairs"]
    expected = [it for it in whole if all(it[side == "--to"] in kept for side in sides)]
    if "--to" in sides:
        expected.sort(key=lambda pair: list(map(graph.vertices.index, pair)))
    assert command("closure", file, *flags)["pairs"] == expected
    assert command("closure", file, *flags, "--count")["count"] == len(expected)
    keywords = {"sources" if side == "--from" else "targets": chosen for side in sides}
    keywords |= {flag[2:]: True for flag in omitted}
    assert set(cflreach.closure(graph, **keywords)) == set(map(tuple, expected))


def test_the_empty_path_joins_a_term_that_the_graph_lacks(command, write):
    file = write("zoo.ttl", "@prefix : <urn:zoo:> . :rex :likes :tom .")
    with pytest.warns(cflreach.InputWarning, match="only the empty path"):
        answer = cflreach.query(Graph.read(file), path=":likes*", sources=":ghost")
    printed = command("query", file, "--path", ":likes*", "--from", ":ghost")
    assert len(answer) == 1 and set(answer) == pairs_of(printed)
