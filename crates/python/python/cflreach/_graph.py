"""Graphs, and the ways to make one."""

import os
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, Protocol, Self, TypeAlias, Unpack

from . import _convert, _files, _grammar, _job, _native, _stored
from ._answer import Answer
from ._edges import Edge, Edges
from ._filed import Filed, Framed
from ._grammar import GrammarLike
from ._job import Limits
from ._table import Table
from ._vertices import Vertex, Vertices, counted, is_arrow, is_pandas

if TYPE_CHECKING:
    import networkx
    import pandas


class ArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


class Graph:
    """A directed graph whose edges may have labels and weights.

    It does not change, so threads may share it. It can be pickled if its vertices and keys can.
    Make one with `read` or a `from_` method. `Graph(edges)` is short for `from_edges`.
    """

    _origin: Table | Filed

    def __init__(self, edges: Iterable[Sequence[Any]] = ()) -> None:
        self._origin = Graph.from_edges(edges)._origin

    @classmethod
    def read(
        cls,
        file: _files.Readable,
        *,
        vertex_type: Callable[[str], Hashable] | None = None,
        grammar: GrammarLike | None = None,
        format: str | None = None,
        separator: str | None = None,
        columns: str | Sequence[str | int] | None = None,
        header: bool | None = None,
        comments: bool | None = None,
        quotes: Literal["strip", "keep"] | None = None,
        decimal: Literal["point", "comma"] | None = None,
        default_weight: float | None = None,
        attribute: str | None = None,
        undirected: bool = False,
        direction: Literal["written", "marked"] | None = None,
        invisible: Literal["keep", "drop"] | None = None,
        vertex_names: Literal["id", "label"] = "id",
        encoding: str | None = None,
        **limits: Unpack[Limits],
    ) -> Self:
        """Reads any file or folder that the command reads, or an open file.

        The vertices are strings, unless `vertex_type`, such as `int`, converts them. `grammar` is
        one that will be asked, whose terminals then guide the reading. The other keywords are the
        command's options. `columns` counts from 1, as it does there.
        """
        job = _job.start(limits)
        folder = None
        if isinstance(file, str | os.PathLike) and os.path.isdir(file):
            files, folder = _files.load_folder(file, job), _files.printable(file)
        else:
            content, encoding = _files.load(file, encoding, job)
            files = [content]
        if isinstance(columns, str):
            columns = columns.split(",")
        options = {
            "format": format,
            "separator": separator,
            "columns": None if columns is None else list(map(str, columns)),
            "header": header,
            "comments": comments,
            "quotes": quotes,
            "decimal": decimal,
            "default_weight": default_weight,
            "attribute": attribute,
            "undirected": bool(undirected),
            "direction": direction,
            "invisible": invisible,
            "vertex_names": vertex_names,
            "encoding": encoding,
        }
        guide = None if grammar is None else _grammar.resolve(grammar)
        filed = Filed(files, folder, options, guide, vertex_type, job)
        filed.say(filed.warnings + ["the graph has no edges"] * (filed.graph.edge_count == 0))
        return cls._of(filed)

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[Sequence[Any]],
        *,
        vertices: Iterable[Hashable] = (),
        undirected: bool = False,
    ) -> Self:
        """From `(u, v)`, `(u, v, label)`, `(u, v, label, index)` or `(u, v, attributes)`.

        A label that is a number is the weight too. Attributes are a mapping with any of the keys
        `label`, `index` and `weight`. `vertices` come first, and need not be in an edge.
        """
        if is_arrow(edges) and not isinstance(edges, Answer | Edges):
            _expect_no_vertices(vertices)
            return cls.from_arrow(edges, undirected=undirected)
        return cls._of(_convert.from_edges(edges, vertices, undirected))

    @classmethod
    def from_arrow(
        cls,
        table: object,
        source: str | None = None,
        target: str | None = None,
        label: str | None = None,
        *,
        weight: str | None = None,
        index: str | None = None,
        default_weight: float | None = None,
        undirected: bool = False,
        direction: Literal["written", "marked"] | None = None,
        **limits: Unpack[Limits],
    ) -> Self:
        """From anything with `__arrow_c_stream__`, such as a table of polars, pyarrow or DuckDB.

        It is the graph that the same table would be in a file, but numbers stay numbers. The
        keywords name the columns whose names do not tell what they hold. Nothing is copied.
        """
        if not hasattr(table, "__arrow_c_stream__"):
            raise TypeError(f"expected a table with __arrow_c_stream__, not {type(table).__name__}")
        job, columns = _job.start(limits), (source, target, label, index, weight)
        roles = zip(columns, ("source", "target", "label", "index", "weight"), strict=True)
        held = _native.Table(table).with_roles([(it, role) for it, role in roles if it is not None])
        options = {
            "default_weight": default_weight,
            "undirected": bool(undirected),
            "direction": direction,
        }
        framed = Framed(held, options, job)
        framed.say(framed.warnings)
        return cls._of(framed)

    @classmethod
    def from_networkx(
        cls,
        graph: "networkx.Graph",
        label: Hashable | None = "label",
        *,
        weight: Hashable | None = "weight",
        index: Hashable | None = "index",
    ) -> Self:
        """From any networkx graph. An undirected edge goes both ways.

        The keywords name the attributes of edges, and None leaves one out. A missing weight is 1.
        """
        return cls._of(_convert.from_networkx(graph, label, weight, index))

    @classmethod
    def from_pandas(
        cls,
        frame: "pandas.DataFrame",
        source: Hashable = "source",
        target: Hashable = "target",
        label: Hashable | None = "label",
        *,
        weight: Hashable | None = "weight",
        index: Hashable | None = "index",
        vertices: Iterable[Hashable] = (),
        undirected: bool = False,
    ) -> Self:
        """From a frame with a row for each edge. The keywords name its columns.

        The columns `label`, `weight` and `index` may be absent, and None leaves one out. Without a
        column of the usual name, one is taken as in a file, such as `cost` for the weights.
        """
        optional = {"label": label, "weight": weight, "index": index}
        if is_arrow(frame):
            raise TypeError(
                f"this is a table of {type(frame).__module__.split('.')[0]}; use from_arrow"
            )
        return cls._of(
            _convert.from_pandas(frame, (source, target), optional, vertices, undirected)
        )

    @classmethod
    def from_scipy(
        cls,
        matrix: Any,
        label: str | None = None,
        *,
        vertices: Iterable[Hashable] | None = None,
        undirected: bool = False,
    ) -> Self:
        """From a square matrix whose edges have `label`, or a mapping from labels to matrices.

        Each stored entry is an edge with that weight, even a zero, but not a False. `vertices`
        names the rows, which are otherwise 0, 1, 2 and so on.
        """
        if isinstance(matrix, Mapping) and not hasattr(matrix, "tocoo"):
            if label is not None:
                raise TypeError("the keys of the mapping are the labels, so give no `label`")
            return cls._of(_convert.from_scipy(matrix, vertices, undirected))
        return cls._of(_convert.from_scipy({label: matrix}, vertices, undirected))

    @property
    def vertices(self) -> Vertices:
        """The vertices."""
        return self._origin.vertices

    @cached_property
    def edges(self) -> Collection[Edge]:
        """The edges by their sources, parallel ones included. An undirected edge is two."""
        return Edges(_native.Edges(self._origin.graph), self.vertices)

    @property
    def labels(self) -> list[str]:
        """The distinct labels, without indexes that were given apart from them."""
        return self._origin.graph.labels()

    def __len__(self) -> int:
        return len(self.vertices)

    def __iter__(self) -> Iterator[Vertex]:
        return iter(self.vertices)

    def __contains__(self, vertex: object) -> bool:
        return vertex in self.vertices

    def __repr__(self) -> str:
        vertices, edges = counted(len(self), "vertex", "vertices"), counted(len(self.edges), "edge")
        return f"<Graph, {vertices}, {edges}>"

    def __getstate__(self) -> dict[str, Any]:
        return {"version": _stored.VERSION} | self._origin.state()

    def __setstate__(self, state: dict[str, Any]) -> None:
        _stored.check_version(state)
        self._origin = Filed.restore(state) if state["kind"] == "file" else Table.restore(state)

    @classmethod
    def _of(cls, origin: Table | Filed) -> Self:
        graph = cls.__new__(cls)
        graph._origin = origin
        return graph


GraphLike: TypeAlias = Graph | ArrowStream


def _expect_no_vertices(vertices: Iterable[Hashable]) -> None:
    if list(vertices):
        raise TypeError("an Arrow table takes no `vertices`; a row with one end names a vertex")


def origin_of(graph: object) -> Table | Filed:
    """A stream may be read only once, so a question calls this once."""
    if is_pandas(graph) and hasattr(graph, "columns"):
        graph = Graph.from_pandas(graph)
    elif hasattr(graph, "__arrow_c_stream__"):
        graph = Graph.from_arrow(graph)
    if not isinstance(graph, Graph):
        raise TypeError(
            f"expected a cflreach.Graph, not {type(graph).__module__}.{type(graph).__name__}; "
            "make one with Graph.read, from_edges, from_arrow, from_networkx or from_scipy"
        )
    return graph._origin
