"""Getting the bytes of files, which the compiled part decodes and parses."""

import os
from collections.abc import Iterable, Sequence
from typing import IO, TypeAlias

from . import _native

Readable: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]
File: TypeAlias = tuple[str, bytes]

_BLOCK_BYTES = 1 << 24


def printable(path: str | os.PathLike[str]) -> str:
    return os.fsencode(path).decode(errors="replace")


def load(file: Readable, encoding: str | None, job: _native.Job) -> tuple[File, str | None]:
    """A file's name and content, and the encoding that the content is in."""
    if isinstance(file, str | os.PathLike):
        with open(file, "rb") as opened:
            return load(opened, encoding, job)
    if not hasattr(file, "read"):
        raise TypeError(f"expected a path or an open file, not {type(file).__name__}")
    given = getattr(file, "name", None)
    name = printable(given) if given and isinstance(given, str | os.PathLike) else "<stream>"
    blocks: list[bytes] = []
    size = 0
    while block := file.read(_BLOCK_BYTES):
        if isinstance(block, str):
            block, encoding = block.encode(), "utf-8"
        blocks.append(block)
        size += len(block)
        job.check(size * min(len(blocks), 2))  # Joining blocks copies them.
    return (name, b"".join(blocks)), encoding


def load_folder(
    folder: str | os.PathLike[str], job: _native.Job, inputs: Sequence[str] | None = None
) -> list[File]:
    """The files by name. `inputs` are those that a Datalog program names.

    Files that hold neither edges nor inputs are there to be warned of, and are not read.
    """
    paths, folders = set[str](), [os.fspath(folder)]
    while folders:
        for entry in os.scandir(folders.pop()):
            if not entry.is_dir():
                paths.add(entry.path)
            elif "=" in entry.name and not entry.is_symlink():
                folders.append(entry.path)  # A partition of a table, such as `year=2020`.
    wanted = {path for path in paths if _native.is_folder_member(printable(path))}
    if inputs is not None:
        wanted |= named_by(inputs, os.fspath(folder), paths)
    elif not wanted:
        raise FileNotFoundError(
            f"{printable(folder)} has no .csv, .tsv, .facts or .mtx file, and no typed table; "
            "`datalog` takes a folder whose files only a program names"
        )
    return [
        load(path, None, job)[0] if path in wanted else (printable(path), b"")
        for path in sorted(paths | wanted)
    ]


def named_by(inputs: Sequence[str], folder: str, paths: Iterable[str]) -> set[str]:
    """The files that `inputs` may mean: those of `paths` with such a name, and any in `folder`."""

    def name(path: str) -> str:
        return os.path.basename(path).removesuffix(".gz")

    names, joined = set(map(name, inputs)), (os.path.join(folder, path) for path in inputs)
    return {path for path in paths if name(path) in names} | set(filter(os.path.isfile, joined))
