"""Reachability in recursive state machines and pushdown systems."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias, Unpack, overload

from . import _files, _job, _native
from ._answer import Answer
from ._errors import warn
from ._job import Limits
from ._vertices import Vertices, counted

_Algorithm: TypeAlias = Literal["auto", "general", "bounded-stack", "hierarchical"]


class Reachability(NamedTuple):
    """The answer of `pushdown`. It is true if the target is reachable, or if there was none.

    A configuration is a tuple of names: a node or a state, and then a stack from its top.
    """

    reachable: bool
    """Whether the target is reachable."""
    weight: int | None
    """The least weight of a run to the target, if the file has weights."""
    trace: list[tuple[str, ...]] | None
    """The configurations of such a run, if that was asked for."""
    reached: list[tuple[str, ...]] | None
    """Without a target: each reachable node, or each state with a top of the stack."""

    def __bool__(self) -> bool:
        return self.reachable

    def __repr__(self) -> str:
        if self.reached is not None:
            return f"<Reachability, {len(self.reached):,} reached>"
        parts = ["reachable" if self.reachable else "unreachable"]
        parts += [] if self.weight is None else [f"weight {self.weight}"]
        parts += [] if self.trace is None else [counted(len(self.trace) - 1, "step")]
        return f"<Reachability, {', '.join(parts)}>"


@overload
def pushdown(
    file: _files.Readable,
    source: str | Sequence[str] | None = None,
    target: str | Sequence[str] | None = None,
    *,
    pairs: Literal[False] = False,
    same_context: bool = False,
    trace: bool = False,
    max_steps: int = 1_000_000,
    algorithm: _Algorithm = "auto",
    encoding: str | None = None,
    **limits: Unpack[Limits],
) -> Reachability: ...
@overload
def pushdown(
    file: _files.Readable,
    source: str | Sequence[str] | None = None,
    target: str | Sequence[str] | None = None,
    *,
    pairs: Literal[True],
    same_context: bool = False,
    trace: bool = False,
    max_steps: int = 1_000_000,
    algorithm: _Algorithm = "auto",
    encoding: str | None = None,
    **limits: Unpack[Limits],
) -> Answer: ...
def pushdown(
    file: _files.Readable,
    source: str | Sequence[str] | None = None,
    target: str | Sequence[str] | None = None,
    *,
    pairs: bool = False,
    same_context: bool = False,
    trace: bool = False,
    max_steps: int = 1_000_000,
    algorithm: _Algorithm = "auto",
    encoding: str | None = None,
    **limits: Unpack[Limits],
) -> Reachability | Answer:
    """What can be reached in a file of RSMCheck's, PuMoC's or PDAAAL's.

    `source` replaces the file's start: it is a node, or a state and the whole stack from its top.
    `target` is a node, or a state and the top of a stack. Names come as a sequence, or with spaces
    between them. A `trace` of more than `max_steps` steps raises LimitError.

    In a machine, either end may be a port "BOX:NODE", and `same_context` allows no pending call.
    With `pairs`, the result is an `Answer` of the nodes that each node reaches.
    """
    job = _job.start(limits)
    content, encoding = _files.load(file, encoding, job)
    ends = _spelled(source), _spelled(target), bool(same_context)
    if pairs:
        if trace:
            raise TypeError("pairs have no trace")
        found, names = _native.pushdown_pairs(job, content, encoding, ends, algorithm)
        return Answer(found, Vertices(names))
    most = max_steps if trace else None
    verdict, weight, lines = _native.pushdown(job, content, encoding, ends, most, algorithm)
    warn(job.take_warnings())
    configurations = None if lines is None else list(map(tuple, lines))
    if verdict is None:
        return Reachability(True, None, None, configurations)
    return Reachability(verdict, weight, configurations, None)


def _spelled(names: str | Sequence[str] | None) -> str | None:
    return names if names is None or isinstance(names, str) else "\t".join(names)
