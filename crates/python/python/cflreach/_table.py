"""A graph that came from Python's objects, held as columns."""

import numbers
import re
import sys
from array import array
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import repeat
from typing import Any, Self, TypeAlias

from . import _job, _native
from ._errors import InputError, warn
from ._vertices import Vertex, Vertices

# A name, which is empty if there is none, and an index.
Label: TypeAlias = tuple[str, str | None]

_WHOLE = re.compile("0|-?[1-9][0-9]*")


class Numbering(dict[Any, int]):
    """Gives each new key the next number."""

    def __missing__(self, key: object) -> int:
        number = self[key] = len(self)
        return number

    def of(self, keys: Iterable[object]) -> bytes:
        return array("I", map(self.__getitem__, keys)).tobytes()


def is_null(value: object) -> bool:
    """None, NaN, and what pandas and numpy have for a missing value."""
    if isinstance(value, numbers.Real):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant")


def spell(value: Any) -> str | None:
    """The text of a label or an index. A column with gaps has made floats of its whole numbers."""
    if isinstance(value, str):
        return str.__str__(value)
    if is_null(value):
        return None
    is_float = isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational)
    return str(int(value) if is_float and float(value).is_integer() else value)


def cells_of(rows: Iterable[tuple[int, Mapping[Any, Any]]]) -> list[tuple[int, str, str]]:
    """Each text or number that `rows` have for a vertex, after that and its column."""
    return [
        (vertex, str(column), spell(value) or "")
        for vertex, row in rows
        for column, value in row.items()
        if isinstance(value, str | numbers.Number)
    ]


def label_of(name: object, index: object = None) -> Label:
    return spell(name) or "", spell(index)


def weights_of(values: Sequence[Any], advice: str = "") -> bytes:
    """A missing weight is 1. The result is empty if all are missing."""
    try:
        return array("d", values).tobytes()
    except TypeError:
        if all(map(is_null, values)):
            return b""
    try:
        return array("d", [1 if _is_missing(value) else value for value in values]).tobytes()
    except TypeError as error:
        raise InputError(f"a weight is not a number ({error}){advice}") from None


class Table:
    """The columns hold each edge's source, target, and place in `labels`.

    `keys` has what the caller knows each edge by. That is its position if they are None. With
    `has_ends` it is `(source, target)`, followed by its key if there are keys.
    """

    def __init__(
        self,
        vertices: Vertices,
        columns: Sequence[bytes],
        labels: list[Label],
        weights: bytes,
        undirected: bool = False,
        *,
        keys: list[Any] | None = None,
        has_ends: bool = False,
    ) -> None:
        self.keys, self._has_ends, self._given = keys, has_ends, len(columns[0]) // 4
        self.vertices, self._labels = vertices, labels
        self._columns, self._weights = list(columns), weights
        if undirected:
            *self._columns, self._weights = _native.mirror(self._columns, weights)
        self.graph = _native.Graph(_job.start({}), len(vertices), self._columns, labels)
        self._lacks_labels = bool(columns[0]) and any(not name for name, _ in labels)
        self._edge_list: _native.EdgeList | None = None
        self.vertex_cells: list[tuple[int, str, str]] = []
        # What to say to a question that needs weights.
        self.doubt: str | None = None
        self.has_coarse_weights = False

    def cells(self) -> list[tuple[int, str, str]]:
        return self.vertex_cells

    def for_saving(
        self, job: _native.Job, grammar: _native.Grammar
    ) -> tuple[_native.Graph, Vertices]:
        return self.graph.with_weights(self._weights), self.vertices

    def saved_grammar(self, job: _native.Job) -> None:
        return None

    def original(self, position: int) -> Any:
        """What the caller knows the edge at `position` by."""
        if position >= self._given:
            position = self._mirrored[position - self._given]
        if not self._has_ends:
            return position if self.keys is None else self.keys[position]
        ends = (self.vertices[memoryview(ids).cast("I")[position]] for ids in self._columns[:2])
        return (*ends, *(self.keys or [])[position : position + 1])

    @cached_property
    def _mirrored(self) -> list[int]:
        sources, targets = (memoryview(ids).cast("I") for ids in self._columns[:2])
        return [at for at in range(self._given) if sources[at] != targets[at]]

    def labelled(
        self, job: _native.Job, grammar: _native.Grammar, *, is_fitted: bool = True
    ) -> tuple[_native.Graph, Vertices]:
        if self._lacks_labels and not grammar.has_wildcard:
            warn(["some edges have no label, so the grammar does not walk them"])
        return self.graph, self.vertices

    def facts(self, job: _native.Job, program: _native.Program) -> tuple[_native.Facts, Vertices]:
        facts = _native.Facts(job, program, self.graph, self.names())
        warn(job.take_warnings())
        if facts.vertex_count == len(self.vertices):
            return facts, self.vertices
        others: list[Vertex] = facts.names()[len(self.vertices) :]
        kinds = set(map(type, self.vertices))
        if kinds and bool not in kinds and all(issubclass(it, numbers.Integral) for it in kinds):
            others = [int(name) if _WHOLE.fullmatch(name) else name for name in others]
        elif kinds and bool not in kinds and all(issubclass(it, numbers.Real) for it in kinds):
            # A program spells the float 1.0 as 1.
            others = [float(name) if _is_numeral((name, None)) else name for name in others]
        return facts, Vertices([*self.vertices, *others])

    def unlabelled(self, job: _native.Job) -> tuple[_native.Graph, Vertices]:
        return self.graph, self.vertices

    def edge_list(self, job: _native.Job, values: str) -> tuple[_native.EdgeList, Vertices]:
        if values == "weights":
            self._doubt_weights()
        if self._edge_list is None:
            names = self.names()
            labels = ["_".join(filter(None, label)) for label in self._labels]
            weights = self._weights_or_ones()
            self._edge_list = _native.EdgeList(job, names, self._columns, labels, weights)
        return self._edge_list, self.vertices

    def weighted(
        self, job: _native.Job, grammar: _native.Grammar, algebra: str
    ) -> tuple[_native.Graph, Vertices]:
        self._doubt_weights()
        graph, vertices = self.labelled(job, grammar)
        return graph.with_weights(self._weights_or_ones()), vertices

    def _weights_or_ones(self) -> bytes:
        return self._weights or array("d", repeat(1, len(self._columns[0]) // 4)).tobytes()

    def _doubt_weights(self) -> None:
        if not self._weights and self.doubt:
            warn([f"the graph has no weights, so each is 1, and {self.doubt}"])
        elif not self._weights and any(map(_is_numeral, self._labels)):
            warn(["the graph has no weights, so each is 1, though some labels look like numbers"])

    def names(self) -> list[str]:
        # The name of a file, for one, may hold surrogates.
        return [str(vertex).encode(errors="backslashreplace").decode() for vertex in self.vertices]

    def state(self) -> dict[str, Any]:
        return {
            "kind": "table",
            "vertices": list(self.vertices),
            "columns": [_little_endian("I", column) for column in self._columns],
            "labels": self._labels,
            "weights": _little_endian("d", self._weights),
            "originals": (self.keys, self._has_ends, self._given),
            "notes": (self.vertex_cells, self.doubt, self.has_coarse_weights),
        }

    @classmethod
    def restore(cls, state: dict[str, Any]) -> Self:
        vertices: list[Vertex] = state["vertices"]
        columns = [_little_endian("I", column) for column in state["columns"]]
        counts = [len(vertices), len(vertices), len(state["labels"])]
        for column, count in zip(columns, counts, strict=True):
            if len(column) != len(columns[0]) or max(array("I", column), default=-1) >= count:
                raise ValueError("this pickle of a graph is damaged")
        table = cls(
            Vertices(vertices), columns, state["labels"], _little_endian("d", state["weights"])
        )
        if "originals" in state:
            table.keys, table._has_ends, table._given = state["originals"]
        if "notes" in state:
            table.vertex_cells, table.doubt, table.has_coarse_weights = state["notes"]
        return table


def _is_missing(weight: object) -> bool:
    """NaN stays, for `solve` to refuse."""
    return is_null(weight) and not isinstance(weight, numbers.Real)


def _is_numeral(label: Label) -> bool:
    return label[0].lstrip("+-").replace(".", "", 1).isdigit()


def _little_endian(kind: str, data: bytes) -> bytes:
    """Converts either way."""
    if sys.byteorder == "little":
        return data
    items = array(kind, data)
    items.byteswap()
    return items.tobytes()
