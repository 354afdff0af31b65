"""A graph that came from a file, held with the file's bytes.

What a file means can depend on the question: a third column is a label or a weight, and a grammar
tells which column has the labels. So a question that the first reading does not suit
reads the bytes again, as the command would.
"""

from collections.abc import Callable, Hashable
from typing import Any, Self, TypeVar

from . import _files, _job, _native
from ._errors import InputError, warn
from ._grammar import Grammar
from ._vertices import Ends, Integers, Names, Vertices

Form = TypeVar("Form", _native.Graph, _native.EdgeList, _native.Facts)

# The keywords of `Graph.read` that the compiled part takes. A stored pickle may lack later ones.
DEFAULT_OPTIONS: dict[str, Any] = {
    "format": None,
    "separator": None,
    "columns": None,
    "header": None,
    "comments": None,
    "quotes": None,
    "decimal": None,
    "default_weight": None,
    "attribute": None,
    "undirected": False,
    "direction": None,
    "invisible": None,
    "vertex_names": "id",
    "encoding": None,
}


def _key(grammar: _native.Grammar) -> object:
    """What the reading depends on."""
    return grammar.terminals, grammar.is_path


class Filed:
    def __init__(
        self,
        files: list[_files.File],
        folder: str | None,
        options: dict[str, Any],
        grammar: Grammar | None,
        vertex_type: Callable[[str], Hashable] | None,
        job: _native.Job,
    ) -> None:
        self._files, self._folder, self._options = files, folder, DEFAULT_OPTIONS | options
        self._grammar, self._vertex_type = grammar, vertex_type
        self._reader = self._open()
        parsed = grammar._parsed if grammar else None
        self._guide = parsed if isinstance(parsed, _native.Grammar) else None
        self._said: set[str] = set()
        self._unlabelled: tuple[_native.Graph, Vertices] | None = None
        self._edge_lists: dict[str, tuple[_native.EdgeList, Vertices]] = {}
        # With the key of its grammar. Only the latest is kept.
        self._labelled: tuple[object, tuple[_native.Graph, Vertices]] | None = None
        self._weighted: tuple[object, tuple[_native.Graph, Vertices]] | None = None
        self._is_labelled = self._is_clean = False
        self.graph, self.warnings = self._read_first(job)
        self.vertices = self._vertices_of(self.graph)
        if self._guide:
            self._labelled = (_key(self._guide), (self.graph, self.vertices))

    def _open(self) -> _native.Reader:
        return _native.Reader(self._files, self._folder, self._options)

    def names(self) -> None:
        """The compiled part has them."""

    def cells(self) -> list[tuple[int, str, str]]:
        """It has the data of the vertices too."""
        return []

    def for_saving(
        self, job: _native.Job, grammar: _native.Grammar
    ) -> tuple[_native.Graph, Vertices]:
        return self._finish(job, self._reader.for_saving(job, grammar))

    def saved_grammar(self, job: _native.Job) -> Grammar | None:
        """The grammar whose answer it was saved with."""
        if self._folder is not None or (saved := self._reader.saved_grammar(job)) is None:
            return None
        kind, name, text, start = saved
        grammar = Grammar.__new__(Grammar)
        grammar._parse((name, text.encode()), "utf-8", kind, start, job)
        return grammar

    def saved_pairs(self, job: _native.Job, ends: Ends) -> _native.Pairs | None:
        """None if the edges were read otherwise than they were saved."""
        return None if self._options["undirected"] else self._reader.saved_pairs(job, ends)

    def _read_first(self, job: _native.Job) -> tuple[_native.Graph, list[str]]:
        """The graph, with labels if it has any, and the warnings that hold for every question."""
        try:
            graph = self._reader.labelled(job, self._guide)
        except InputError as error:
            if self._guide:
                raise
            with_labels = error
        else:
            warnings = job.take_warnings()
            self._is_labelled, self._is_clean = True, not warnings
            if warnings and not self._guide:
                try:
                    self._reader.unlabelled(job)
                except InputError:
                    return graph, warnings
                warnings = [warning for warning in job.take_warnings() if warning in warnings]
            return graph, warnings
        try:
            return self._reader.unlabelled(job), job.take_warnings()
        except InputError as error:
            # The reading that came further is the one that the file was written for.
            raise max(error, with_labels, key=lambda error: error.lineno or 0) from None

    def say(self, warnings: list[str]) -> None:
        """Gives each warning once for a graph."""
        warn(warning for warning in warnings if warning not in self._said)
        self._said.update(warnings)

    def labelled(
        self, job: _native.Job, grammar: _native.Grammar, *, is_fitted: bool = True
    ) -> tuple[_native.Graph, Vertices]:
        """With `is_fitted`, the caller resolves the grammar's names for RDF's predicates."""
        if self.graph.is_rdf and is_fitted and self._is_clean:
            return self.graph, self.vertices
        latest = self._labelled
        if latest is None or latest[0] != _key(grammar):
            if self._is_clean and not self._guide and grammar.suits(self.graph):
                form = self.graph, self.vertices
            else:
                form = self._finish(job, self._reader.labelled(job, grammar))
            latest = self._labelled = (_key(grammar), form)
        return latest[1]

    def weighted(
        self, job: _native.Job, grammar: _native.Grammar, algebra: str
    ) -> tuple[_native.Graph, Vertices]:
        key, latest = (_key(grammar), algebra), self._weighted
        if latest is None or latest[0] != key:
            form = self._finish(job, self._reader.weighted(job, grammar, algebra))
            latest = self._weighted = (key, form)
        return latest[1]

    def original(self, position: int) -> Any:
        return position

    def with_terms(
        self, job: _native.Job, grammar: _native.Grammar, graph: _native.Graph, names: list[str]
    ) -> tuple[_native.Graph, Vertices] | None:
        """`graph` with those of `names` that SPARQL's empty path joins, if it lacks any."""
        grown = grammar.with_terms(job, graph, names)
        warn(job.take_warnings())
        return grown and (grown, self._vertices_of(grown))

    def facts(self, job: _native.Job, program: _native.Program) -> tuple[_native.Facts, Vertices]:
        reader = self._reader
        if self._folder is not None:
            # The program may name files that are no part of the graph, and so were not read.
            files = dict(self._files)
            for path in _files.named_by(program.input_files, self._folder, files):
                if path not in files or not _native.is_folder_member(path):
                    files[path] = _files.load(path, None, job)[0][1]
            reader = _native.Reader(sorted(files.items()), self._folder, self._options)
        return self._finish(job, reader.facts(job, program))

    def unlabelled(self, job: _native.Job) -> tuple[_native.Graph, Vertices]:
        if self._unlabelled is None and self._is_labelled and not self._guide:
            try:
                self._unlabelled = self._finish(job, self._reader.unlabelled(job))
            except InputError:
                # As for lines `U LABEL V`, which only a reading with labels understands.
                self._unlabelled = self.graph, self.vertices
        return self._unlabelled or (self.graph, self.vertices)

    def edge_list(self, job: _native.Job, values: str) -> tuple[_native.EdgeList, Vertices]:
        if values not in self._edge_lists:
            self._edge_lists[values] = self._finish(job, self._reader.edge_list(job, values))
        return self._edge_lists[values]

    def _finish(self, job: _native.Job, form: Form) -> tuple[Form, Vertices]:
        self.say(job.take_warnings())
        return form, self._vertices_of(form)

    def _vertices_of(self, form: _native.Graph | _native.EdgeList | _native.Facts) -> Vertices:
        if self._vertex_type is None:
            return Names(form)
        if (
            self._vertex_type is int
            and isinstance(form, _native.Graph)
            and (packed := form.integers())
        ):
            return Integers(form, packed)
        file = self._folder or self._files[0][0]
        names, ids = form.names(), dict[Hashable, int]()
        for at, name in enumerate(names):
            try:
                first = ids.setdefault(self._vertex_type(name), at)
            except ValueError as error:
                # The values of a program include its indexes and constants.
                if isinstance(form, _native.Facts) and ids.setdefault(name, at) == at:
                    continue
                raise InputError(f"{file}: vertex_type refuses `{name}`: {error}", file) from error
            if first != at:
                raise InputError(
                    f"{file}: vertex_type makes one of `{names[first]}` and `{name}`", file
                )
        return Vertices(list(ids), ids)

    def state(self) -> dict[str, Any]:
        return {
            "kind": "file",
            "files": self._files,
            "folder": self._folder,
            "options": self._options,
            "grammar": self._grammar,
            "vertex_type": self._vertex_type,
            "said": sorted(self._said),
        }

    @classmethod
    def restore(cls, state: dict[str, Any]) -> Self:
        keys = ("files", "folder", "options", "grammar", "vertex_type")
        filed = cls(**{key: state[key] for key in keys}, job=_job.start({}))
        filed._said.update(state["said"])
        return filed


class Framed(Filed):
    """A graph that came from an Arrow table, which is read as a file would be."""

    def __init__(self, table: _native.Table, options: dict[str, Any], job: _native.Job) -> None:
        self._table = table
        super().__init__([("<table>", b"")], None, options, None, None, job)
        kinds = dict(table.kinds())
        ends = {kinds[name] for name in self.graph.end_columns()}
        if ends <= {"integers", "floats"}:
            are_whole = "floats" not in ends or self.graph.integers() is not None
            self._vertex_type = int if are_whole else float
            self.vertices = self._vertices_of(self.graph)

    def _open(self) -> _native.Reader:
        return _native.Reader.of_table(self._table, self._options)

    def state(self) -> dict[str, Any]:
        return super().state() | {"files": [("<table>", self._table.to_bytes())]}
