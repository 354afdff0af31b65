//! Where a row has the parts of an edge.

use super::Table;
use crate::reading::{Wanted, Way};
use crate::{ColumnRole, python};

/// Columns are counted from 0.
#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) label: Option<usize>,
    pub(super) index: Option<usize>,
    pub(super) weight: Option<usize>,
    /// The keys of the label and the weight, if their column holds networkx's dictionaries.
    pub(super) keys: Option<Keys>,
    pub(super) direction: Option<(usize, DirectionWords)>,
    /// The column that names the vertex, in a row without an edge.
    pub(super) vertex: Option<usize>,
    /// Whether the first column lists vertices, and there are no edges.
    pub(super) lists_vertices: bool,
    pub(super) most_fields: usize,
    /// Whether a row without a weight is an error.
    pub(super) needs_weights: bool,
    pub(super) basis: Basis,
}

/// What a layout rests on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Basis {
    /// The usual order of the columns.
    #[default]
    Order,
    /// An order or numbers that the reader was given.
    StatedOrder,
    /// The header's names.
    Names,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Keys {
    pub(super) label: String,
    pub(super) weight: String,
}

/// How a column says that an edge goes both ways.
#[derive(Clone, Copy, Debug)]
pub(super) enum DirectionWords {
    /// By words such as `Undirected`.
    Words,
    /// By `no`, under a name such as `directed`.
    No,
    /// By `yes`, under a name such as `undirected`.
    Yes,
}

impl DirectionWords {
    pub(super) fn way(self, field: &str) -> Way {
        let is_any = |words: &[&str]| words.iter().any(|word| field.eq_ignore_ascii_case(word));
        match self {
            Self::No if is_any(&["false", "no", "0", "f", "n"]) => Way::Both,
            Self::Yes if is_any(&["true", "yes", "1", "t", "y"]) => Way::Both,
            _ if is_any(&["undirected", "mutual", "both", "bidirectional", "two-way", "<->"]) => {
                Way::Both
            }
            _ if is_any(&["back", "backward", "backwards", "reverse", "reversed", "<-"]) => {
                Way::Backward
            }
            _ => Way::Forward,
        }
    }
}

impl Layout {
    pub(super) fn role(&self, column: usize) -> ColumnRole {
        match Some(column) {
            _ if column == 0 && self.lists_vertices => ColumnRole::Vertex,
            _ if column == self.from => ColumnRole::Source,
            _ if column == self.to => ColumnRole::Target,
            it if self.keys.is_some() && [self.label, self.weight].contains(&it) => {
                ColumnRole::Attributes
            }
            it if it == self.label => ColumnRole::Label,
            it if it == self.index => ColumnRole::Index,
            it if it == self.weight => ColumnRole::Weight,
            it if it == self.direction.map(|(column, _)| column) => ColumnRole::Direction,
            it if it == self.vertex => ColumnRole::Vertex,
            _ => ColumnRole::LeftOut,
        }
    }

    /// A row, as a message describes it.
    pub(super) fn shape(&self, wanted: Wanted<'_>) -> &'static str {
        match wanted {
            _ if self.basis == Basis::Names => "the columns of the header",
            _ if self.basis == Basis::StatedOrder && self.most_fields == usize::MAX => {
                "the columns that were named"
            }
            _ if self.to == self.from + 2 => "`U LABEL V`",
            Wanted::Nothing | Wanted::Anything => "two vertices",
            Wanted::Weights => "`U V [WEIGHT]`",
            Wanted::Labels => "`U V [LABEL]`",
            Wanted::Indexes => "`U V [INDEX]`",
            Wanted::Terminals(..) => "`U V LABEL [INDEX]`",
        }
    }

    /// Reads `value` as what is wanted of an edge, and `index` as the index of a label.
    pub(super) fn set_value(
        &mut self,
        table: &Table<'_>,
        wanted: Wanted<'_>,
        value: Option<usize>,
        index: Option<usize>,
    ) {
        let Some(column) = value else { return };
        match wanted {
            Wanted::Nothing => {}
            Wanted::Weights => self.weight = value,
            Wanted::Labels => self.label = value,
            Wanted::Indexes => self.index = value,
            Wanted::Anything if has_dictionaries(table, column) => {
                (self.label, self.weight) = (value, value)
            }
            Wanted::Anything if table.has_numbers_in(column) => self.weight = value,
            Wanted::Anything | Wanted::Terminals(..) => (self.label, self.index) = (value, index),
        }
    }
}

pub(super) fn has_dictionaries(table: &Table<'_>, column: usize) -> bool {
    table.column(column).next().is_some() && table.column(column).all(python::is_dictionary)
}
