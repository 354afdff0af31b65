"""The keywords that choose vertices by their data, and keep paths away from some."""

import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, Literal, TypeAlias, cast

from . import _files, _job, _native
from ._errors import warn
from ._filed import Filed
from ._job import Limits
from ._table import Table, cells_of, spell
from ._vertices import Chosen, Ends, Vertices, is_arrow, is_pandas

# "COLUMN=VALUE", or a mapping from columns to one value or several.
Where: TypeAlias = str | Mapping[str, Any] | None


class Avoiding(Limits, total=False):
    """Keywords of every question that follows paths, beside the limits.

    vertex_data: a file, a frame or an Arrow table whose first column names vertices, or a mapping
        from each vertex to a mapping of its values. It goes before the graph's own data.
    avoid, avoid_where: vertices that no path may touch, at its ends or between them. A condition
        is written `{"role": "check"}` or `"role=check"`.
    unknown: with "skip", a vertex that the graph lacks is a warning, and not an error.
    """

    vertex_data: Any
    avoid: Chosen
    avoid_where: Where
    unknown: Literal["error", "skip"]


class Choices(Avoiding, total=False):
    """Keywords of the questions about sets of sources and targets.

    from_where, to_where: adds the vertices with some value to the sources or the targets.
    """

    from_where: Where
    to_where: Where


_OWN = Choices.__optional_keys__ - Limits.__optional_keys__


def start(choices: Avoiding) -> _native.Job:
    if choices.get("unknown", "error") not in ("error", "skip"):
        raise ValueError(f"unknown is {choices['unknown']!r}, not 'error' or 'skip'")
    return _job.start(cast(Limits, {key: it for key, it in choices.items() if key not in _OWN}))


class Subject:
    """One form of a graph, as the keywords of a question have it."""

    def __init__(
        self,
        job: _native.Job,
        origin: Table | Filed,
        whole: _native.Graph,
        vertices: Vertices,
        choices: Avoiding,
    ) -> None:
        self._job, self._choices = job, cast(Choices, choices)
        self.origin, self.whole, self.vertices = origin, whole, vertices
        self.avoided = sorted(
            set(self._any_of(choices.get("avoid"), choices.get("avoid_where")) or ())
        )

    @cached_property
    def graph(self) -> _native.Graph:
        """Without the edges of the avoided vertices."""
        return self.whole.isolating(self.avoided) if self.avoided else self.whole

    @property
    def named(self) -> tuple[_native.Graph, list[str] | None]:
        return self.graph, self.origin.names()

    @cached_property
    def data(self) -> _native.Data:
        data, given = _native.Data(self.whole), self._choices.get("vertex_data")
        data = data.with_cells(self.origin.cells())
        if isinstance(given, Mapping):
            rows = ((self.vertices._find(vertex), row) for vertex, row in given.items())
            return data.with_cells(cells_of((at, row) for at, row in rows if at is not None))
        if given is None:
            return data
        table: _native.Table | _files.File
        if is_pandas(given):
            table = "<frame>.csv", given.to_csv(index=given.index.name is not None).encode()
        elif is_arrow(given):
            table = _native.Table(given)
        else:
            table, _ = _files.load(cast(os.PathLike[str], given), None, self._job)
        data = data.with_table(self._job, self.whole, self.origin.names(), table)
        warn(self._job.take_warnings())
        return data

    def ends(self, sources: Chosen, targets: Chosen, distinct: bool) -> Ends:
        ends = Ends(
            self._any_of(sources, self._choices.get("from_where")),
            self._any_of(targets, self._choices.get("to_where")),
            bool(distinct),
        )
        if not self.avoided:
            return ends
        kept_sources, kept_targets = _native.avoiding(ends, self.avoided, len(self.vertices))
        return Ends(kept_sources, kept_targets, ends.distinct)

    def shown(self, columns: str | Iterable[str]) -> dict[str, list[str | None]]:
        names = columns.split(",") if isinstance(columns, str) else columns
        return {name: self.data.column(name, len(self.vertices)) for name in names}

    def _any_of(self, chosen: Chosen, where: Where) -> list[int] | None:
        skips = self._choices.get("unknown") == "skip"
        found = self.vertices._chosen(chosen, skips_unknown=skips)
        if where is None:
            return found
        found = found or []
        if isinstance(where, str):
            column, sign, value = where.partition("=")
            if not sign:
                raise ValueError(f"expected a column and a value, as in 'role=sink', not {where!r}")
            where = {column: value}
        for column, values in where.items():
            for value in values if isinstance(values, list | tuple | set) else [values]:
                found += self.data.meeting(self._job, (column, spell(value) or ""))
        warn(self._job.take_warnings())
        return sorted(set(found))
