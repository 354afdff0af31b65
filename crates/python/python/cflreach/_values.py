"""Pairs of vertices, each with a value."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import ItemsView, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._vertices import Vertex, Vertices, counted, preview

if TYPE_CHECKING:
    import pandas
    import scipy.sparse
    from numpy.typing import NDArray

# The sources, the targets, and the values: as 8 bytes each, or else as a list.
Columns: TypeAlias = tuple[bytes, bytes, bytes, list[Any]]


class Values(Mapping[tuple[Vertex, Vertex], Any]):
    """A read-only mapping from each pair that a path joins to its value.

    It is held as three columns, in the order of `vertices`. A pair that no path joins is absent.
    """

    def __init__(self, columns: Columns, vertices: Vertices, *, are_whole: bool) -> None:
        sources, targets, packed, listed = columns
        self._sources, self._targets = (memoryview(ids).cast("I") for ids in (sources, targets))
        numbers = memoryview(packed)
        self._values: Any = listed or (numbers.cast("Q") if are_whole else numbers.cast("d"))
        self._columns, self._vertices, self._are_whole = columns, vertices, are_whole

    @property
    def vertices(self) -> Vertices:
        """All vertices of the graph, in the order of `to_numpy` and `to_scipy`."""
        return self._vertices

    def __len__(self) -> int:
        return len(self._sources)

    def __iter__(self) -> Iterator[tuple[Vertex, Vertex]]:
        return zip(*map(self._vertices._each, (self._sources, self._targets)), strict=True)

    def __getitem__(self, pair: tuple[Vertex, Vertex]) -> Any:
        if (ids := self._vertices._find_pair(pair)) is not None:
            start, end = bisect_left(self._sources, ids[0]), bisect_right(self._sources, ids[0])
            at = bisect_left(self._targets, ids[1], start, end)
            if at < end and self._targets[at] == ids[1]:
                return self._values[at]
        raise KeyError(pair)

    def items(self) -> ItemsView[tuple[Vertex, Vertex], Any]:
        return _Items(self)

    def __repr__(self) -> str:
        return f"<Values, {counted(len(self), 'pair')}{preview(self.items(), len(self))}>"

    def __reduce__(self) -> tuple[object, ...]:
        return dict, (list(self.items()),)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """The columns of `to_pandas`. Counts become floats."""
        sources, targets, packed, listed = self._columns
        packed = array("d", listed).tobytes() if listed else packed
        vertices = list(self._vertices)
        return _native.values_stream(vertices, (sources, targets), packed, self._are_whole)

    def to_numpy(self, absent: Any = float("nan")) -> "NDArray[Any]":
        """A square matrix in the order of `vertices`, with `absent` where no path joins a pair."""
        import numpy

        sources, targets, values = self._arrays()
        kind = numpy.result_type(values, numpy.asarray(absent))
        matrix = numpy.full((len(self._vertices),) * 2, absent, kind)
        matrix[sources, targets] = values
        return matrix

    def to_pandas(self) -> "pandas.DataFrame":
        """The columns `source`, `target` and `value`. Counts stay Python's exact integers."""
        import pandas

        (sources, targets, values), table = self._arrays(), self._vertices._array()
        columns = {"source": table[sources], "target": table[targets], "value": values}
        return pandas.DataFrame(
            {key: pandas.Series(it, dtype=it.dtype) for key, it in columns.items()}
        )

    def to_scipy(self) -> "scipy.sparse.csr_array":
        """A matrix of floats in the order of `vertices`, with a stored entry for each pair."""
        import numpy
        import scipy.sparse

        (sources, targets, values), size = self._arrays(), len(self._vertices)
        starts = numpy.searchsorted(sources, numpy.arange(size + 1, dtype=sources.dtype))
        return scipy.sparse.csr_array((values.astype(float), targets, starts), shape=(size, size))

    def _arrays(self) -> "tuple[NDArray[Any], NDArray[Any], NDArray[Any]]":
        import numpy

        if isinstance(self._values, list):
            values = numpy.fromiter(self._values, object, len(self))
        else:
            values = numpy.asarray(self._values)
        return numpy.asarray(self._sources), numpy.asarray(self._targets), values


class _Items(ItemsView[tuple[Vertex, Vertex], Any]):
    """Reads the columns side by side, and looks nothing up."""

    _mapping: Values

    def __iter__(self) -> Iterator[tuple[tuple[Vertex, Vertex], Any]]:
        return zip(self._mapping, self._mapping._values, strict=True)
