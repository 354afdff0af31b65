"""The command's tables of awkward files, asked in Python. Its cases.rs explains the keys."""

import argparse
import gzip
import shlex
import tomllib
import warnings
from pathlib import Path

import pytest

import cflreach

TABLES = Path(__file__).resolve().parents[2] / "cli/tests/cases"
READING = [
    "format",
    "separator",
    "columns",
    "quotes",
    "decimal",
    "attribute",
    "direction",
    "invisible",
    "vertex-names",
    "encoding",
]


def parser():
    made = argparse.ArgumentParser(allow_abbrev=False, argument_default=argparse.SUPPRESS)
    made.add_argument("words", nargs="*")
    for name in [*READING, "algebra", "path", "preset", "start"]:
        made.add_argument(f"--{name}")
    for name in ["header", "comments"]:
        made.add_argument(f"--{name}", type="yes".__eq__)
    for name in ["strict", "distinct", "count", "undirected"]:
        made.add_argument(f"--{name}", action="store_true")
    made.add_argument("--default-weight", type=float)
    made.add_argument("--from", action="append", dest="sources")
    made.add_argument("--to", action="append", dest="targets")
    made.add_argument("-e", dest="grammar")
    return made


def cases():
    for table in sorted(TABLES.glob("*.toml")):
        for case in tomllib.loads(table.read_text(encoding="utf-8"))["case"]:
            words = shlex.split(case["run"])
            if words[0] in ("query", "closure", "solve"):
                options, unknown = parser().parse_known_intermixed_args(words)
                if not unknown and words.count("--start") <= 1:
                    yield pytest.param(case, vars(options), id=case["name"])


def ask(options):
    command, file, *grammars = options.pop("words")
    names = [name.replace("-", "_") for name in READING]
    names += ["header", "comments", "default_weight", "undirected"]
    counts = options.pop("count", False)
    try:
        graph = cflreach.Graph.read(
            file, **{name: options.pop(name) for name in names if name in options}
        )
    except (FileNotFoundError, cflreach.InputError):
        # The facts of a program need not be a graph.
        if not (Path(file).is_dir() and grammars and grammars[0].endswith(".dl")):
            raise
        [rows] = cflreach.datalog(file, Path(*grammars), **options).values()
        if counts:
            return [(str(len(rows)),)]
        return [row if isinstance(row, tuple) else (row,) for row in rows]
    if command == "solve":
        values = cflreach.solve(graph, options["algebra"], *options["sources"])
        wanted = [
            it if it in values else min(cflreach.closure(graph, sources=it, targets=it))[0]
            for it in options.get("targets", values)
        ]
        return [(vertex, str(values[vertex]).removesuffix(".0")) for vertex in wanted]
    try:
        rows = getattr(cflreach, command)(graph, *map(Path, grammars), **options)
    except cflreach.InputError as error:
        if "one argument" not in str(error):
            raise
        program = options.pop("grammar", None) or Path(*grammars)
        members, *_ = cflreach.datalog(
            graph, program, options.pop("start", None), **options
        ).values()
        rows = [(member,) for member in members]
    return [(str(len(rows)),)] if counts else list(rows)


def as_printed(name):
    """The command quotes a name that could be misread."""
    return {name, '"' + name.replace('"', '""') + '"'}


@pytest.mark.parametrize(("case", "options"), list(cases()))
def test_python_answers_and_doubts_as_the_command_does(case, options, write, tmp_path, monkeypatch):
    for name, text in case["files"].items():
        data = text.encode(case.get("encoding", "utf-8"))
        write(
            name,
            gzip.compress(data) + bytes(case.get("padding", 0)) if name.endswith(".gz") else data,
        )
    monkeypatch.chdir(tmp_path)
    rows = None
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        try:
            rows = ask(dict(options))
        except cflreach.VertexNotFound as error:
            if "path" in options and "says" in case:
                return  # Where the command warns and goes on with the empty path, Python raises.
            said.append(error)
        except (ValueError, LookupError, OSError, cflreach.LimitError) as error:
            said.append(error)
    if said and "or_says" in case:
        return
    assert said or "says" not in case
    assert not (said and case.get("quiet"))
    assert rows is None or not case.get("refuses")
    if "prints" in case:
        assert rows is not None, said
        lines = case["prints"].splitlines()
        assert len(rows) == len(lines)
        for first, *rest in rows:
            tails = [f" {text}" for name in rest for text in as_printed(name)] or [""]
            assert any(head + tail in lines for head in as_printed(first) for tail in tails)
