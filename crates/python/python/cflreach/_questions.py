"""The questions about one language, or none."""

from collections.abc import Hashable
from typing import Unpack, cast

from . import _grammar, _job, _native
from ._answer import Answer
from ._datalog import Engine, evaluate
from ._edges import Slice, Witness
from ._errors import InputError, NoPath, warn
from ._filed import Filed
from ._grammar import Grammar, GrammarLike
from ._graph import Graph, origin_of
from ._job import Limits
from ._vertices import Chosen, Ends, Vertex, Vertices

_ANY_PATH = "!()*"


def prepare(
    job: _native.Job, graph: Graph, grammar: Grammar
) -> tuple[_native.Graph, _native.Grammar, Vertices]:
    """The graph and the grammar, as each reads for the other."""
    form, vertices = origin_of(graph).labelled(job, grammar._rules)
    fitted = grammar._rules.fitted(job, form)
    warn(job.take_warnings())
    return form, fitted, vertices


def query(
    graph: Graph,
    grammar: GrammarLike | None = None,
    *,
    path: str | None = None,
    preset: str | None = None,
    start: str | None = None,
    sources: Chosen = None,
    targets: Chosen = None,
    distinct: bool = False,
    engine: Engine = "auto",
    **limits: Unpack[Limits],
) -> Answer:
    """The pairs of vertices joined by a path whose labels spell a word of a grammar.

    `grammar` is a Grammar, its text, or the `pathlib.Path` of its file, and may be Datalog. In its
    place `path` is a property path of SPARQL, or `preset` a name from `presets`. `sources` and
    `targets` are each one vertex or several, and only the work that they need is done. `distinct`
    leaves out the pairs (v, v).
    """
    job, rules = (
        _job.start(limits),
        _grammar.resolve(grammar, path=path, preset=preset, start=start),
    )
    if isinstance(program := rules._parsed, _native.Program):
        if program.arity(rules.start) == 1:
            raise InputError(f"`{rules.start}` has one argument and no pairs; `datalog` gives it")
        if rules._start is None and len(program.outputs) > 1:
            warn([f"this is `{rules.start}`, the first of several outputs; `datalog` gives all"])
        facts, values = origin_of(graph).facts(job, program)
        ends = Ends.of(values, sources, targets, distinct)
        return cast(Answer, evaluate(job, program, facts, values, [rules.start], ends, engine)[0])
    form, fitted, vertices = prepare(job, graph, rules)
    if fitted.is_path and isinstance(origin := origin_of(graph), Filed):
        sources, targets = vertices._listed(sources), vertices._listed(targets)
        names = [it for it in (sources or []) + (targets or []) if isinstance(it, str)]
        absent = [name for name in names if name not in vertices and name.isprintable()]
        form, vertices = origin.with_terms(job, fitted, form, absent) or (form, vertices)
    ends = Ends.of(vertices, sources, targets, distinct)
    return Answer(_native.query(job, form, fitted, ends, engine), vertices)


def path(
    graph: Graph,
    grammar: GrammarLike | None,
    source: Hashable,
    target: Hashable,
    *,
    start: str | None = None,
    shortest: bool = False,
    **limits: Unpack[Limits],
) -> Witness:
    """A path from `source` to `target` that the grammar accepts, or with `shortest` a shortest.

    If the grammar is None, any path will do. It raises NoPath if there is none.
    """
    job = _job.start(limits)
    rules = _grammar.resolve(grammar, path=_ANY_PATH if grammar is None else None, start=start)
    form, fitted, vertices = prepare(job, graph, rules)
    pair = vertices._id(source), vertices._id(target)
    edges = _native.path(job, form, fitted, pair, bool(shortest))
    if edges is None:
        raise NoPath(f"no path from {source!r} to {target!r} matches")
    return Witness(edges, vertices, pair, origin_of(graph).original)


def slice(
    graph: Graph,
    grammar: GrammarLike | None = None,
    *,
    path: str | None = None,
    preset: str | None = None,
    start: str | None = None,
    sources: Chosen = None,
    targets: Chosen = None,
    **limits: Unpack[Limits],
) -> Slice:
    """The edges that lie on some path of the same `query`. No pair is listed on the way."""
    job, rules = (
        _job.start(limits),
        _grammar.resolve(grammar, path=path, preset=preset, start=start),
    )
    form, fitted, vertices = prepare(job, graph, rules)
    ends = Ends.of(vertices, sources, targets, False)
    edges = _native.slice(job, form, fitted, ends)
    return Slice(edges, vertices, ends, origin_of(graph).original)


def closure(
    graph: Graph,
    *,
    strict: bool = False,
    sources: Chosen = None,
    targets: Chosen = None,
    distinct: bool = False,
    **limits: Unpack[Limits],
) -> Answer:
    """The pairs joined by any path, or with `strict` by one of at least one edge."""
    job = _job.start(limits)
    form, vertices = origin_of(graph).unlabelled(job)
    ends = Ends.of(vertices, sources, targets, distinct)
    return Answer(_native.closure(job, form, ends, bool(strict)), vertices)


def components(graph: Graph, **limits: Unpack[Limits]) -> dict[Vertex, int]:
    """The number of each vertex's strong component, from 0. No edge leads to a lower number."""
    job = _job.start(limits)
    form, vertices = origin_of(graph).unlabelled(job)
    return dict(zip(vertices, _native.components(job, form), strict=True))


def reduction(graph: Graph, **limits: Unpack[Limits]) -> list[tuple[Vertex, Vertex]]:
    """The transitive reduction: as few edges as give the same closure. Cycles are allowed."""
    job = _job.start(limits)
    form, vertices = origin_of(graph).unlabelled(job)
    sources, targets = map(vertices._each, _native.reduction(job, form))
    return list(zip(sources, targets, strict=True))
