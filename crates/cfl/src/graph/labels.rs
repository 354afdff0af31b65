//! The labels of one graph, numbered as they come.

use cflreach_support::{Id, NameTable, id_type};

use crate::numbering::Numbering;

/// A label of one [`Graph`](crate::Graph): a name, with an index or without.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(pub(crate) u32);

id_type! {
    /// The name of one or more labels.
    pub(crate) struct Name;
    /// The text in a label's index column.
    pub(crate) struct IndexText;
    /// A [`Label`] as a position in the table, since the public type does not show its number.
    struct Position;
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    names: NameTable,
    indexes: NameTable,
    parts: Numbering<Position, (Name, Option<IndexText>)>,
}

impl Labels {
    pub(crate) fn len(&self) -> usize {
        self.parts.len()
    }

    pub(crate) fn find(&self, name: &str, index: Option<&str>) -> Option<Label> {
        let index = match index {
            Some(index) => Some(self.find_index(index)?),
            None => None,
        };
        self.parts.find(&(Name(self.names.find(name)?), index)).map(|position| Label(position.0))
    }

    /// The label with this name and index, which is the next one if it is new.
    pub(crate) fn intern(&mut self, name: &str, index: Option<&str>) -> Label {
        let parts = (
            Name(self.names.intern(name)),
            index.map(|index| IndexText(self.indexes.intern(index))),
        );
        Label(self.parts.number(&parts).to_u32())
    }

    pub(crate) fn parts(&self, label: Label) -> (Name, Option<IndexText>) {
        self.parts[Position(label.0)]
    }

    pub(crate) fn name(&self, name: Name) -> &str {
        self.names.name(name.0)
    }

    pub(crate) fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.names.iter()
    }

    pub(crate) fn index(&self, index: IndexText) -> &str {
        self.indexes.name(index.0)
    }

    pub(crate) fn find_index(&self, text: &str) -> Option<IndexText> {
        self.indexes.find(text).map(IndexText)
    }
}
