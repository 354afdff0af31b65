"""A solved query whose graph changes."""

import threading
from collections import defaultdict
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any, Unpack

from . import _convert, _grammar, _job, _native
from ._answer import Answer
from ._edges import Edges
from ._grammar import GrammarLike
from ._graph import Graph, origin_of
from ._job import Limits
from ._table import Numbering, label_of
from ._vertices import Vertex, Vertices, counted


class Solution:
    """All pairs of a query, kept up to date while edges come and go. `graph` itself is not changed.

    The limits hold for the first solve, and anew for each change that is not given others. A change
    is all or nothing: after a limit has stopped it, the solution is as it was and takes the next.
    """

    def __init__(
        self,
        graph: Graph,
        grammar: GrammarLike | None = None,
        *,
        path: str | None = None,
        preset: str | None = None,
        start: str | None = None,
        **limits: Unpack[Limits],
    ) -> None:
        job, rules = (
            _job.start(limits),
            _grammar.resolve(grammar, path=path, preset=preset, start=start),
        )
        origin = origin_of(graph)
        form, vertices = origin.labelled(job, rules._rules)
        # No warning is given of labels that the graph lacks, since it may gain them.
        self._native = _native.Solution(job, form, rules._rules.fitted(job, form))
        self._items, self._ids = list(vertices), Numbering()
        self._ids.of(vertices)
        self._limits, self._original = limits, origin.original
        # The edges that it began with, and the keys of all that were added.
        self._form, self._added = form, list[Any]()
        self._lock = threading.RLock()
        self._answer: Answer | None = None

    @property
    def answer(self) -> Answer:
        """The pairs as they are now. After a change, this copies their shared form."""
        with self._lock:
            if self._answer is None:
                self._answer = Answer(self._native.pairs(), self._vertices())
            return self._answer

    def to_graph(self) -> Graph:
        """A copy of the graph as it is now, without weights. Its edges keep their originals."""
        with self._lock:
            edges = Edges(_native.Edges(self._native.graph()), self._vertices())
            table = _convert.from_edges(edges, self._items, False)
            keys = [*map(self._original, self._form.positions()), *self._added]
            # Equal edges come once for each of their positions.
            seen = defaultdict[int, Iterator[int]](count)
            table.keys = [keys[copies[next(seen[copies[0]])]] for copies in edges._positions()]
            return Graph._of(table)

    def add_vertex(self, vertex: Hashable, **limits: Unpack[Limits]) -> Answer:
        """Adds a vertex, and returns the new pairs."""
        with self._change(limits) as job:
            return Answer(self._native.add_vertex(job, self._number(vertex)), self._vertices())

    def add_edge(
        self,
        source: Hashable,
        target: Hashable,
        label: object,
        index: object = None,
        *,
        key: Hashable = None,
        **limits: Unpack[Limits],
    ) -> Answer:
        """Adds an edge with its vertices, and returns the new pairs.

        `key` is the edge's original in `to_graph`, which is otherwise `(source, target)`.
        """
        with self._change(limits, (source, target) if key is None else key) as job:
            edge = (self._number(source), self._number(target), *label_of(label, index))
            return Answer(self._native.add_edge(job, edge), self._vertices())

    def remove_edge(
        self,
        source: Hashable,
        target: Hashable,
        label: object,
        index: object = None,
        **limits: Unpack[Limits],
    ) -> bool:
        """Removes an edge with its duplicates, but not its ends. Tells whether it was there."""
        with self._change(limits) as job:
            size = self._native.size()
            if pair := self._vertices()._find_pair((source, target)):
                self._native.remove_edge(job, (*pair, *label_of(label, index)))
            return self._native.size() != size

    @contextmanager
    def _change(self, limits: Limits, key: object = None) -> Iterator[_native.Job]:
        """However the change ends, the vertices and the keys then agree with the compiled part."""
        with self._lock:
            self._answer, (_, edges_before) = None, self._native.size()
            try:
                yield _job.start(self._limits | limits)
            finally:
                vertex_count, edge_count = self._native.size()
                self._added += [key] * (edge_count > edges_before)
                while len(self._items) > vertex_count:
                    del self._ids[self._items.pop()]

    def __contains__(self, pair: object) -> bool:
        with self._lock:
            ids = self._vertices()._find_pair(pair)
            return ids is not None and self._native.contains(*ids)

    def __len__(self) -> int:
        return len(self.answer)

    def __iter__(self) -> Iterator[tuple[Vertex, Vertex]]:
        return iter(self.answer)

    def __repr__(self) -> str:
        return f"<Solution, {counted(len(self._items), 'vertex', 'vertices')}>"

    def _number(self, vertex: Hashable) -> int:
        if (number := self._ids[vertex]) == len(self._items):
            self._items.append(vertex)
        return number

    def _vertices(self) -> Vertices:
        return Vertices(self._items, self._ids)
