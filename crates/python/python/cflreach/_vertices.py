"""The user's vertices, and the ids that stand for them."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple, TypeAlias, cast, overload

from . import _native
from ._errors import VertexNotFound

# Any hashable value. The user knows which, so results must not need a cast.
Vertex: TypeAlias = Any
# One vertex, several, or None for all.
Chosen: TypeAlias = Hashable | Iterable[Hashable] | None

SHOWN = 3
_LONGEST_SHOWN = 40


def preview(items: Iterable[object], count: int) -> str:
    """The first few items, for a `repr`."""
    texts = (repr(item) for item in islice(items, SHOWN))
    shown = [text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "…" for text in texts]
    return ": " + ", ".join(shown + ["..."] * (count > SHOWN)) if count else ""


def counted(count: int, one: str, many: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


class Vertices(Sequence[Vertex]):
    """The vertices of a graph, in a fixed order. `in` and `index` take constant time."""

    def __init__(self, items: list[Vertex], ids: dict[Vertex, int] | None = None) -> None:
        # Both may grow later, and what they gain is not part of this view.
        self._items, self._count = items, len(items)
        self._ids = dict(zip(items, range(len(items)), strict=True)) if ids is None else ids

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, at: int) -> Vertex: ...
    @overload
    def __getitem__(self, at: slice) -> list[Vertex]: ...
    def __getitem__(self, at: int | slice) -> Vertex:
        if isinstance(at, slice):
            return list(self._each(range(self._count)[at]))
        return self._items[range(self._count)[at]]

    def __iter__(self) -> Iterator[Vertex]:
        return islice(self._items, self._count)

    def __contains__(self, vertex: object) -> bool:
        return self._find(vertex) is not None

    def __repr__(self) -> str:
        return f"<{counted(len(self), 'vertex', 'vertices')}{preview(self, len(self))}>"

    def __reduce__(self) -> tuple[object, ...]:
        return Vertices, (list(self),)

    def index(self, value: Vertex, start: int = 0, stop: int | None = None) -> int:
        """The position of a vertex, which is its row and column in `Answer.to_scipy`."""
        found = self._find(value)
        if found is None or found not in range(self._count)[start:stop]:
            raise ValueError(f"{value!r} is not among the vertices")
        return found

    def _find(self, vertex: object) -> int | None:
        try:
            found = self._ids.get(vertex)
        except TypeError:
            return None
        return found if found is not None and found < self._count else None

    def _find_pair(self, pair: object) -> tuple[int, int] | None:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            return None
        source, target = map(self._find, pair)
        return None if source is None or target is None else (source, target)

    def _id(self, vertex: object) -> int:
        found = self._find(vertex)
        if found is not None:
            return found
        advice = ""
        if not isinstance(vertex, str) and str(vertex) in self:
            advice = f"; it has {str(vertex)!r}, and `Graph.read` takes `vertex_type=int`"
        raise VertexNotFound(f"the graph has no vertex {vertex!r}{advice}")

    def _listed(self, chosen: Chosen) -> list[Hashable] | None:
        if chosen is None:
            return None
        if chosen in self or isinstance(chosen, str | bytes) or not isinstance(chosen, Iterable):
            return [cast(Hashable, chosen)]
        return list(chosen)

    def _chosen(self, chosen: Chosen) -> list[int] | None:
        listed = self._listed(chosen)
        return None if listed is None else list(map(self._id, listed))

    def _each(self, ids: bytes | Iterable[int]) -> Iterator[Vertex]:
        return map(
            self._items.__getitem__, memoryview(ids).cast("I") if isinstance(ids, bytes) else ids
        )


class Names(Vertices):
    """The vertices of a file, which become Python's strings only when they are listed."""

    def __init__(self, graph: _native.Graph | _native.EdgeList | _native.Facts) -> None:
        self._graph, self._count = graph, graph.vertex_count

    @cached_property
    def _items(self) -> list[Vertex]:  # type: ignore[override]
        return self._graph.names()

    def _find(self, vertex: object) -> int | None:
        try:
            return self._graph.id(vertex) if isinstance(vertex, str) else None
        except UnicodeEncodeError:
            return None


class Ends(NamedTuple):
    """Which pairs are asked for, as the compiled part takes it."""

    sources: list[int] | None
    targets: list[int] | None
    distinct: bool

    @classmethod
    def of(cls, vertices: Vertices, sources: Chosen, targets: Chosen, distinct: bool) -> "Ends":
        return cls(vertices._chosen(sources), vertices._chosen(targets), bool(distinct))
