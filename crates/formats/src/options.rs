//! The choices that a [`GraphReader`](crate::GraphReader) can be given.

/// Which columns of a table hold what.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Columns {
    /// `U V LABEL [INDEX]`, or `U V [WEIGHT]`
    LabelLast,
    /// `U LABEL V`, or `U WEIGHT V`
    LabelBetween,
    /// The header's names for the source, the target, the label or weight, and the index.
    /// The last two may be left out. Numbers that are not a header's names count the columns
    /// from 1.
    Named(Vec<String>),
}

/// Which way edges go.
///
/// Some files mark edges as going otherwise than they are written: by DOT's `dir`, by a column
/// that says `Undirected`, or by a comment such as KONECT's `% sym`. A reader that is given no
/// direction reads those as written, and warns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// As the format defines it, whatever the marks say.
    Written,
    /// As the marks say.
    Marked,
    /// Every edge goes both ways.
    Both,
}

/// What names the vertices of a DOT or GraphML file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum VertexNames {
    /// Their ids.
    #[default]
    Id,
    /// Their labels. A vertex without one keeps its id, and those that share one are named
    /// `LABEL (ID)`.
    Label,
}

/// What double quotes around a field of a table mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quotes {
    /// They hold the field together, and are no part of it.
    Strip,
    /// They are characters like any other.
    Keep,
}

/// What to do with the columns after the two vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weights {
    /// Pass them over.
    Ignore,
    /// Read the third as a weight. A missing one is 1.
    Read,
    /// Read labels: the third column of an edge list, or those that the format has.
    AsLabels,
}

/// The numbers that weights may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WeightRange {
    /// Any, even infinite ones.
    Any,
    /// 0 or more.
    NonNegative,
    /// From 0 to 1.
    Probability,
}

impl WeightRange {
    /// The range in words, if `weight` is outside it.
    pub(crate) fn missed_by(self, weight: f64) -> Option<&'static str> {
        match self {
            Self::NonNegative if weight < 0.0 => Some("0 or more"),
            Self::Probability if !(0.0..=1.0).contains(&weight) => Some("between 0 and 1"),
            _ => None,
        }
    }
}
