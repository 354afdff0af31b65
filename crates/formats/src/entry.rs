//! The ways in to all readers of graphs.

use std::borrow::Borrow;

use cflreach_cfl::Grammar;

use crate::raw::{NO_LABEL, RawGraph};
use crate::reading::{Reading, Wanted};
use crate::source::Content;
use crate::{Columns, EdgeList, Error, GraphReader, Inspection, LabelledGraph};
use crate::{Source, Text, Weights, file, folder};

impl GraphReader {
    /// Reads a graph with labels. The terminals of the `grammar` that it will be queried with tell
    /// which column holds the labels and how RDF predicates are named. Without a grammar, the
    /// label of a predicate is its whole IRI. If the grammar names no label, as the path `!()*` does, the
    /// graph needs none: an edge without one gets the empty label.
    ///
    /// # Errors
    /// The source is malformed or ambiguous, its format has no labels, or a limit is reached.
    pub fn read_labelled<'g>(
        &self,
        source: Source<'_>,
        grammar: impl Into<Option<&'g Grammar>>,
    ) -> Result<LabelledGraph, Error> {
        let grammar = grammar.into();
        let is_blind = |it: &Grammar| {
            it.terminals().next().is_some() && it.terminals().all(|any| it.excluded(any).is_some())
        };
        if !grammar.is_some_and(is_blind) {
            return Ok(self.read(source, self.terminals(grammar))?.into());
        }
        let mut reading = self.read(source, Wanted::Anything)?;
        let RawGraph { labels, edges, edge_labels, .. } = &mut reading.graph;
        edge_labels.resize(edges.len(), NO_LABEL);
        edge_labels
            .iter_mut()
            .filter(|it| **it == NO_LABEL)
            .for_each(|it| *it = labels.insert("", None));
        Ok(reading.into())
    }

    /// Reads a graph as a list of edges.
    ///
    /// # Errors
    /// The source is malformed or ambiguous, or a limit is reached.
    pub fn read_edge_list(&self, source: Source<'_>, weights: Weights) -> Result<EdgeList, Error> {
        Ok(self.read(source, weights.into())?.into())
    }

    /// Reads whatever a graph has, labels or weights, to tell what is in it.
    ///
    /// # Errors
    /// The source is malformed or ambiguous, or a limit is reached.
    pub fn inspect(&self, source: Source<'_>) -> Result<Inspection, Error> {
        Ok(self.read(source, Wanted::Anything)?.into())
    }

    /// As [`read_labelled`](Self::read_labelled), for a text in memory. One that is given by value
    /// is freed before the graph is built, which lowers the peak of memory.
    ///
    /// # Errors
    /// The text is malformed or ambiguous, its format has no labels, or a limit is reached.
    pub fn labelled(
        &self,
        text: impl Borrow<Text>,
        grammar: &Grammar,
    ) -> Result<LabelledGraph, Error> {
        let reading = self.read(text.borrow().into(), self.terminals(Some(grammar)))?;
        drop(text);
        Ok(reading.into())
    }

    /// As [`read_edge_list`](Self::read_edge_list), for a text in memory.
    ///
    /// # Errors
    /// The text is malformed or ambiguous, or a limit is reached.
    pub fn edge_list(&self, text: &Text, weights: Weights) -> Result<EdgeList, Error> {
        self.read_edge_list(text.into(), weights)
    }

    /// Reads the files of a folder. Each lists the edges `U V [INDEX]` of the label that it is
    /// named after, or in a single column lists vertices. A file that is neither is left out
    /// with a warning, unless `grammar` needs it.
    ///
    /// ```
    /// use cflreach_formats::{GraphReader, Text};
    ///
    /// let files = [Text::new("call.facts", "f\tg\t1\n"), Text::new("ret.facts", "g\th\t1\n")];
    /// let file = GraphReader::new().labelled_folder(&files, &"S -> call_i ret_i".parse()?)?;
    /// assert!(file.graph.label_names().eq(["call", "ret"]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// A file is malformed or ambiguous, or a limit is reached.
    pub fn labelled_folder(
        &self,
        files: &[Text],
        grammar: &Grammar,
    ) -> Result<LabelledGraph, Error> {
        self.read_labelled(Source::of_members(files), grammar)
    }

    /// Reads the edges of all files of a folder. A file's name is the label of its edges.
    ///
    /// # Errors
    /// A file is malformed or ambiguous, or a limit is reached.
    pub fn edge_list_folder(&self, files: &[Text], weights: Weights) -> Result<EdgeList, Error> {
        self.read_edge_list(Source::of_members(files), weights)
    }

    fn terminals<'g>(&self, grammar: Option<&'g Grammar>) -> Wanted<'g> {
        Wanted::Terminals(grammar, self.weight_range.is_some() || self.keeps_any_weights)
    }

    fn read<'r>(&'r self, source: Source<'_>, wanted: Wanted<'r>) -> Result<Reading<'r>, Error> {
        if matches!(self.separator, Some('"' | '\n' | '\r')) {
            return Err(Error::new(&source.name, "a quote or a line's end cannot part fields"));
        }
        let mut reading = Reading::new(self, wanted, &source.name);
        match source.content {
            Content::Folder { files, are_all_members } => {
                folder::read(&mut reading, files, are_all_members)?
            }
            _ => file::read(&mut reading, source)?,
        }
        reading.close()?;
        Ok(reading)
    }
}

impl EdgeList {
    /// Reads a graph in any [`Format`](crate::Format), as a new [`GraphReader`] does.
    ///
    /// # Errors
    /// The text is malformed or ambiguous.
    pub fn read(text: &Text, weights: Weights) -> Result<Self, Error> {
        GraphReader::new().edge_list(text, weights)
    }
}

impl LabelledGraph {
    /// Reads a graph as a [`GraphReader`] does that is told at most the columns.
    ///
    /// # Errors
    /// The text is malformed or ambiguous.
    pub fn read(text: &Text, grammar: &Grammar, columns: Option<Columns>) -> Result<Self, Error> {
        GraphReader::new().with_columns(columns).labelled(text, grammar)
    }
}
