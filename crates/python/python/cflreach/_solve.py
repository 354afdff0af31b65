"""Path problems in an algebra."""

from collections.abc import Hashable, Mapping
from typing import Any, Literal, TypeAlias, Unpack, overload

from . import _choices, _native
from ._choices import Avoiding, Subject
from ._errors import NoPath, warn
from ._graph import Graph, origin_of
from ._table import Table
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

# Whether these converge can turn on the last digit of a weight.
_SENSITIVE = ("visits", "linear", "stationary")


@overload
def solve(
    graph: Graph,
    algebra: Algebra,
    source: Hashable = None,
    target: None = None,
    *,
    constants: Mapping[Any, float] | None = None,
    method: Method = "auto",
    **choices: Unpack[Avoiding],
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
    **choices: Unpack[Avoiding],
) -> Any: ...
def solve(
    graph: Graph,
    algebra: Algebra,
    source: Hashable = None,
    target: Hashable = None,
    *,
    constants: Mapping[Any, float] | None = None,
    method: Method = "auto",
    **choices: Unpack[Avoiding],
) -> Any:
    """A sum over the paths from `source`, as a dict with a value for each vertex that they reach.

    With `target` it is that one value, and NoPath is raised if there is none. The values are
    floats, but ints for "count", vertices for "dominators" and strings for "regex". `math.inf` or
    its negative stands for one that is unbounded.

    For "linear", "visits" and "stationary", `constants` may take the place of `source`: it gives
    the c of x = xA + c. "stationary" needs neither unless the answer depends on the start.
    """
    job, origin = _choices.start(choices), origin_of(graph)
    form, vertices = origin.edge_list(job, _native.values_needed(algebra))
    if isinstance(origin, Table) and origin.has_coarse_weights and algebra in _SENSITIVE:
        warn(["weights of 32 bits or fewer may not add up to exactly 1, which changes this answer"])
    if choices.get("avoid") is not None or choices.get("avoid_where") is not None:
        avoided = Subject(job, origin, form.bare(), vertices, choices).avoided
        if source is not None and vertices._id(source) in avoided:
            raise ValueError(f"{source!r} is both the source and avoided")
        form = form.isolating(avoided)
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
