"""Pictures for notebooks, by Graphviz."""

from collections.abc import Callable

from . import _native

# A notebook shows the `repr` in place of a drawing that would be unreadable or slow.
_MOST_DRAWN = 500
_MOST_SECONDS = 10


def svg(edges: _native.Edges, marked_count: int, to_dot: Callable[[], str]) -> str | None:
    """None if Graphviz is not installed, or the drawing is too large."""
    import subprocess

    if marked_count + len(edges.cursor(True).take(_MOST_DRAWN + 1)) > _MOST_DRAWN:
        return None
    try:
        return subprocess.run(
            ["dot", "-Tsvg"],
            input=to_dot(),
            capture_output=True,
            encoding="utf-8",
            timeout=_MOST_SECONDS,
            check=True,
        ).stdout
    except (OSError, subprocess.SubprocessError):
        return None
