"""Pairs of vertices, held in their shared form."""

from collections.abc import Hashable, Iterable, Iterator, Set
from itertools import chain
from typing import TYPE_CHECKING, Any, Literal, NoReturn, Unpack

from . import _job, _native
from ._job import Limits
from ._vertices import Vertex, Vertices, counted, preview

if TYPE_CHECKING:
    import pandas
    import scipy.sparse
    from numpy.typing import NDArray

# Blocks grow, so that a look at the first pairs is cheap and a long read is fast.
_FIRST_BLOCK, _LARGEST_BLOCK = 1 << 6, 1 << 16


class Answer(Set[tuple[Vertex, Vertex]]):
    """A read-only set of pairs of vertices, in which equal rows are stored once.

    `len` and `in` do not expand it, and iteration is lazy. The set operators do expand it, and
    give Python's sets.
    """

    def __init__(self, pairs: _native.Pairs, vertices: Vertices) -> None:
        self._native, self._vertices = pairs, vertices
        # The columns of `show`, with a value for each vertex.
        self._shown: dict[str, list[str | None]] = {}

    @property
    def vertices(self) -> Vertices:
        """All vertices of the graph, in the order of `to_scipy` and of `to_numpy(ids=True)`."""
        return self._vertices

    def __len__(self) -> int:
        return self._native.count

    def __contains__(self, pair: object) -> bool:
        ids = self._vertices._find_pair(pair)
        return ids is not None and self._native.contains(*ids)

    def __iter__(self) -> Iterator[tuple[Vertex, Vertex]]:
        each = self._vertices._each
        return chain.from_iterable(
            zip(each(sources), each(targets), strict=True) for sources, targets in self._blocks()
        )

    def __repr__(self) -> str:
        return f"<Answer, {counted(len(self), 'pair')}{preview(self, len(self))}>"

    def __reduce__(self) -> NoReturn:
        raise TypeError("an Answer cannot be pickled; send list(answer) or answer.to_numpy()")

    def successors(self, source: Hashable) -> list[Vertex]:
        """The row of one vertex: each `target` for which `(source, target)` is a pair."""
        return list(self._vertices._each(self._native.successors(self._vertices._id(source))))

    def predecessors(self, target: Hashable) -> list[Vertex]:
        """Each `source` for which `(source, target)` is a pair. It asks every row once."""
        return list(self._vertices._each(self._native.predecessors(self._vertices._id(target))))

    def counts(
        self, per: Literal["source", "target"] = "source", **limits: Unpack[Limits]
    ) -> dict[Vertex, int]:
        """How many pairs each source or each target has, if any. Nothing is expanded."""
        vertices, counts = self._native.counts(_job.start(limits), per)
        return dict(zip(self._vertices._each(vertices), counts, strict=True))

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """The columns of `to_pandas`, a batch at a time, for polars, pyarrow, DuckDB and others."""
        vertices = list(self._vertices)
        ends = [("source", False, vertices), ("target", True, vertices)]
        return self._native.arrow_stream([*ends, *self._shown_columns()])

    def to_numpy(self, *, ids: bool = False, max_memory: int | str | None = None) -> "NDArray[Any]":
        """An array with a row for each pair: of int64 if all vertices are such, else of objects.

        With `ids` it has positions in `vertices`, as uint32. It raises MemoryError if it needs
        more than `max_memory`, which by default is what the machine has free.
        """
        import numpy

        self._check_room(8 if ids else 16, max_memory)
        table = None if ids else self._vertices._array()
        pairs = numpy.empty((len(self), 2), numpy.uint32 if table is None else table.dtype)
        for rows, *ends in self._arrays():
            for column, end in enumerate(ends):
                pairs[rows, column] = end if table is None else table[end]
        return pairs

    def to_pandas(self, *, max_memory: int | str | None = None) -> "pandas.DataFrame":
        """The columns `source` and `target`, then any that `show` has asked for.

        It raises MemoryError as `to_numpy` does.
        """
        import numpy
        import pandas

        self._check_room(16 + 24 * len(self._shown), max_memory)
        pairs = self.to_numpy(max_memory=max_memory)
        # Left to infer a type, pandas would copy each string for each of its pairs.
        frame = pandas.DataFrame(pairs, columns=["source", "target"], dtype=pairs.dtype, copy=False)
        if self._shown:
            ids = self.to_numpy(ids=True, max_memory=max_memory)
            for name, is_of_targets, values in self._shown_columns():
                frame[name] = numpy.array(values, object)[ids[:, int(is_of_targets)]]
        return frame

    def to_scipy(self, *, max_memory: int | str | None = None) -> "scipy.sparse.csr_array":
        """A Boolean matrix in the order of `vertices`. It raises MemoryError as `to_numpy` does."""
        import numpy
        import scipy.sparse

        size = len(self._vertices)
        kind = numpy.dtype(numpy.int32 if max(size, len(self)) < 1 << 31 else numpy.int64)
        self._check_room(kind.itemsize + 1, max_memory)
        columns, starts = numpy.empty(len(self), kind), numpy.zeros(size + 1, kind)
        for rows, sources, targets in self._arrays():
            columns[rows] = targets
            starts[sources[0] + 1 : sources[-1] + 2] += numpy.bincount(sources - sources[0])
        parts = (numpy.ones(len(self), bool), columns, starts.cumsum(dtype=kind))
        matrix = scipy.sparse.csr_array(parts, shape=(size, size))
        matrix.sort_indices()
        return matrix

    @classmethod
    def _from_iterable(cls, pairs: Iterable[Any]) -> set[Any]:
        return set(pairs)

    def _shown_columns(self) -> list[tuple[str, bool, list[Any]]]:
        return [
            (f"{end}_{name}", end == "target", values)
            for end in ("source", "target")
            for name, values in self._shown.items()
        ]

    def _blocks(self) -> Iterator[tuple[bytes, bytes]]:
        cursor, size = self._native.cursor(), _FIRST_BLOCK
        while (block := cursor.take(size))[0]:
            yield block
            size = min(2 * size, _LARGEST_BLOCK)

    def _arrays(self) -> "Iterator[tuple[slice, NDArray[Any], NDArray[Any]]]":
        import numpy

        done = 0
        for block in self._blocks():
            sources, targets = (numpy.frombuffer(ids, numpy.uint32) for ids in block)
            yield slice(done, done + len(sources)), sources, targets
            done += len(sources)

    def _check_room(self, bytes_per_pair: int, max_memory: int | str | None) -> None:
        room = _job.size_in_bytes(max_memory) or _native.available_memory()
        needed = bytes_per_pair * len(self)
        if room is not None and needed > room:
            raise MemoryError(
                f"{len(self):,} pairs need {needed:,} bytes, and there is room for {room:,}; "
                "iterate over the answer, read single rows, or ask for fewer sources"
            )
