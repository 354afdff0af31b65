"""Measures the Python package beside the command and networkx.

    cargo xtask bench python

The package and networkx must be installed. It takes about two minutes.
"""

import gc
import random
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import networkx
from solve_command import print_row

import cflreach

MILLION = 1_000_000
COUNTING = """
import sys, cflreach
print(len(cflreach.query(cflreach.Graph.read(sys.argv[1]), cflreach.Grammar.read(sys.argv[2]))))
"""


def best(runs: int, *contestants: Callable[[], int]) -> list[float]:
    """The least seconds of each. They take turns, and must all give the same number."""
    seconds, results = [float("inf")] * len(contestants), set()
    for _ in range(runs):
        for at, contestant in enumerate(contestants):
            began = time.perf_counter()
            results.add(contestant())
            seconds[at] = min(seconds[at], time.perf_counter() - began)
    if len(results) != 1:
        raise RuntimeError(f"the results differ: {results}")
    return seconds


def printed(*command: str | Path) -> int:
    return int(subprocess.check_output(command))


def compare(task: str, ours: float, peer: str, theirs: float) -> None:
    ratio = (
        f"{ours / theirs:.2f} of its time"
        if ours > theirs / 2
        else f"{theirs / ours:,.0f} times as fast"
    )
    print_row([task, f"{ours:.3f} s", peer, f"{theirs:.3f} s", ratio])


def aliases(binary: Path, corpus: Path) -> None:
    graph, grammar = corpus / "alias/perlbench.g", corpus / "grammars/alias.grammar"
    inside, process, command = best(
        9,
        lambda: len(cflreach.query(cflreach.Graph.read(graph), grammar)),
        lambda: printed(sys.executable, "-c", COUNTING, graph, grammar),
        lambda: printed(binary, "query", graph, grammar, "--count"),
    )
    compare("Read perlbench and count its alias pairs", inside, "The command", command)
    compare("The same, with the start of Python", process, "The command", command)


def converted_edges(graph: networkx.DiGraph) -> int:
    return len(cflreach.Graph.from_networkx(graph).edges)


def conversions() -> None:
    chance = random.Random(0)
    for kind in (networkx.DiGraph, networkx.MultiDiGraph):
        graph = kind()
        ends = (divmod(pair, 200_000) for pair in chance.sample(range(200_000**2), MILLION))
        graph.add_edges_from((u, v, {"label": chance.choice("abcd")}) for u, v in ends)
        [seconds] = best(3, partial(converted_edges, graph))
        print_row(
            [
                f"Convert a million random edges of a `{kind.__name__}`",
                f"{seconds:.3f} s",
                "",
                "",
                "",
            ]
        )
        del graph
        gc.collect()


def by_components(graph: networkx.DiGraph) -> int:
    """The closure's size, with one set for each strong component and none for each vertex."""
    dag = networkx.condensation(graph)
    reached: dict[int, set[object]] = {}
    for component in reversed(list(networkx.topological_sort(dag))):
        later = (reached[successor] for successor in dag[component])
        reached[component] = set(dag.nodes[component]["members"]).union(*later)
    return sum(
        len(dag.nodes[component]["members"]) * len(row) for component, row in reached.items()
    )


def closures(corpus: Path) -> None:
    graph = networkx.read_edgelist(
        corpus / "networks/cti.g", create_using=networkx.DiGraph, data=False
    )
    converted = cflreach.Graph.from_networkx(graph)

    def by_descendants() -> int:
        return sum(1 + len(networkx.descendants(graph, vertex)) for vertex in graph)

    alone, whole, sets = best(
        5,
        lambda: len(cflreach.closure(converted)),
        lambda: len(cflreach.closure(cflreach.Graph.from_networkx(graph))),
        lambda: by_components(graph),
    )
    _, searches, built = best(
        1,
        lambda: len(cflreach.closure(converted)),
        by_descendants,
        lambda: len(networkx.transitive_closure(graph, reflexive=True).edges),
    )
    compare("Closure of cti", alone, "networkx's `transitive_closure`", built)
    compare("Closure of cti", alone, "networkx's `descendants` of each vertex", searches)
    compare(
        "The same, with the conversion", whole, "networkx's `descendants` of each vertex", searches
    )
    compare("Closure of cti", alone, "Python's sets over networkx's `condensation`", sets)


def main() -> None:
    binary, corpus = map(Path, sys.argv[1:])
    print_row(["Task", "Package", "Beside", "Its time", "Ratio"])
    aliases(binary, corpus)
    conversions()
    closures(corpus)


if __name__ == "__main__":
    main()
