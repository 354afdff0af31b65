"""Exceptions and warnings."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class InputError(ValueError):
    """A file, a grammar or a weight is malformed or ambiguous.

    `filename` and `lineno` say where, and `excerpt` shows the line. Each may be None.
    """

    def __init__(
        self,
        message: str,
        filename: str | None = None,
        lineno: int | None = None,
        excerpt: str | None = None,
    ) -> None:
        super().__init__(message)
        self.filename, self.lineno, self.excerpt = filename, lineno, excerpt
        if excerpt:
            self.add_note(excerpt)


class LimitError(RuntimeError):
    """A limit other than time and memory was reached, such as that on nesting."""


class VertexNotFound(KeyError):
    """The graph has no such vertex."""

    def __str__(self) -> str:
        return " ".join(map(str, self.args))


class NoPath(LookupError):
    """The one path that was asked for does not exist."""


class InputWarning(UserWarning):
    """Something was read or solved in a way that may not be what was meant."""


def warn(messages: Iterable[str]) -> None:
    """Warns in the name of the first caller outside this package."""
    for message in messages:
        level = 1
        frame: FrameType | None = sys._getframe()
        while frame and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        warnings.warn(message, InputWarning, stacklevel=level)
