"""Edges, and the answers that are made of them."""

from collections.abc import Callable, Collection, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from . import _native, _pictures
from ._vertices import SHOWN, Ends, Vertex, Vertices, counted, preview

if TYPE_CHECKING:
    import networkx
    import pandas

_AT_ONCE = 1 << 10

# Gives what the caller knows an edge by, for its position among the edges of the graph.
Original: TypeAlias = Callable[[int], Any]


class Edge(tuple[Vertex, Vertex, Any]):
    """The tuple `(source, target, label)` of an edge as it is in the graph.

    The label is a string, or None. `label_index` is its index if that was given apart from it.
    `backwards` tells that a path walks the edge from its target to its source.
    """

    label_index: str | None = None
    backwards: bool = False

    @property
    def source(self) -> Vertex:
        return self[0]

    @property
    def target(self) -> Vertex:
        return self[1]

    @property
    def label(self) -> str | None:
        label: str | None = self[2]
        return label

    @classmethod
    def _of(
        cls, vertices: list[Vertex], walk: tuple[int, int, str | None, str | None, bool]
    ) -> Self:
        source, target, label, index, backwards = walk
        edge = cls((vertices[source], vertices[target], label))
        if index is not None or backwards:
            edge.label_index, edge.backwards = index, backwards
        return edge


class Edges(Collection[Edge]):
    """Edges that become Python's objects as they are read."""

    def __init__(self, edges: _native.Edges, vertices: Vertices) -> None:
        self._native, self._vertices = edges, vertices

    def __len__(self) -> int:
        if self._native.count is None:
            raise OverflowError("there are 2**64 - 1 edges or more")
        return self._native.count

    def __bool__(self) -> bool:
        return self._native.count != 0

    def __iter__(self) -> Iterator[Edge]:
        return self._read(skips_repeats=False)

    def __contains__(self, edge: object) -> bool:
        return edge in self._as_set

    def __repr__(self) -> str:
        count = self._native.count
        size = "over 2**64 edges" if count is None else counted(count, "edge")
        return (
            f"<{type(self).__name__}, {size}{preview(self, SHOWN + 1 if count is None else count)}>"
        )

    def to_networkx(self) -> "networkx.MultiDiGraph":
        """These edges, with the attributes `label` and `index`. A path's repeats are left out."""
        import networkx

        graph = networkx.MultiDiGraph()
        for edge in self._read(skips_repeats=True):
            data = {"label": edge.label, "index": edge.label_index}
            graph.add_edge(
                *edge[:2], **{key: text for key, text in data.items() if text is not None}
            )
        return graph

    def to_pandas(self) -> "pandas.DataFrame":
        """The columns `source`, `target`, `label` and `index`. A path's repeats are left out."""
        import pandas

        rows = [(*edge, edge.label_index) for edge in self._read(skips_repeats=True)]
        return pandas.DataFrame(rows, columns=["source", "target", "label", "index"])

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """The columns of `to_pandas`, for polars, pyarrow, DuckDB and the like."""
        return self._native.arrow_stream(self._vertices._items)

    @cached_property
    def _as_set(self) -> frozenset[Edge]:
        return frozenset(self._read(skips_repeats=True))

    def _positions(self) -> Iterator[list[int]]:
        cursor = self._native.cursor(False)
        while positions := cursor.take_positions(_AT_ONCE):
            yield from positions

    def _read(self, *, skips_repeats: bool) -> Iterator[Edge]:
        cursor, vertices = self._native.cursor(skips_repeats), self._vertices._items
        while walks := cursor.take(_AT_ONCE):
            for walk in walks:
                yield Edge._of(vertices, walk)


class Slice(Edges):
    """The edges that lie on some accepted path, each once. A notebook draws it."""

    def __init__(
        self, edges: _native.Edges, vertices: Vertices, ends: Ends, original: Original
    ) -> None:
        super().__init__(edges, vertices)
        self._ends, self._original = (ends.sources or [], ends.targets or []), original

    def originals(self) -> list[Any]:
        """The caller's own edges, with all copies of equal ones, in the order of the input.

        Each is the position of a tuple or a row, `(u, v)` for a matrix or a networkx graph, or
        `(u, v, key)` for a multigraph.
        """
        positions = sorted(position for copies in self._positions() for position in copies)
        return list(dict.fromkeys(map(self._original, positions)))

    def to_dot(self) -> str:
        """A drawing for Graphviz. Sources are bold, and targets have two rings."""
        return self._native.dot(self._vertices._items, self._ends, False)

    def _repr_svg_(self) -> str | None:
        return _pictures.svg(self._native, sum(map(len, self._ends)), self.to_dot)


class Witness(Edges):
    """A path that shows why a pair is in an answer. A notebook draws it.

    It can be exponentially long, so its edges are made as they are read. `value` is its weight, if
    it is the best in an algebra.
    """

    value: float | None = None
    _best_copies: frozenset[int] = frozenset()

    def __init__(
        self, edges: _native.Edges, vertices: Vertices, pair: tuple[int, int], original: Original
    ) -> None:
        super().__init__(edges, vertices)
        self._pair, self._original = pair, original

    @property
    def source(self) -> Vertex:
        return self._vertices[self._pair[0]]

    @property
    def target(self) -> Vertex:
        return self._vertices[self._pair[1]]

    def originals(self) -> Iterator[Any]:
        """The caller's own edge for each step, as `Slice.originals` names them."""
        best = self._best_copies.intersection
        return (self._original(min(best(copies) or copies)) for copies in self._positions())

    def __bool__(self) -> bool:
        """True, even for the empty path."""
        return True

    def vertices(self) -> Iterator[Vertex]:
        """The vertices along the path, from its first to its last."""
        yield self._vertices[self._pair[0]]
        for edge in self:
            yield edge.source if edge.backwards else edge.target

    def to_dot(self) -> str:
        """A drawing for Graphviz, with the edges numbered as they are first walked."""
        source, target = self._pair
        return self._native.dot(self._vertices._items, ([source], [target]), True)

    def _repr_svg_(self) -> str | None:
        return _pictures.svg(self._native, 0, self.to_dot)
