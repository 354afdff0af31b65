"""The user's vertices, and the ids that stand for them."""

import operator
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, cast, overload

from . import _native
from ._errors import VertexNotFound, warn

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Any hashable value. The user knows which, so results must not need a cast.
Vertex: TypeAlias = Any
# One vertex, several, or None for all.
Chosen: TypeAlias = Hashable | Iterable[Hashable] | None

SHOWN = 3
_LONGEST_SHOWN = 40
_NO_MASK = "expected vertices, and not a mask of True and False; choose the vertices by it first"


def is_arrow(given: object) -> bool:
    """Whether it offers Arrow's protocol. Those of pandas do, but would need pyarrow."""
    is_offered = hasattr(given, "__arrow_c_stream__") or hasattr(given, "__arrow_c_array__")
    return is_offered and not is_pandas(given)


def is_pandas(given: object) -> bool:
    return any(kind.__module__.split(".")[0] == "pandas" for kind in type(given).__mro__)


def _is_flag(value: object) -> bool:
    return type(value).__name__ in ("bool", "bool_")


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
        if getattr(pair, "shape", None) == (2,):
            pair = list(cast(Iterable[object], pair))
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
        if is_arrow(chosen):
            return self._in_column(_native.Table(chosen))
        if chosen in self or isinstance(chosen, str | bytes) or not isinstance(chosen, Iterable):
            return [cast(Hashable, chosen)]
        listed = list(chosen)
        if listed and _is_flag(listed[0]) and not any(map(_is_flag, self)):
            raise TypeError(_NO_MASK)
        return listed

    def _in_column(self, table: _native.Table) -> list[Hashable]:
        names = table.names()
        [(_, kind)] = table.kinds()
        if kind == "flags":
            raise TypeError(_NO_MASK)
        if kind == "other" or type(self) is Names:
            return list(names)
        return list(map(int if kind == "integers" else float, names))

    def _chosen(self, chosen: Chosen, *, skips_unknown: bool = False) -> list[int] | None:
        if (listed := self._listed(chosen)) is None:
            return None
        found = self._find_all(listed)
        if None in found:
            try:
                self._id(listed[found.index(None)])
            except VertexNotFound as absent:
                if not skips_unknown:
                    raise
                warn([f"{absent} ({found.count(None)} in all)"])
            return [vertex for vertex in found if vertex is not None]
        return cast(list[int], found)

    def _find_all(self, vertices: list[Hashable]) -> list[int | None]:
        with suppress(TypeError):
            if self._count == len(self._ids):
                return list(map(self._ids.get, vertices))
        return list(map(self._find, vertices))

    def _array(self) -> "NDArray[Any]":
        """Of int64 if all vertices are such, else of objects."""
        import numpy

        if all(kind is int or issubclass(kind, numpy.integer) for kind in set(map(type, self))):
            with suppress(OverflowError):
                return numpy.fromiter(map(operator.index, self), numpy.int64, len(self))
        return numpy.fromiter(self, object, len(self))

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

    def _find_all(self, vertices: list[Hashable]) -> list[int | None]:
        with suppress(TypeError, UnicodeEncodeError):
            return list(map(self._graph.id, cast(list[str], vertices)))
        return list(map(self._find, vertices))


class Integers(Names):
    """Such vertices that are all whole numbers. `packed` has 8 bytes for each."""

    def __init__(self, graph: _native.Graph, packed: bytes) -> None:
        super().__init__(graph)
        self._packed = packed

    @cached_property
    def _items(self) -> list[Vertex]:  # type: ignore[override]
        return memoryview(self._packed).cast("q").tolist()

    def _find(self, vertex: Any) -> int | None:
        with suppress(TypeError, ValueError, OverflowError):
            if (whole := int(vertex)) == vertex and isinstance(vertex, Hashable):
                return self._graph.id(str(whole))
        return None

    def _find_all(self, vertices: list[Hashable]) -> list[int | None]:
        if set(map(type, vertices)) == {int}:
            return list(map(self._graph.id, map(str, vertices)))
        return list(map(self._find, vertices))


class Ends(NamedTuple):
    """Which pairs are asked for, as the compiled part takes it."""

    sources: list[int] | None
    targets: list[int] | None
    distinct: bool

    @classmethod
    def of(cls, vertices: Vertices, sources: Chosen, targets: Chosen, distinct: bool) -> "Ends":
        return cls(vertices._chosen(sources), vertices._chosen(targets), bool(distinct))
