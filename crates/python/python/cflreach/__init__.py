"""Path questions on graphs.

>>> import cflreach
>>> graph = cflreach.Graph.from_edges([("a", "b", "open"), ("b", "c", "close")])
>>> list(cflreach.query(graph, "S -> open S? close"))
[('a', 'c')]
"""

from . import _native
from ._answer import Answer
from ._choices import Avoiding, Choices
from ._datalog import datalog
from ._datalog_run import Datalog
from ._edges import Edge, Slice, Witness
from ._errors import InputError, InputWarning, LimitError, NoPath, VertexNotFound
from ._findings import load, paths, sarif, save
from ._grammar import Grammar, presets
from ._graph import Graph
from ._intersect import Bounds, intersect
from ._job import Limits
from ._pushdown import Reachability, pushdown
from ._questions import closure, components, path, query, reduction, slice
from ._solution import Solution
from ._solve import solve
from ._values import Values
from ._vertices import Vertices

__version__: str = _native.VERSION

__all__ = [
    "Answer",
    "Avoiding",
    "Bounds",
    "Choices",
    "Datalog",
    "Edge",
    "Grammar",
    "Graph",
    "InputError",
    "InputWarning",
    "LimitError",
    "Limits",
    "NoPath",
    "Reachability",
    "Slice",
    "Solution",
    "Values",
    "VertexNotFound",
    "Vertices",
    "Witness",
    "closure",
    "components",
    "datalog",
    "intersect",
    "load",
    "path",
    "paths",
    "presets",
    "pushdown",
    "query",
    "reduction",
    "sarif",
    "save",
    "slice",
    "solve",
]

# Stored pickles and tracebacks must not name the private modules.
for _name in __all__:
    globals()[_name].__module__ = __name__
