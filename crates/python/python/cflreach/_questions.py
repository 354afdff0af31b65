"""The questions about one language, or none."""

from collections.abc import Hashable, Iterable
from contextlib import suppress
from typing import Literal, Unpack, cast

from . import _choices, _grammar, _native
from ._answer import Answer
from ._choices import Choices, Subject
from ._datalog import Engine, evaluate
from ._edges import Slice, Witness
from ._errors import InputError, NoPath, warn
from ._filed import Filed
from ._grammar import Grammar, GrammarLike
from ._graph import GraphLike, origin_of
from ._table import Table
from ._vertices import Chosen, Vertex

ANY_PATH = "!()*"


def given_or_saved(
    job: _native.Job,
    origin: Table | Filed,
    grammar: GrammarLike | None,
    path: str | None,
    preset: str | None,
    start: str | None,
    default_path: str | None = None,
) -> Grammar:
    """The grammar of a question, or else that of a saved graph."""
    if grammar is None and path is None and preset is None:
        grammar = origin.saved_grammar(job)
        path = default_path if grammar is None else None
    return _grammar.resolve(grammar, path=path, preset=preset, start=start)


def prepare(
    job: _native.Job,
    origin: Table | Filed,
    grammar: Grammar,
    choices: Choices,
    algebra: str | None = None,
) -> tuple[Subject, _native.Grammar]:
    """The graph and the grammar, as each reads for the other, with the weights of `algebra`."""
    if algebra is not None and _native.values_needed(algebra) == "weights":
        form, vertices = origin.weighted(job, grammar._rules, algebra)
    else:
        form, vertices = origin.labelled(job, grammar._rules)
    fitted = grammar._rules.fitted(job, form)
    warn(job.take_warnings())
    return Subject(job, origin, form, vertices, choices), fitted


def _unlabelled(job: _native.Job, graph: GraphLike, choices: Choices) -> Subject:
    origin = origin_of(graph)
    return Subject(job, origin, *origin.unlabelled(job), choices)


def query(
    graph: GraphLike,
    grammar: GrammarLike | None = None,
    *,
    path: str | None = None,
    preset: str | None = None,
    start: str | None = None,
    sources: Chosen = None,
    targets: Chosen = None,
    distinct: bool = False,
    engine: Engine = "auto",
    show: str | Iterable[str] = (),
    **choices: Unpack[Choices],
) -> Answer:
    """The pairs of vertices joined by a path whose labels spell a word of a grammar.

    `grammar` is a Grammar, its text, or the `pathlib.Path` of its file, and may be Datalog. In its
    place `path` is a property path of SPARQL, or `preset` a name from `presets`. `sources` and
    `targets` are each one vertex or several, and only the work that they need is done. `distinct`
    leaves out the pairs (v, v). `show` names columns of the vertices' data for the answer's tables.
    A saved graph needs no grammar.
    """
    job, origin = _choices.start(choices), origin_of(graph)
    rules = given_or_saved(job, origin, grammar, path, preset, start)
    is_saved = [grammar, path, preset, start].count(None) == 4
    needs_paths = (
        is_saved or show or choices.keys() & {"avoid", "avoid_where", "from_where", "to_where"}
    )
    if isinstance(program := rules._parsed, _native.Program) and not needs_paths:
        if program.arity(rules.start) == 1:
            raise InputError(f"`{rules.start}` has one argument and no pairs; `datalog` gives it")
        if rules._start is None and len(program.outputs) > 1:
            warn([f"this is `{rules.start}`, the first of several outputs; `datalog` gives all"])
        facts, values = origin.facts(job, program)
        ends = Subject(job, origin, origin.graph, values, choices).ends(sources, targets, distinct)
        return cast(Answer, evaluate(job, program, facts, values, [rules.start], ends, engine)[0])
    subject, fitted = prepare(job, origin, rules, choices)
    if fitted.is_path and isinstance(origin, Filed):
        sources, targets = subject.vertices._listed(sources), subject.vertices._listed(targets)
        names = [it for it in (sources or []) + (targets or []) if isinstance(it, str)]
        absent = [name for name in names if name not in subject.vertices and name.isprintable()]
        if grown := origin.with_terms(job, fitted, subject.whole, absent):
            subject, is_saved = Subject(job, origin, *grown, choices), False
    ends, pairs = subject.ends(sources, targets, distinct), None
    if is_saved and isinstance(origin, Filed) and not subject.avoided:
        pairs = origin.saved_pairs(job, ends)
    pairs = pairs or _native.query(job, subject.graph, fitted, ends, engine)
    answer = Answer(pairs, subject.vertices)
    answer._shown = subject.shown(show)
    return answer


def path(
    graph: GraphLike,
    grammar: GrammarLike | None,
    source: Hashable,
    target: Hashable,
    *,
    start: str | None = None,
    shortest: bool = False,
    algebra: Literal["shortest", "hops", "longest", "widest", "reliable"] | None = None,
    **choices: Unpack[Choices],
) -> Witness:
    """A path from `source` to `target` that the grammar accepts, or with `shortest` a shortest.

    With `algebra` it is a best one by the weights, and has its `value`.
    If the grammar is None, any path will do. It raises NoPath if there is none, which says why.
    """
    job, origin = _choices.start(choices), origin_of(graph)
    if choices.keys() & {"from_where", "to_where"}:
        raise TypeError("`path` is for one pair; `paths` takes from_where and to_where")
    rules = given_or_saved(job, origin, grammar, None, None, start, ANY_PATH)
    if shortest and algebra is not None:
        raise TypeError("give either shortest, which counts edges, or an algebra")
    subject, fitted = prepare(job, origin, rules, choices, algebra)
    pair, edges = (subject.vertices._id(source), subject.vertices._id(target)), None
    is_open = not set(pair).intersection(subject.avoided)
    if is_open and algebra is None:
        edges = _native.path(job, subject.graph, fitted, pair, bool(shortest))
    elif (
        is_open
        and algebra
        and (best := _native.best_path(job, subject.named, fitted, pair, algebra))
    ):
        witness = Witness(best[0], subject.vertices, pair, origin.original)
        witness.value, witness._best_copies = best[1], frozenset(best[2])
        return witness
    if edges is None:
        avoided = (subject.avoided, subject.whole) if subject.avoided else None
        reason = ""
        with suppress(TimeoutError, MemoryError):
            reason = "; " + _native.why_no_path(job, subject.named, fitted, pair, avoided)
        raise NoPath(f"no path from {source!r} to {target!r} matches{reason}")
    return Witness(edges, subject.vertices, pair, origin.original)


def slice(
    graph: GraphLike,
    grammar: GrammarLike | None = None,
    *,
    path: str | None = None,
    preset: str | None = None,
    start: str | None = None,
    sources: Chosen = None,
    targets: Chosen = None,
    **choices: Unpack[Choices],
) -> Slice:
    """The edges that lie on some path of the same `query`. No pair is listed on the way."""
    job, origin = _choices.start(choices), origin_of(graph)
    rules = given_or_saved(job, origin, grammar, path, preset, start)
    subject, fitted = prepare(job, origin, rules, choices)
    # The empty path has no edges, so it need not be kept from the avoided vertices.
    ends = subject.ends(sources, targets, True)._replace(distinct=False)
    edges = _native.slice(job, subject.graph, fitted, ends)
    return Slice(edges, subject.vertices, ends, origin.original)


def closure(
    graph: GraphLike,
    *,
    strict: bool = False,
    sources: Chosen = None,
    targets: Chosen = None,
    distinct: bool = False,
    **choices: Unpack[Choices],
) -> Answer:
    """The pairs joined by any path, or with `strict` by one of at least one edge."""
    job = _choices.start(choices)
    subject = _unlabelled(job, graph, choices)
    form, vertices = subject.graph, subject.vertices
    ends = subject.ends(sources, targets, distinct)
    return Answer(_native.closure(job, form, ends, bool(strict)), vertices)


def components(graph: GraphLike, **choices: Unpack[Choices]) -> dict[Vertex, int]:
    """The number of each vertex's strong component, from 0. No edge leads to a lower number."""
    job = _choices.start(choices)
    subject = _unlabelled(job, graph, choices)
    form, vertices = subject.graph, subject.vertices
    return dict(zip(vertices, _native.components(job, form), strict=True))


def reduction(graph: GraphLike, **choices: Unpack[Choices]) -> list[tuple[Vertex, Vertex]]:
    """The transitive reduction: as few edges as give the same closure. Cycles are allowed."""
    job = _choices.start(choices)
    subject = _unlabelled(job, graph, choices)
    form, vertices = subject.graph, subject.vertices
    sources, targets = map(vertices._each, _native.reduction(job, form))
    return list(zip(sources, targets, strict=True))
