"""Tables from tuples, and from the objects of other libraries."""

import numbers
from collections.abc import Hashable, Iterable, Mapping
from itertools import islice
from typing import TYPE_CHECKING, Any

from . import _native
from ._edges import Edge
from ._errors import InputError, warn
from ._table import Label, Numbering, Table, cells_of, is_null, label_of, weights_of
from ._vertices import Vertices

if TYPE_CHECKING:
    from numpy.typing import NDArray

_OR_NO_WEIGHTS = "; `weight=None` leaves the weights out"
# So many edges are looked at for numbers that may be meant as weights.
_SAMPLED = 100
_COARSE = ("float16", "float32")


def _vertices(ids: Numbering) -> Vertices:
    return Vertices(list(ids), ids)


def _warn_of_gaps(first: object, count: int) -> None:
    warn(
        [
            f"row {first} lacks its source or its target, so it is no edge, though its other end "
            f"is a vertex ({count} in all); leave out such rows"
        ]
    )


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def from_edges(edges: Iterable[Any], vertices: Iterable[Hashable], undirected: bool) -> Table:
    ids = Numbering()
    ids.of(vertices)
    if hasattr(edges, "columns") or hasattr(edges, "adjacency") or hasattr(edges, "tocoo"):
        raise TypeError("use from_pandas, from_networkx or from_scipy for this object")
    if hasattr(edges, "tolist"):
        if _is_numeric_table(edges):
            return _from_array(edges, ids, undirected)
        edges = edges.tolist()
    ends: list[Hashable] = []
    labels: list[tuple[Any, Any]] = []
    weights: list[Any] = []
    for number, edge in enumerate(edges):
        name: object = None
        index = weight = None
        match edge:
            case Edge():
                source, target, name = edge
                index = edge.label_index
            case (source, target, str() as text):
                name = text
            case (source, target):
                pass
            case (source, target, Mapping() as data):
                name, index, weight = data.get("label"), data.get("index"), data.get("weight")
            case (source, target, name):
                weight = name if isinstance(name, numbers.Number) else None
            case (source, target, name, index):
                pass
            case _:
                raise InputError(
                    f"edge {number} is {edge!r}, not (source, target[, label[, index]])"
                )
        ends += (source, target)
        labels.append((name, index))
        weights.append(weight)
    kept = None
    if not set(map(type, ends)) <= {int, str, tuple}:
        is_gap = [is_null(end) and end not in ids for end in ends]
        if any(is_gap):
            ids.of(end for end, lacks in zip(ends, is_gap, strict=True) if not lacks)
            kept = [at for at in range(len(labels)) if not any(is_gap[2 * at : 2 * at + 2])]
            _warn_of_gaps(is_gap.index(True) // 2, len(labels) - len(kept))
            ends = [end for at in kept for end in ends[2 * at : 2 * at + 2]]
            labels, weights = [labels[at] for at in kept], [weights[at] for at in kept]
    both, places = memoryview(ids.of(ends)).cast("I"), Numbering()
    columns = [both[0::2].tobytes(), both[1::2].tobytes(), places.of(labels)]
    spelled = [label_of(*label) for label in places]
    # The third member of a multigraph's edge is its key.
    has_keys = type(edges).__name__.endswith("MultiEdgeView")
    packed = b"" if has_keys else weights_of(weights)
    table = Table(_vertices(ids), columns, spelled, packed, undirected, keys=kept)
    if any(isinstance(index, float) and not is_null(index) and index % 1 for _, index in places):
        table.doubt = "the numbers after the labels are their indexes; give {'weight': ...} instead"
    return table


def _is_numeric_table(array: Any) -> bool:
    return hasattr(array, "dtype") and array.dtype.kind in "iuf" and array.shape[1:] in [(2,), (3,)]


def _from_array(edges: Any, ids: Numbering, undirected: bool) -> Table:
    import numpy

    edges = numpy.asarray(edges)
    if (gaps := numpy.isnan(edges[:, :2]).any(axis=1)).any():
        raise InputError(f"edge {gaps.argmax()} has NaN for a vertex")
    distinct, places = numpy.unique(edges[:, :2].ravel(), return_inverse=True)
    ends = numpy.frombuffer(ids.of(distinct.tolist()), numpy.uint32)[places]
    columns = [ends[0::2].tobytes(), ends[1::2].tobytes()]
    if edges.shape[1] == 2:
        return Table(
            _vertices(ids), [*columns, bytes(4 * len(edges))], [label_of(None)], b"", undirected
        )
    names, places = numpy.unique(edges[:, 2], return_inverse=True)
    columns.append(places.astype(numpy.uint32).tobytes())
    weights = edges[:, 2].astype(numpy.float64).tobytes()
    return Table(_vertices(ids), columns, list(map(label_of, names.tolist())), weights, undirected)


def from_networkx(
    graph: Any, label: Hashable | None, weight: Hashable | None, index: Hashable | None
) -> Table:
    if not hasattr(graph, "adjacency"):
        raise TypeError(f"expected a networkx graph, not {type(graph).__name__}")
    ids, texts = Numbering(), Numbering()
    ids.of(graph)
    # An undirected graph lists each edge from both of its ends.
    columns, parts, weights, keys = _native.adjacency(
        graph.adjacency(), graph.is_multigraph(), [label, index, weight], ids, texts
    )
    values = list(texts)
    labels = [label_of(values[name], values[index]) for name, index in parts]
    for role, name, is_found in [
        ("label", label, any(name for name, _ in labels)),
        ("index", index, any(index is not None for _, index in labels)),
        ("weight", weight, bool(weights)),
    ]:
        if labels and name not in (None, role) and not is_found:
            raise KeyError(f"no edge has the attribute {name!r}")
    if weights:
        weights += [None] * (len(columns[0]) // 4 - len(weights))
    packed = weights_of(weights, _OR_NO_WEIGHTS)
    table = Table(_vertices(ids), columns, labels, packed, keys=keys, has_ends=True)
    table.vertex_cells = cells_of(enumerate(graph.nodes.values()))
    for *_, data in islice(graph.edges(data=True), _SAMPLED * (weight is not None)):
        for name in data.keys() - {label, index}:
            if _is_number(data[name]):
                table.doubt = f"{name!r} is left out; `weight={name!r}` reads it"
    return table


def from_pandas(
    frame: Any,
    ends: tuple[Hashable, Hashable],
    optional: Mapping[str, Hashable | None],
    vertices: Iterable[Hashable],
    undirected: bool,
) -> Table:
    """`optional` has the column for each role. One that is named as its role may be absent."""
    import numpy
    import pandas

    if not isinstance(frame, pandas.DataFrame):
        raise TypeError(f"expected a DataFrame, not {type(frame).__name__}")

    def column(name: Hashable) -> Any:
        if (count := list(frame.columns).count(name)) != 1:
            amount = "several columns" if count else "no column"
            raise KeyError(
                f"the frame has {amount} {name!r}; its columns are {list(frame.columns)}"
            )
        return frame[name]

    def named(role: str, name: Hashable | None) -> Hashable | None:
        """Without a column of the usual name, the first that a file's header could have for it."""
        if name != role or name in frame.columns:
            return name
        fitting = (it for it in frame.columns if _native.column_role(str(it)) == role)
        if role == "weight":
            fitting = (it for it in fitting if column(it).dtype.kind in "iufm")
        return next((it for it in fitting if it not in (*ends, *optional.values())), None)

    chosen = {role: named(role, name) for role, name in optional.items()}
    # `reset_index` puts the numbers of the rows first.
    if list(frame.columns[:1]) == ["index"] == [chosen["index"]] and column("index").is_unique:
        chosen["index"] = None
    source, target = (named(*end) for end in zip(("source", "target"), ends, strict=True))
    ends = (ends[0] if source is None else source, ends[1] if target is None else target)

    def optional_column(role: str) -> Any:
        return None if chosen[role] is None else column(chosen[role])

    def factorized(role: str) -> "tuple[NDArray[Any], list[Any]]":
        """Each row's place among the distinct values, of which the first stands for a gap."""
        if (values := optional_column(role)) is None:
            return numpy.zeros(len(frame), numpy.int64), [None]
        codes, distinct = pandas.factorize(values)
        return codes.astype(numpy.int64) + 1, [None, *distinct.tolist()]

    ids, end_ids, has_gap = Numbering(), [], numpy.zeros(len(frame), bool)
    ids.of(vertices)
    for name in ends:
        codes, distinct = pandas.factorize(column(name))
        has_gap |= codes < 0
        # A gap has the code -1, and so gets the 0 at the end.
        end_ids.append(numpy.frombuffer(ids.of(distinct.tolist()) + bytes(4), numpy.uint32)[codes])
    columns, kept = [end[~has_gap].tobytes() for end in end_ids], None
    if has_gap.any():
        _warn_of_gaps(frame.index[has_gap.argmax()], int(has_gap.sum()))
        frame, kept = frame[~has_gap], numpy.flatnonzero(~has_gap).tolist()
    (name_codes, names), (index_codes, indexes) = factorized("label"), factorized("index")
    places, keys = pandas.factorize(name_codes * len(indexes) + index_codes)
    columns.append(places.astype(numpy.uint32).tobytes())
    labels = [
        label_of(names[key // len(indexes)], indexes[key % len(indexes)]) for key in keys.tolist()
    ]
    weights = b""
    if (values := optional_column("weight")) is not None:
        if values.dtype.kind == "M":
            raise InputError(f"a weight is a date, and not a number{_OR_NO_WEIGHTS}")
        try:
            values = values.dt.total_seconds() if values.dtype.kind == "m" else values
            weights = values.to_numpy(numpy.float64, na_value=numpy.nan).tobytes()
        except (TypeError, ValueError) as error:
            raise InputError(f"a weight is not a number ({error}){_OR_NO_WEIGHTS}") from None
    table = Table(_vertices(ids), columns, labels, weights, undirected, keys=kept)
    table.has_coarse_weights = values is not None and str(values.dtype).lower() in _COARSE
    for name, kind in frame.dtypes.items() if optional["weight"] is not None else ():
        if kind.kind in "iuf" and name not in (*ends, *chosen.values(), "index"):
            table.doubt = f"{name!r} is left out; `weight={name!r}` reads it"
    return table


def from_scipy(
    matrices: Mapping[Any, Any], vertices: Iterable[Hashable] | None, undirected: bool
) -> Table:
    import numpy
    import scipy.sparse

    parts, sizes, is_coarse = [], set(), False
    labels: list[Label] = []
    for name, given in matrices.items():
        if not (scipy.sparse.issparse(given) or isinstance(given, numpy.ndarray)):
            raise TypeError(f"expected a sparse matrix, not {type(given).__name__}")
        if len(given.shape) != 2 or given.shape[0] != given.shape[1] or given.shape[0] >= 1 << 31:
            raise InputError(f"a matrix must be square with under 2**31 rows, not {given.shape}")
        if given.dtype.kind not in "biuf":
            raise InputError(f"a matrix must be Boolean or real, not {given.dtype}")
        is_coarse |= given.dtype.name in _COARSE
        matrix = scipy.sparse.csr_array(
            given if scipy.sparse.issparse(given) else _without_gaps(given), copy=True
        )
        matrix.sum_duplicates()
        if matrix.dtype == bool:
            matrix.eliminate_zeros()
        entries = matrix.tocoo()
        parts.append((entries.row, entries.col, numpy.full(entries.nnz, len(labels)), entries.data))
        labels.append(label_of(*name) if isinstance(name, tuple) else label_of(name))
        sizes.add(given.shape[0])
    if len(sizes) != 1:
        raise InputError(f"the matrices must have one size, and have {sorted(sizes)}")
    ids, size = Numbering(), sizes.pop()
    if len(ids.of(range(size) if vertices is None else vertices)) != 4 * size or len(ids) != size:
        raise InputError(f"`vertices` must be {size} distinct values, one for each row")

    def joined(at: int, kind: type) -> bytes:
        return b"".join(part[at].astype(kind).tobytes() for part in parts)

    columns = [joined(at, numpy.uint32) for at in range(3)]
    weights = joined(3, numpy.float64)
    table = Table(_vertices(ids), columns, labels, weights, undirected, has_ends=True)
    table.has_coarse_weights = is_coarse
    return table


def _without_gaps(dense: Any) -> Any:
    """As in scipy's csgraph, no edge is a masked entry, or without a mask 0, inf or NaN."""
    import numpy
    import scipy.sparse

    values = numpy.asarray(dense, bool if dense.dtype == bool else numpy.float64)
    is_masked = isinstance(dense, numpy.ma.MaskedArray)
    is_edge = ~numpy.ma.getmaskarray(dense) if is_masked else (values != 0) & numpy.isfinite(values)
    return scipy.sparse.coo_array((values[is_edge], numpy.nonzero(is_edge)), values.shape)
