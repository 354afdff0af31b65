"""Several relations of a Datalog program, from one solve."""

import os
from collections.abc import Iterable
from typing import Literal, TypeAlias, Unpack

from . import _filed, _files, _grammar, _job, _native
from ._answer import Answer
from ._errors import InputError, warn
from ._grammar import GrammarLike
from ._graph import Graph, origin_of
from ._job import Limits
from ._vertices import Chosen, Ends, Names, Vertex, Vertices

Engine: TypeAlias = Literal["auto", "closure", "tiles", "classes", "search", "fastset", "naive"]


def datalog(
    facts: Graph | str | os.PathLike[str],
    program: GrammarLike,
    relations: str | Iterable[str] | None = None,
    *,
    sources: Chosen = None,
    targets: Chosen = None,
    distinct: bool = False,
    engine: Engine = "auto",
    **limits: Unpack[Limits],
) -> dict[str, Answer | frozenset[Vertex]]:
    """Each `.output` of a program, or each of `relations`. One with one argument is a frozenset.

    A relation that is neither that nor pairs is a frozenset of tuples.

    `facts` is a graph whose labels are the inputs, or a folder, whose tables need not be graphs.
    """
    job, grammar = _job.start(limits), _grammar.resolve(program)
    compiled = grammar._parsed
    if not isinstance(compiled, _native.Program):
        raise InputError("this is no Datalog program; `query` takes it")
    if relations is None:
        relations = grammar._start or compiled.outputs
    names = list(dict.fromkeys([relations] if isinstance(relations, str) else relations))
    values: Vertices
    if isinstance(facts, str | os.PathLike):
        files = _files.load_folder(facts, job, compiled.input_files)
        reader = _native.Reader(files, _files.printable(facts), _filed.DEFAULT_OPTIONS)
        loaded = reader.facts(job, compiled)
        values = Names(loaded)
        warn(job.take_warnings())
    else:
        loaded, values = origin_of(facts).facts(job, compiled)
    ends = Ends.of(values, sources, targets, distinct)
    return dict(
        zip(names, evaluate(job, compiled, loaded, values, names, ends, engine), strict=True)
    )


def evaluate(
    job: _native.Job,
    program: _native.Program,
    facts: _native.Facts,
    values: Vertices,
    relations: list[str],
    ends: Ends,
    engine: Engine,
) -> list[Answer | frozenset[Vertex]]:
    warn(
        f"`{name}` is given as pairs, without its index"
        for name in relations
        if program.is_given_as_pairs(name)
    )

    def answer(
        held: bytes | _native.Pairs | list[list[int | float | str]],
    ) -> Answer | frozenset[Vertex]:
        if isinstance(held, list):
            return frozenset(fields[0] if len(fields) == 1 else tuple(fields) for fields in held)
        return frozenset(values._each(held)) if isinstance(held, bytes) else Answer(held, values)

    answers = facts.solve(job, relations, ends, engine)
    warn(job.take_warnings())
    return [answer(held) for held in answers]
