"""Checks `cflreach query --path` against the W3C's tests, and against pyoxigraph on random paths.

    cargo xtask bench conformance -- [--w3c FOLDER] [--random COUNT]

FOLDER is sparql/sparql11/property-path of w3c/rdf-tests. It needs pyoxigraph.
"""

import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import pyoxigraph as ox

Row = tuple[str, ...]

MANIFEST = """
PREFIX mf: <http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#>
PREFIX qt: <http://www.w3.org/2001/sw/DataAccess/tests/test-query#>
SELECT ?query ?data ?result {
  ?test mf:action ?action; mf:result ?result. ?action qt:query ?query.
  OPTIONAL { ?action qt:data ?data }
} ORDER BY ?query ?data
"""
ONE_PATH = re.compile(r"[^{]*\{\s*(\S+)\s+(\S+)\s+(\S+)\s*\.?\s*\}[^{}]*")
PREFIX = re.compile(r"prefix\s+(\w*):\s*<([^>]*)>", re.IGNORECASE)


def pairs(binary: Path, graph: Path, path: str, ends: list[str]) -> set[Row]:
    command = [str(binary), "query", str(graph), "--path", path, "--json", *ends]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode > 1:
        sys.exit(f"{command}: {done.stderr}")
    return {tuple(pair) for pair in json.loads(done.stdout)["pairs"]}


def name(term: object) -> str:
    """A term as cflreach prints it."""
    return term.value if isinstance(term, ox.NamedNode) else str(term)


def select(store: ox.Store, query: str) -> list[ox.QuerySolution]:
    solutions = store.query(query)
    assert isinstance(solutions, ox.QuerySolutions)
    return list(solutions)


def w3c_test_holds(binary: Path, query: Path, data: Path, result: Path) -> bool | None:
    """None if the query is more than one path between two terms."""
    text = query.read_text()
    pattern = ONE_PATH.fullmatch(text)
    if not pattern:
        return None
    prefixes = dict(PREFIX.findall(text))
    first, path, last = pattern.groups()
    ends = []
    for option, term in (("--from", first), ("--to", last)):
        if not term.startswith("?"):
            prefix, local = term.split(":")
            ends += [option, f"<{prefixes[prefix]}{local}>"]
    prologue = "".join(f"PREFIX {prefix}: <{iri}> " for prefix, iri in prefixes.items())
    found = pairs(binary, data, prologue + path, ends)
    expected = ox.parse_query_results(result.read_bytes(), ox.QueryResultsFormat.XML)
    if isinstance(expected, ox.QueryBoolean):
        return bool(found) == bool(expected)
    places = [[first, last].index(str(variable)) for variable in expected.variables]
    rows = {tuple(name(row[at]) for at in range(len(places))) for row in expected}
    return rows == {tuple(pair[at] for at in places) for pair in found}


def check_w3c(binary: Path, folder: Path) -> int:
    store = ox.Store()
    store.load(path=folder / "manifest.ttl", base_iri="test:/")
    outcomes = []
    for row in select(store, MANIFEST):
        files = [
            folder / name(row[key]).removeprefix("test:/") for key in ("query", "data", "result")
        ]
        outcomes.append(w3c_test_holds(binary, *files) if row["data"] else None)
        if not outcomes[-1]:
            print("skipped" if outcomes[-1] is None else "FAILED", files[0].name)
    passed, failed = outcomes.count(True), outcomes.count(False)
    print(f"W3C: {passed} pass, {failed} fail, {outcomes.count(None)} are not one path")
    return failed


def random_path(rng: random.Random, depth: int) -> str:
    """It has no more parentheses than it happens to get, so precedence is checked too."""

    def predicate() -> str:
        return rng.choice([":p", ":q", "<urn:x:p>", ":a", "a", ":absent"])

    def step() -> str:
        members = [rng.choice(["", "^"]) + predicate() for _ in range(rng.randint(1, 3))]
        primaries = [predicate(), predicate(), f"!{members[0]}", f"!({'|'.join(members)})"]
        is_group = depth > 0 and rng.random() < 0.4
        primary = f"({random_path(rng, depth - 1)})" if is_group else rng.choice(primaries)
        return rng.choice(["", "", "^"]) + primary + rng.choice(["", "", "*", "+", "?"])

    return step() + "".join(rng.choice("//|") + step() for _ in range(rng.randint(0, 2)))


def check_random(binary: Path, count: int) -> int:
    rng, failed = random.Random(1), 0
    with tempfile.TemporaryDirectory() as folder:
        graph = Path(folder) / "graph.ttl"
        for _ in range(count):
            triples = [
                f":v{rng.randrange(7)} {rng.choice([':p', ':q', ':a', 'a'])} :v{rng.randrange(7)} ."
                for _ in range(9)
            ]
            graph.write_text("\n".join(["@prefix : <urn:x:> .", *triples]))
            store = ox.Store()
            store.load(path=graph)
            path, vertex = random_path(rng, 2), triples[0].split()[0]
            rows = select(store, f"PREFIX : <urn:x:> SELECT DISTINCT ?s ?o {{ ?s {path} ?o }}")
            expected = {(name(row["s"]), name(row["o"])) for row in rows}
            ends = rng.choice([[], [], ["--from", vertex], ["--to", vertex]])
            if ends:
                expected = {it for it in expected if it[ends[0] == "--to"] == f"urn:x{vertex}"}
            if pairs(binary, graph, path, ends) != expected:
                failed += 1
                print("FAILED", path, *ends, "on", *triples)
    print(f"pyoxigraph {ox.__version__}: {count - failed} random paths agree, {failed} do not")
    return failed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--w3c", type=Path)
    parser.add_argument("--random", type=int, default=2000)
    options = parser.parse_args()
    failed = check_w3c(options.binary, options.w3c) if options.w3c else 0
    sys.exit(failed + check_random(options.binary, options.random) > 0)


if __name__ == "__main__":
    main()
