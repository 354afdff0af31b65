"""Path problems in an algebra."""

from collections.abc import Hashable, Mapping
from typing import Any, Literal, TypeAlias, Unpack, overload

from . import _job, _native
from ._errors import NoPath, warn
from ._graph import Graph, origin_of
from ._job import Limits
from ._vertices import Vertex

Algebra: TypeAlias = Literal[
    "shortest",
    "longest",
    "widest",
    "reliable",
    "count",
    "regex",
    "dominators",
    "visits",
    "linear",
    "stationary",
]
Method: TypeAlias = Literal["auto", "eliminate", "components", "dominators"]


@overload
def solve(
    graph: Graph,
    algebra: Algebra,
    source: Hashable = None,
    target: None = None,
    *,
    constants: Mapping[Any, float] | None = None,
    method: Method = "auto",
    **limits: Unpack[Limits],
) -> dict[Vertex, Any]: ...
@overload
def solve(
    graph: Graph,
    algebra: Algebra,
    source: Hashable = None,
    target: Hashable = ...,
    *,
    constants: Mapping[Any, float] | None = None,
    method: Method = "auto",
    **limits: Unpack[Limits],
) -> Any: ...
def solve(
    graph: Graph,
    algebra: Algebra,
    source: Hashable = None,
    target: Hashable = None,
    *,
    constants: Mapping[Any, float] | None = None,
    method: Method = "auto",
    **limits: Unpack[Limits],
) -> Any:
    """A sum over the paths from `source`, as a dict with a value for each vertex that they reach.

    With `target` it is that one value, and NoPath is raised if there is none. The values are
    floats, but ints for "count", vertices for "dominators" and strings for "regex". `math.inf` or
    its negative stands for one that is unbounded.

    For "linear", "visits" and "stationary", `constants` may take the place of `source`: it gives
    the c of x = xA + c. "stationary" needs neither unless the answer depends on the start.
    """
    job = _job.start(limits)
    form, vertices = origin_of(graph).edge_list(job, _native.values_needed(algebra))
    start: int | list[tuple[int, float]] | None = None if source is None else vertices._id(source)
    if constants is not None:
        if source is not None:
            raise TypeError("give either a source or constants")
        start = [(vertices._id(vertex), value) for vertex, value in constants.items()]
    ends = start, None if target is None else vertices._id(target)
    reached, values = _native.solve(job, form, algebra, method, *ends)
    warn(job.take_warnings())
    if algebra == "dominators":
        values = list(vertices._each(values))
    if target is None:
        return dict(zip(vertices._each(reached), values, strict=True))
    if not values:
        raise NoPath(f"no path leads from {source!r} to {target!r}")
    return values[0]
