"""Paths for many pairs, reports of them, and saved files."""

import operator
import os
from collections.abc import Iterator
from contextlib import suppress
from typing import Unpack

from . import _choices, _files, _job, _native
from ._choices import Choices, Subject
from ._edges import Witness
from ._errors import warn
from ._grammar import GrammarLike
from ._graph import Graph, GraphLike, origin_of
from ._questions import ANY_PATH, given_or_saved, prepare
from ._vertices import Chosen

_LARGEST_BLOCK = 1 << 8


def _count(shortest: bool, first: int | None, all_shortest: bool) -> int | None:
    """How many paths of each pair are wanted, as the compiled part takes it."""
    if first is None:
        return 0 if all_shortest else 1 if shortest else None
    if all_shortest or operator.index(first) < 1:
        raise ValueError("first must be at least 1, and does not go with all_shortest")
    return first


def paths(
    graph: GraphLike,
    grammar: GrammarLike | None = None,
    *,
    path: str | None = None,
    preset: str | None = None,
    start: str | None = None,
    sources: Chosen = None,
    targets: Chosen = None,
    distinct: bool = False,
    shortest: bool = False,
    first: int | None = None,
    all_shortest: bool = False,
    **choices: Unpack[Choices],
) -> Iterator[Witness]:
    """A path for each pair of the same `query`, from one solve. They are found as they are read.

    With `first` each pair gets that many of its shortest paths, in order, and with `all_shortest`
    all that have the fewest edges. Without a grammar any path will do.
    """
    job, origin = _choices.start(choices), origin_of(graph)
    rules = given_or_saved(job, origin, grammar, path, preset, start, ANY_PATH)
    subject, fitted = prepare(job, origin, rules, choices)
    ends, count = subject.ends(sources, targets, distinct), _count(shortest, first, all_shortest)
    cursor = _native.PathCursor(job, subject.graph, fitted, ends, count)

    def each() -> Iterator[Witness]:
        size = 1
        while block := cursor.take(job, size):
            yield from (Witness(it, subject.vertices, pair, origin.original) for pair, it in block)
            size = min(2 * size, _LARGEST_BLOCK)

    return each()


def sarif(
    graph: GraphLike,
    grammar: GrammarLike | None = None,
    *,
    path: str | None = None,
    preset: str | None = None,
    start: str | None = None,
    sources: Chosen = None,
    targets: Chosen = None,
    distinct: bool = False,
    shortest: bool = False,
    first: int | None = None,
    all_shortest: bool = False,
    **choices: Unpack[Choices],
) -> str:
    """The same `paths` as a report in SARIF 2.1.0, within the limits of GitHub.

    Its code flows go through the columns `file`, `line` and `function` of the vertices' data.
    """
    job, origin = _choices.start(choices), origin_of(graph)
    rules = given_or_saved(job, origin, grammar, path, preset, start, ANY_PATH)
    subject, fitted = prepare(job, origin, rules, choices)
    ends, count = subject.ends(sources, targets, distinct), _count(shortest, first, all_shortest)
    is_preset = rules._source["kind"] == "preset"
    rule = rules._source["file"][1].decode() if is_preset else fitted.start
    report = _native.sarif(job, subject.named, subject.data, (fitted, rule), ends, count)
    warn(job.take_warnings())
    return report


def save(
    graph: GraphLike,
    grammar: GrammarLike | None = None,
    *,
    output: str | os.PathLike[str],
    path: str | None = None,
    preset: str | None = None,
    start: str | None = None,
    vertex_data: object = None,
    **limits: Unpack[_job.Limits],
) -> None:
    """Saves the graph with its data, and any grammar with its answer, as the command does.

    The file `output` appears whole or not at all. Each vertex is saved as its `str`.
    """
    job, origin = _job.start(limits), origin_of(graph)
    rules = given_or_saved(job, origin, grammar, path, preset, start, ANY_PATH)
    has_answer = [grammar, path, preset].count(None) < 3 or origin.saved_grammar(job) is not None
    form, vertices = origin.for_saving(job, rules._rules)
    fitted, source = rules._rules.fitted(job, form), rules._source
    warn(job.take_warnings())
    written = (fitted, source["file"], source["encoding"], source["kind"], rules._start)
    subject = Subject(job, origin, form, vertices, {"vertex_data": vertex_data})
    place = os.path.realpath(output)
    draft = f"{place}.{os.urandom(6).hex()}.tmp"
    open(draft, "xb").close()
    try:
        _native.save(job, subject.named, subject.data, written if has_answer else None, draft)
        os.replace(draft, place)
    finally:
        with suppress(FileNotFoundError):
            os.remove(draft)


def load(
    file: _files.Readable, *, vertex_type: type | None = None, **limits: Unpack[_job.Limits]
) -> Graph:
    """The graph of a saved file. It needs no grammar, and `query` then solves nothing."""
    return Graph.read(file, format="saved", vertex_type=vertex_type, **limits)
