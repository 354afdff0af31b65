"""Path problems in an algebra."""

from array import array
from collections.abc import Hashable, Mapping
from typing import Any, Literal, TypeAlias, Unpack

from . import _choices, _grammar, _native
from ._choices import Choices, Subject
from ._errors import NoPath, warn
from ._grammar import GrammarLike
from ._graph import GraphLike, origin_of
from ._questions import prepare
from ._table import Table
from ._values import Columns, Values
from ._vertices import Chosen, Ends

Algebra: TypeAlias = Literal[
    "shortest",
    "hops",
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


def solve(
    graph: GraphLike,
    algebra: Algebra,
    source: Hashable = None,
    target: Hashable = None,
    *,
    grammar: GrammarLike | None = None,
    path: str | None = None,
    preset: str | None = None,
    start: str | None = None,
    sources: Chosen = None,
    targets: Chosen = None,
    constants: Mapping[Any, float] | None = None,
    method: Method = "auto",
    **choices: Unpack[Choices],
) -> Any:
    """A sum over the paths from `source`, as a dict with a value for each vertex that they reach.

    With `target` it is that one value, and NoPath is raised if there is none. Without `source` it
    is a `Values` with all pairs, or with those of `sources` and `targets`. With `grammar`, `path`
    or `preset`, which are as for `query`, only the accepted paths count.

    The values are floats, but ints for "count" and "hops", vertices for "dominators" and strings
    for "regex". `math.inf` or its negative stands for one that is unbounded.

    For "linear", "visits" and "stationary", `constants` may take the place of `source`: it gives
    the c of x = xA + c. "stationary" needs neither unless the answer depends on the start.
    """
    job, origin = _choices.start(choices), origin_of(graph)
    are_many = sources is not None or choices.get("from_where") is not None
    if (source is not None) + (constants is not None) + are_many > 1:
        raise TypeError("give either a source or constants, or else sources")
    if target is not None and (targets is not None or choices.get("to_where") is not None):
        raise TypeError("give either a target or targets")
    if grammar is None and path is None and preset is None:
        grammar = origin.saved_grammar(job)
    has_grammar = [grammar, path, preset].count(None) < 3
    if has_grammar and (constants is not None or method != "auto"):
        raise TypeError("under a grammar there are no constants, and no choice of method")

    if has_grammar:
        rules = _grammar.resolve(grammar, path=path, preset=preset, start=start)
        subject, fitted = prepare(job, origin, rules, choices, algebra)
    else:
        form, vertices = origin.edge_list(job, _native.values_needed(algebra))
        is_plain = not choices.keys() & {"from_where", "to_where", "avoid_where"}
        subject = Subject(job, origin, origin.graph if is_plain else form.bare(), vertices, choices)
        form = form.isolating(subject.avoided) if subject.avoided else form
    vertices = subject.vertices
    if isinstance(origin, Table) and origin.has_coarse_weights and algebra in _SENSITIVE:
        warn(["weights of 32 bits or fewer may not add up to exactly 1, which changes this answer"])
    if source is not None and vertices._id(source) in subject.avoided:
        raise ValueError(f"{source!r} is both the source and avoided")
    only = [None if it is None else [vertices[vertices._id(it)]] for it in (source, target)]
    ends = subject.ends(only[0] or sources, only[1] or targets, False)
    is_one_row = (
        source is not None or constants is not None or (algebra == "stationary" and not are_many)
    )

    if has_grammar:
        columns = _native.accepted_values(job, subject.named, fitted, ends, algebra)
    elif is_one_row:
        given = None if constants is None else [(vertices._id(v), c) for v, c in constants.items()]
        begin = given if source is None else vertices._id(source)
        columns = _row_by_row(job, form, subject, [begin], ends, (algebra, method))
    else:
        each = range(len(vertices)) if ends.sources is None else sorted(set(ends.sources))
        at_once = _native.all_values(job, form, ends, algebra) if method == "auto" else None
        columns = at_once or _row_by_row(job, form, subject, list(each), ends, (algebra, method))
    warn(job.take_warnings())

    values = Values(columns, vertices, are_whole=algebra == "hops" and not columns[3])
    if not is_one_row:
        return values
    if target is None:
        return dict(zip(vertices._each(columns[1]), values._values, strict=True))
    if not values:
        raise NoPath(f"no path leads from {source!r} to {target!r}")
    return values._values[0]


def _row_by_row(
    job: _native.Job,
    form: _native.EdgeList,
    subject: Subject,
    starts: list[Any],
    ends: Ends,
    way: tuple[str, str],
) -> Columns:
    """Solves afresh from each of `starts`: a vertex, constants, or None."""
    sources, targets, values = array("I"), array("I"), list[Any]()
    only = ends.targets[0] if ends.targets and len(ends.targets) == 1 else None
    wanted, avoided = None if ends.targets is None else set(ends.targets), set(subject.avoided)
    for start in starts:
        reached, found = _native.solve(job, form, *way, start, only)
        row = array("I", reached)
        if avoided or wanted is not None:
            kept = [
                at
                for at, it in enumerate(row)
                if it not in avoided and (wanted is None or it in wanted)
            ]
            row, found = array("I", (row[at] for at in kept)), [found[at] for at in kept]
        sources.extend(array("I", [start if isinstance(start, int) else 0]) * len(row))
        targets.extend(row)
        values += found
    if way[0] in ("dominators", "hops"):
        values = list(map(int, values) if way[0] == "hops" else subject.vertices._each(values))
    return sources.tobytes(), targets.tobytes(), b"", values
