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

    /// The labels that have the stem and the index of this one, however they are spelled: `x` or `x_i`
    /// with the index 7, `x_7`, `x_i_7` and `x--7`. A label without an index has one spelling.
    pub(crate) fn spellings(&self, name: &str, index: Option<&str>) -> Vec<Label> {
        let mut found = Vec::from_iter(self.find(name, index));
        if let meaning @ (stem, Some(index)) = stem_and_index((name, index)) {
            for stem in [stem.to_owned(), format!("{stem}_i")] {
                let joined = ["_", "--"].map(|mark| format!("{stem}{mark}{index}"));
                let all = [(&*stem, Some(index)), (&joined[0], None), (&joined[1], None)];
                let same = all.into_iter().filter(|&label| stem_and_index(label) == meaning);
                found.extend(same.filter_map(|(name, index)| self.find(name, index)));
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The label with this name and index, which is the next one if it is new.
    pub(crate) fn intern(&mut self, name: &str, index: Option<&str>) -> Label {
        let parts = (
            Name(self.names.intern(name)),
            index.map(|index| IndexText(self.indexes.intern(index))),
        );
        Label(self.parts.number(&parts).to_u32())
    }

    /// Forgets the labels from number `len` on.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.parts.truncate(len);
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

/// The stem and the index of a label, whether that stands in a column or at the end of the name.
pub(crate) fn stem_and_index<'a>(
    (name, column): (&'a str, Option<&'a str>),
) -> (&'a str, Option<&'a str>) {
    match split_suffix(name).filter(|_| column.is_none()) {
        Some((stem, index)) => (stem, Some(index)),
        None => (name.strip_suffix("_i").unwrap_or(name), column),
    }
}

/// The stem and the index of `x--7`, `x_7` or `x_i_7`.
pub(crate) fn split_suffix(name: &str) -> Option<(&str, &str)> {
    let is_number = |(_, suffix): &(&str, &str)| suffix.bytes().all(|byte| byte.is_ascii_digit());
    let (stem, suffix) =
        name.rsplit_once("--").or_else(|| name.rsplit_once('_').filter(is_number))?;
    (!suffix.is_empty()).then(|| (stem.strip_suffix("_i").unwrap_or(stem), suffix))
}
