"""Paths that are in several languages at once."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Literal, TypeAlias, Unpack

from . import _choices, _grammar, _job, _native
from ._answer import Answer
from ._choices import Choices, Subject
from ._edges import Original, Witness
from ._errors import NoPath, warn
from ._grammar import GrammarLike
from ._graph import GraphLike, origin_of
from ._job import Limits
from ._vertices import Chosen, Vertex

Verdict: TypeAlias = Literal["yes", "maybe", "no"]


class Bounds:
    """What is known of the pairs of an intersection, which is undecidable in general.

    `certain` has the pairs for which a path was found. `possible` has those too, and the ones that
    could not be ruled out. Iteration gives `(source, target, verdict)` for each possible pair.
    """

    def __init__(
        self,
        question: tuple[_native.Languages, _native.Graph, Original],
        certain: Answer,
        possible: Answer,
    ) -> None:
        self._question, self.certain, self.possible = question, certain, possible

    @property
    def is_exact(self) -> bool:
        """Whether every pair was decided."""
        return len(self.certain) == len(self.possible)

    def verdict(self, source: Hashable, target: Hashable) -> Verdict:
        """The verdict on one pair. It is "no" for one that was not asked about."""
        pair = self._ids(source, target)
        if self.certain._native.contains(*pair):
            return "yes"
        return "maybe" if self.possible._native.contains(*pair) else "no"

    def path(self, source: Hashable, target: Hashable, **limits: Unpack[Limits]) -> Witness:
        """Searches with full effort for a path of one pair. It raises NoPath if it finds none."""
        pair = self._ids(source, target)
        languages, form, original = self._question
        edges = languages.path(_job.start(limits), form, pair)
        if edges is None:
            raise NoPath(f"no path from {source!r} to {target!r} was found")
        return Witness(edges, self.possible.vertices, pair, original)

    def __len__(self) -> int:
        return len(self.possible)

    def __contains__(self, item: object) -> bool:
        raise TypeError("ask `in bounds.certain` or `in bounds.possible`")

    def __iter__(self) -> Iterator[tuple[Vertex, Vertex, Verdict]]:
        for pair in self.possible:
            yield (*pair, "yes" if pair in self.certain else "maybe")

    def __repr__(self) -> str:
        return f"<Bounds, {len(self.certain):,} yes, {len(self) - len(self.certain):,} maybe>"

    def _ids(self, source: Hashable, target: Hashable) -> tuple[int, int]:
        return self.possible.vertices._id(source), self.possible.vertices._id(target)


def intersect(
    graph: GraphLike,
    *grammars: GrammarLike | list[GrammarLike],
    brackets: Iterable[tuple[str, str] | str] = (),
    effort: Literal["quick", "full"] = "quick",
    sources: Chosen = None,
    targets: Chosen = None,
    distinct: bool = False,
    **choices: Unpack[Choices],
) -> Bounds:
    """The pairs joined by one path that every grammar accepts.

    For each `(open, close)` or `"open:close"` of `brackets`, the path must also be balanced in
    those labels, index by index, and may have any others.
    """
    job = _choices.start(choices)
    lists = (given if isinstance(given, list) else [given] for given in grammars)
    rules = [_grammar.resolve(grammar)._rules for given in lists for grammar in given]
    kinds = [_kind(kind) for kind in ([brackets] if isinstance(brackets, str) else brackets)]
    if not rules and not kinds:
        raise TypeError("give some grammars or brackets")
    languages, origin = _native.Languages(rules, kinds), origin_of(graph)
    form, vertices = origin.labelled(job, languages.terminals(), is_fitted=not kinds)
    languages = languages.fitted(job, form)
    warn(job.take_warnings())
    subject = Subject(job, origin, form, vertices, choices)
    form = subject.graph
    bounds = languages.solve(job, form, subject.ends(sources, targets, distinct), effort)
    return Bounds((languages, form, origin.original), *(Answer(it, vertices) for it in bounds))


def _kind(given: tuple[str, str] | str) -> tuple[str, str]:
    match given.split(":") if isinstance(given, str) else given:
        case (str() as opening, str() as closing):
            return opening, closing
    raise ValueError(f"a kind of brackets is two labels, such as ('call', 'return'), not {given!r}")
