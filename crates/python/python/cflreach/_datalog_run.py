"""A Datalog program that is run as Soufflé runs it."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeAlias, Unpack

from . import _job, _native
from ._errors import warn
from ._job import Limits

Field: TypeAlias = int | float | str


class Datalog:
    """A program in Soufflé's language with its facts, as the command `datalog` takes them.

    `program` is its text, or a `Path`. `facts` gives the tuples of some relations, and the other
    inputs are read from `fact_dir`.

    >>> rules = ".decl e, two(x: number, y: number) .output two two(x, z) :- e(x, y), e(y, z)."
    >>> Datalog(rules, {"e": [(1, 2), (2, 3)]}).solve()
    {'two': [(1, 3)]}
    """

    def __init__(
        self,
        program: str | os.PathLike[str],
        facts: Mapping[str, Iterable[Iterable[Field]]] | None = None,
        *,
        fact_dir: str | os.PathLike[str] = ".",
        include_dirs: Iterable[str | os.PathLike[str]] = (),
        macros: Iterable[str] = (),
        **limits: Unpack[Limits],
    ) -> None:
        job = _job.start(limits)
        if isinstance(program, str):
            named = ("<program>", program)
        else:
            named = (os.fspath(program), Path(program).read_text("utf-8", "replace"))
        folders = (os.fspath(fact_dir), [os.fspath(folder) for folder in include_dirs])
        given = [(name, [_texts(row) for row in rows]) for name, rows in (facts or {}).items()]
        macros = [macros] if isinstance(macros, str) else list(macros)
        self._run = _native.DatalogRun(job, named, folders, macros, given)
        warn(job.take_warnings())

    def solve(
        self, relations: str | Iterable[str] | None = None, **limits: Unpack[Limits]
    ) -> dict[str, list[tuple[Field, ...]]]:
        """The tuples of each `.output` and `.printsize`, or of each of `relations`."""
        if relations is None:
            relations = self._run.outputs
        names = list(dict.fromkeys([relations] if isinstance(relations, str) else relations))
        solved = self._run.solve(_job.start(limits), names)
        return {name: list(map(tuple, rows)) for name, rows in zip(names, solved, strict=True)}

    def why(self, relation: str, fields: Iterable[Field], **limits: Unpack[Limits]) -> str | None:
        """A derivation of a tuple down to the facts, a step a line. None if it does not hold."""
        return self._run.why(_job.start(limits), relation, _texts(fields))


def _texts(fields: Iterable[Field]) -> list[str]:
    return [fields] if isinstance(fields, str) else [str(field) for field in fields]
