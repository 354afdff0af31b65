"""Times `cflreach query --path` beside pyoxigraph, DuckDB and Kùzu.

    cargo xtask bench property-paths [-- --timeout SECONDS]

Each counts the pairs (u, v) with u ≠ v, in memory, on all cores that it can use. Reading and
loading are not timed. A query that takes under a second is run three times, and the best counts.
"""

import argparse
import multiprocessing
import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path

from solve_command import print_row

Edge = tuple[int, int, str]
Count = Callable[[], int]


@dataclass(frozen=True)
class Question:
    """The path `first/label+`, from every vertex or from the source of the first edge."""

    graph: str
    label: str
    first: str | None = None
    is_undirected: bool = False
    has_source: bool = False

    def path(self, prefix: str = "") -> str:
        label = prefix + self.label
        repeated = f"({label}|^{label})+" if self.is_undirected else f"{label}+"
        return f"{prefix}{self.first}/{repeated}" if self.first else repeated


QUESTIONS = [
    Question("networks/OL.cedge.g", "e"),
    Question("networks/wing.g", "e"),
    Question("networks/ego-Facebook.g", "e"),
    Question("networks/cti.g", "e"),
    Question("networks/luxembourg_osm.g", "e"),
    Question("networks/CA-HepTh.g", "e"),
    Question("networks/p2p-Gnutella31.g", "e", has_source=True),
    Question("networks/loc-Brightkite.g", "e", is_undirected=True, has_source=True),
    Question("rdf/by-label/enzyme", "subClassOf"),
    Question("rdf/by-label/enzyme", "broaderTransitive", first="replacedBy"),
    Question("rdf/by-label/pathways", "subClassOf"),
    Question("rdf/ontologies/schema.ttl", "subClassOf", first="domainIncludes"),
    Question("rdf/ontologies/pizza.ttl", "subClassOf", is_undirected=True),
]


def read_edges(path: Path) -> list[Edge]:
    """The vertices are numbered from 0, as they come."""
    if path.is_dir():
        files = sorted(path.glob("*.csv"))
        rows = [
            [*line.split(","), it.stem] for it in files for line in it.read_text().splitlines()[1:]
        ]
    elif path.suffix == ".ttl":
        import pyoxigraph as ox

        rows = [
            [str(it.subject), str(it.object), re.split("[#/]", it.predicate.value)[-1]]
            for it in ox.parse(path=path, base_iri="urn:base:")
        ]
    else:
        rows = [line.split() for line in path.read_text().splitlines()]
    ids: dict[str, int] = {}
    edges = [
        (ids.setdefault(row[0], len(ids)), ids.setdefault(row[1], len(ids)), row[2])
        for row in rows
        if len(row) == 3
    ]
    return list(dict.fromkeys(edges))


def write_label(folder: Path, edges: list[Edge], label: str) -> Path:
    path = folder / f"{label}.csv"
    path.write_text("".join(f"{u},{v}\n" for u, v, own in edges if own == label))
    return path


def load_oxigraph(question: Question, edges: list[Edge], _: Path) -> Count:
    import pyoxigraph as ox

    store = ox.Store()
    triples = "".join(f"<urn:{u}> <urn:{label}> <urn:{v}> .\n" for u, v, label in edges)
    store.load(triples, ox.RdfFormat.N_TRIPLES)
    source = "<urn:0>" if question.has_source else "?s"
    pattern = f"{source} {question.path(':')} ?o FILTER(!sameTerm({source}, ?o))"
    # A path that ends in `+` alone has no duplicates.
    pattern = f"SELECT DISTINCT * {{ {pattern} }}" if question.first else pattern

    def count() -> int:
        solutions = store.query(f"PREFIX : <urn:> SELECT (COUNT(*) AS ?n) {{ {pattern} }}")
        assert isinstance(solutions, ox.QuerySolutions)
        return int(next(solutions)[0].value)

    return count


def load_duckdb(question: Question, edges: list[Edge], folder: Path) -> Count:
    import duckdb

    database = duckdb.connect()
    database.execute("SET enable_progress_bar = false")
    for table, label in (("step", question.label), ("lead", question.first or question.label)):
        file = write_label(folder, edges, label)
        columns = "{'s': 'INTEGER', 't': 'INTEGER'}"
        database.execute(
            f"CREATE TABLE {table} AS FROM read_csv('{file}', header=false, columns={columns})"
        )
    if question.is_undirected:
        database.execute("INSERT INTO step SELECT t, s FROM step")
    seed = (
        "SELECT lead.s, step.t FROM lead JOIN step ON lead.t = step.s"
        if question.first
        else "FROM step"
    )
    query = f"""
        WITH RECURSIVE r(s, t) AS (
            {seed} {"WHERE s = 0" if question.has_source else ""}
            UNION SELECT r.s, step.t FROM r JOIN step ON r.t = step.s
        ) SELECT count(*) FROM r WHERE s <> t"""
    return lambda: int(database.execute(query).fetchall()[0][0])


def load_kuzu(question: Question, edges: list[Edge], folder: Path) -> Count:
    import kuzu

    database = kuzu.Connection(kuzu.Database(":memory:", buffer_pool_size=4 << 30))
    vertices = folder / "vertices.csv"
    vertices.write_text("".join(f"{at}\n" for at in range(1 + max(max(it[:2]) for it in edges))))
    database.execute("CREATE NODE TABLE V(id INT32 PRIMARY KEY)")
    database.execute(f"COPY V FROM '{vertices}' (header=false)")
    for label in {question.label, question.first or question.label}:
        database.execute(f"CREATE REL TABLE {label}(FROM V TO V)")
        database.execute(f"COPY {label} FROM '{write_label(folder, edges, label)}' (header=false)")
    database.execute("CALL var_length_extend_max_depth=10000")
    # SHORTEST is a search from each source. Without it, every walk is listed.
    walk = f"-[:{question.label}* SHORTEST 1..10000]-{'' if question.is_undirected else '>'}"
    lead = f"-[:{question.first}]->(:V)" if question.first else ""
    source = "(s:V {id: 0})" if question.has_source else "(s:V)"
    distinct = "WHERE s.id <> t.id WITH DISTINCT s.id AS u, t.id AS v" if question.first else ""
    query = f"MATCH {source}{lead}{walk}(t:V) {distinct} RETURN count(*)"

    def count() -> int:
        result = database.execute(query)
        assert isinstance(result, kuzu.QueryResult)
        return int(next(iter(result.get_next())))

    return count


Loader = Callable[[Question, list[Edge], Path], Count]
PEERS: dict[str, Loader] = {"pyoxigraph": load_oxigraph, "duckdb": load_duckdb, "kuzu": load_kuzu}


def serve(
    load: Loader, question: Question, edges: list[Edge], folder: Path, out: Connection
) -> None:
    count = load(question, edges, folder)
    out.send("loaded")
    while True:
        began = time.perf_counter()
        out.send((count(), time.perf_counter() - began))


def time_peer(
    load: Loader, question: Question, edges: list[Edge], timeout: float
) -> tuple[int, float] | None:
    """The count and the seconds. A peer has its own process, which is ended at the timeout."""
    runs: list[tuple[int, float]] = []
    with tempfile.TemporaryDirectory() as folder:
        context = multiprocessing.get_context("spawn")
        results, out = context.Pipe(duplex=False)
        process = context.Process(target=serve, args=(load, question, edges, Path(folder), out))
        process.start()
        out.close()
        try:
            results.recv()
            while len(runs) < 3 and all(run[1] < 1 for run in runs) and results.poll(timeout):
                runs.append(results.recv())
        finally:
            process.kill()
            process.join()
    return min(runs, default=None)


def time_cflreach(binary: Path, question: Question, edges: list[Edge]) -> tuple[int, float]:
    command = [
        str(binary),
        "query",
        "-",
        "--path",
        question.path(),
        "--distinct",
        "--count",
        "--stats",
    ]
    command += ["--from", "0"] if question.has_source else []
    text = "".join(f"{u} {v} {label}\n" for u, v, label in edges)
    runs = []
    for _ in range(3):
        done = subprocess.run(command, input=text, capture_output=True, text=True, check=True)
        stats = dict(line.split("\t") for line in done.stderr.splitlines())
        # The figure has four decimals, and is rounded up here.
        runs.append((int(done.stdout), float(stats["solve seconds"]) + 0.00005))
    return min(runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--timeout", type=float, default=5)
    options = parser.parse_args()
    times_of = [f"{name}, ms" for name in ["cflreach", *PEERS]]
    print_row(["Graph", "Path", "Pairs", *times_of, "Lead"])
    for question in QUESTIONS:
        edges = read_edges(options.corpus / question.graph)
        pairs, own = time_cflreach(options.binary, question, edges)
        cells, times = [], []
        for load in PEERS.values():
            run = time_peer(load, question, edges, options.timeout)
            doubt = f" (counts {run[0]:,})" if run and run[0] != pairs else ""
            cells.append(
                f"{1000 * run[1]:,.1f}{doubt}" if run else f"> {1000 * options.timeout:,.0f}"
            )
            times += [run[1]] if run else []
        lead = f"{min(times) / own:,.1f}×" if times else f"> {options.timeout / own:,.0f}×"
        asked = f"`{question.path()}`{' from one vertex' if question.has_source else ''}"
        row = [Path(question.graph).stem, asked, f"{pairs:,}", f"{1000 * own:,.2f}", *cells, lead]
        print_row(row)


if __name__ == "__main__":
    main()
