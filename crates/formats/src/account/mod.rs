//! How a file was read, and what was left out of it.
//!
//! A reader never decides whether to speak. It enters each guess and each omission as a
//! [`Finding`], and `rulings` makes of that a quiet note, a warning or a refusal.

mod findings;
mod rulings;

use std::fmt;

pub(crate) use self::findings::Finding;
use self::rulings::Level;
use crate::advice::Advice;
use crate::error::{located, presentable};
use crate::place::{Occurrences, Place};
use crate::{Error, Format, GraphReader};

/// How a file was read, and what was left out of it.
///
/// ```
/// use cflreach_formats::{ColumnRole, EdgeList, Format, Text, Weights};
///
/// let text = Text::new("roads.csv", "# Roads\nfrom;to;cost;length\na;b;2;9\n");
/// let account = EdgeList::read(&text, Weights::Read)?.account;
/// assert_eq!((account.format(), account.separator()), (Some(Format::Csv), Some(';')));
/// assert_eq!(account.columns()[3].role(), ColumnRole::LeftOut);
///
/// let doubt = account.warnings().next().unwrap();
/// assert_eq!(doubt.line(), Some(2));
/// assert!(doubt.remedy().unwrap().contains("--columns from,to,length"));
/// # Ok::<(), cflreach_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Account {
    file: String,
    pub(crate) format: Option<Format>,
    pub(crate) encoding: Option<&'static str>,
    pub(crate) is_gzipped: bool,
    pub(crate) has_rates: bool,
    pub(crate) separator: Option<char>,
    pub(crate) header_line: Option<usize>,
    pub(crate) columns: Vec<Column>,
    pub(crate) members: Vec<Self>,
    /// Whether places mean nothing, as in a file that is no text.
    pub(crate) has_no_lines: bool,
    /// What is not yet ruled on.
    findings: Vec<(Finding, Occurrences)>,
    notes: Vec<Note>,
}

impl Account {
    /// The name of the file or the folder.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The format. A folder has none.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// The name of the encoding, unless the text was decoded already.
    pub fn encoding(&self) -> Option<&str> {
        self.encoding
    }

    /// Whether the file was compressed with gzip.
    pub fn is_gzipped(&self) -> bool {
        self.is_gzipped
    }

    /// Whether the file says that its weights are the rates of a chain in continuous time.
    pub fn has_rates(&self) -> bool {
        self.has_rates
    }

    /// What parts the fields of a table. A space stands for any run of spaces and tabs.
    pub fn separator(&self) -> Option<char> {
        self.separator
    }

    /// The line, counted from 1, that was taken as a table's header.
    pub fn header_line(&self) -> Option<usize> {
        self.header_line
    }

    /// The columns of a table, from left to right, or the attributes that edges have in DOT and
    /// GraphML.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// All that was left out or guessed in this file, whether it is worth a warning or not.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The accounts of a folder's files.
    pub fn members(&self) -> &[Self] {
        &self.members
    }

    /// The notes that a user should see, with those of a folder's files.
    pub fn warnings(&self) -> impl Iterator<Item = &Note> {
        let notes = self.members.iter().flat_map(Self::notes).chain(&self.notes);
        notes.filter(|note| note.is_warning)
    }

    pub(crate) fn new(file: &str) -> Self {
        Self { file: file.to_owned(), ..Self::default() }
    }

    /// Enters what was found at one place, or at none in particular.
    pub(crate) fn enter(&mut self, finding: Finding, place: impl Into<Option<Place>>) {
        self.findings.push((finding, Occurrences { count: 1, first: place.into() }));
    }

    /// Enters what was found any number of times. No times is nothing.
    pub(crate) fn enter_all(&mut self, finding: Finding, occurrences: Occurrences) {
        if occurrences.count > 0 {
            self.findings.push((finding, occurrences));
        }
    }

    /// Rules on the findings, in the light of what `reader` was told.
    pub(crate) fn close(&mut self, reader: &GraphReader) -> Result<(), Error> {
        for (finding, Occurrences { count, first }) in std::mem::take(&mut self.findings) {
            let (ruling, first) =
                (rulings::rule(finding, reader), first.filter(|_| !self.has_no_lines));
            let (message, remedy) =
                (ruling.message.map(presentable), ruling.remedy.map(|it| it.map(presentable)));
            let mut text = message.clone();
            if count > 1 {
                text = text.then(format!(" ({count} in all)"));
            }
            if let Some(remedy) = &remedy {
                text = text.then("; ").then(remedy.clone());
            }
            if ruling.level == Level::Refusal {
                return Err(Error::advising(&self.file, text).at(first));
            }
            let line = first.map(|place| place.line);
            self.notes.push(Note {
                advice: located(&self.file, line, text),
                line,
                count,
                message: message.to_string(),
                remedy: remedy.map(|remedy| remedy.to_string()),
                is_warning: ruling.level == Level::Warning,
            });
        }
        self.notes.sort_by_key(|note| note.line.unwrap_or(usize::MAX));
        Ok(())
    }

    pub(crate) fn warning_lines(&self) -> Vec<String> {
        self.warnings().map(Note::to_string).collect()
    }
}

/// One thing that a reader left out, or read in one of several possible ways. It is displayed as
/// `FILE:LINE: MESSAGE; REMEDY`.
#[derive(Clone, Debug)]
pub struct Note {
    advice: Advice,
    line: Option<usize>,
    count: u64,
    message: String,
    remedy: Option<String>,
    is_warning: bool,
}

impl Note {
    /// The first line that it is about, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// How many lines or edges it is about.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// What the reader did, for people.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// How to have it otherwise, in the command's options. Each is a `with_` method of
    /// [`GraphReader`].
    pub fn remedy(&self) -> Option<&str> {
        self.remedy.as_deref()
    }

    /// Whether it could change an answer in a way that the file's author did not mean.
    pub fn is_warning(&self) -> bool {
        self.is_warning
    }

    #[doc(hidden)]
    pub fn advice(&self) -> &Advice {
        &self.advice
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.advice.fmt(f)
    }
}

/// A column of a table, or an attribute of edges.
#[derive(Clone, Debug)]
pub struct Column {
    pub(crate) name: Option<String>,
    pub(crate) role: ColumnRole,
}

impl Column {
    /// What the file calls it.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// What it was read as.
    pub fn role(&self) -> ColumnRole {
        self.role
    }
}

/// What a [`Column`] was read as. It is displayed in words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnRole {
    /// The vertices that edges leave.
    Source,
    /// The vertices that edges enter.
    Target,
    /// Labels.
    Label,
    /// The indexes of labels.
    Index,
    /// Weights.
    Weight,
    /// Dictionaries of attributes, as networkx writes them.
    Attributes,
    /// The way that each edge goes.
    Direction,
    /// Vertices, in rows that have no edge.
    Vertex,
    /// Nothing.
    LeftOut,
}

impl fmt::Display for ColumnRole {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Source => "source",
            Self::Target => "target",
            Self::Label => "label",
            Self::Index => "index",
            Self::Weight => "weight",
            Self::Attributes => "attributes",
            Self::Direction => "direction",
            Self::Vertex => "vertex",
            Self::LeftOut => "left out",
        })
    }
}
