//! The types of values. A subtype or a union counts as the type that it is made from.

use cflreach_support::{IdVec, id_type};
use rustc_hash::FxHashMap;

id_type! {
    pub(crate) struct RecordType;
    /// An algebraic data type.
    pub(crate) struct SumType;
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Type {
    /// Of a column without a declared type. Its values are ordered as numbers where they are numbers.
    #[default]
    Unknown,
    Symbol,
    Number,
    Unsigned,
    Float,
    Record(RecordType),
    Sum(SumType),
}

impl Type {
    pub(crate) fn is_numeric(self) -> bool {
        matches!(self, Self::Number | Self::Unsigned | Self::Float)
    }

    pub(crate) fn is_compound(self) -> bool {
        matches!(self, Self::Record(_) | Self::Sum(_))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Types {
    /// The name of each, and the types of its fields.
    pub(crate) records: IdVec<RecordType, (String, Vec<Type>)>,
    pub(crate) sums: IdVec<SumType, String>,
    /// By the branch's name.
    pub(crate) branches: FxHashMap<String, (SumType, Vec<Type>)>,
}

impl Types {
    pub(crate) fn name(&self, of: Type) -> &str {
        match of {
            Type::Unknown => "value",
            Type::Symbol => "symbol",
            Type::Number => "number",
            Type::Unsigned => "unsigned",
            Type::Float => "float",
            Type::Record(record) => &self.records[record].0,
            Type::Sum(sum) => &self.sums[sum],
        }
    }
}
