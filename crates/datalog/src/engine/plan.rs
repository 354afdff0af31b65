//! A rule as nested loops. Each step runs the steps after it, once for each way in which it holds.

use cflreach_support::Id;

use super::database::TableId;
use crate::operations::{Comparison, Fold};
use crate::rules::{Computation, Var};

/// A place for a value or a row while a plan runs. The first ones are the rule's variables.
pub(super) type Slot = usize;

pub(super) fn slot_of(variable: Var) -> Slot {
    variable.to_u32() as Slot
}

/// The members that all rows of `within` have, and none of `without`.
#[derive(Clone, Debug, Default)]
pub(super) struct Meet {
    pub(super) within: Vec<Slot>,
    pub(super) without: Vec<Slot>,
}

/// How a list of values, a key or a record's fields, meets the slots. Each entry has a position in it.
#[derive(Clone, Debug, Default)]
pub(super) struct Pattern {
    pub(super) binds: Vec<(usize, Slot)>,
    /// These are compared after the others are bound.
    pub(super) checks: Vec<(usize, Slot)>,
}

#[derive(Clone, Debug)]
pub(super) struct Scan {
    pub(super) table: TableId,
    /// The positions of the key that are known, and their slots. With none, it visits all cells.
    pub(super) known: (Vec<usize>, Vec<Slot>),
    /// The table's index on those, which is set just before the plan runs.
    pub(super) index: usize,
    pub(super) pattern: Pattern,
    pub(super) row: Slot,
}

/// The row that a match adds to its head.
#[derive(Clone, Debug)]
pub(super) enum Yield {
    Present,
    Single(Slot),
    Carried(Meet),
}

#[derive(Clone, Debug)]
pub(super) enum Step {
    Scan(Scan),
    /// Goes on with the row of `key`. `wanted` may say that there must be one, or none.
    Lookup {
        table: TableId,
        key: Vec<Slot>,
        row: Slot,
        wanted: Option<bool>,
    },
    Contains {
        row: Slot,
        value: Slot,
        wanted: bool,
    },
    /// The row of one value.
    Single {
        value: Slot,
        row: Slot,
    },
    /// Binds `value` to each member. With a `context`, the rest only yields rows, and their union depends
    /// on nothing but the members and those slots, so it is found once for each such case.
    Members {
        value: Slot,
        meet: Meet,
        context: Option<Vec<Slot>>,
    },
    Copy {
        from: Slot,
        to: Slot,
    },
    Compare(Comparison, [Var; 2]),
    /// If the result `is_known`, it is compared.
    Compute {
        computation: Computation,
        is_known: bool,
    },
    Pack {
        fields: Vec<Slot>,
        record: Slot,
        is_branch: bool,
    },
    Unpack {
        record: Slot,
        length: usize,
        pattern: Pattern,
    },
    /// Its `steps` end in [`Step::Fold`]. Its results are recalled under `name`, which nothing else has.
    Aggregate {
        fold: Fold,
        steps: Vec<Step>,
        inputs: Vec<Slot>,
        result: Var,
        is_known: bool,
        name: Slot,
    },
    Fold(Fold, Option<Var>),
    /// The head's key is known. It gets the union of what the rest yields.
    Head(Vec<Slot>),
    Yield(Yield),
    /// As `Members`, `Head` and `Yield` in a row, where only the position `at` of the key depends on the
    /// member. Matches with the same members then share one loop over them.
    Scatter {
        meet: Meet,
        key: Vec<Slot>,
        at: usize,
        row: Yield,
    },
    /// An edge from the cell that the first step is at to `key`.
    Edge {
        key: Vec<Slot>,
        mask: Meet,
    },
    /// Gives the value of each variable.
    Report,
}

impl Step {
    /// The slots that it reads, and perhaps some that it sets.
    pub(super) fn reads(&self) -> Vec<Slot> {
        let of_meet = |meet: &Meet| [&meet.within[..], &meet.without].concat();
        let checks = |pattern: &Pattern, more: &[Slot]| {
            pattern.checks.iter().map(|it| it.1).chain(more.iter().copied()).collect()
        };
        let of_yield = |row: &Yield| match row {
            Yield::Present => Vec::new(),
            Yield::Single(value) => vec![*value],
            Yield::Carried(meet) => of_meet(meet),
        };
        match self {
            Self::Scan(scan) => checks(&scan.pattern, &scan.known.1),
            Self::Lookup { key, .. } | Self::Head(key) | Self::Pack { fields: key, .. } => {
                key.clone()
            }
            Self::Contains { row, value, .. } => vec![*row, *value],
            Self::Single { value, .. } | Self::Copy { from: value, .. } => vec![*value],
            Self::Members { meet, .. } => of_meet(meet),
            Self::Compare(_, sides) => sides.map(slot_of).into(),
            Self::Compute { computation: it, .. } => {
                it.arguments.iter().chain([&it.result]).copied().map(slot_of).collect()
            }
            Self::Unpack { record, pattern, .. } => checks(pattern, &[*record]),
            Self::Aggregate { inputs, result, .. } => [&inputs[..], &[slot_of(*result)]].concat(),
            Self::Fold(_, target) => target.iter().copied().map(slot_of).collect(),
            Self::Yield(row) => of_yield(row),
            Self::Scatter { meet, key, row, .. } => {
                [of_meet(meet), key.clone(), of_yield(row)].concat()
            }
            Self::Edge { key, mask } => [key.clone(), of_meet(mask)].concat(),
            Self::Report => Vec::new(),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub(super) steps: Vec<Step>,
    pub(super) slot_count: usize,
    /// All that its steps read.
    pub(super) tables: Vec<TableId>,
    /// About how many steps it takes.
    pub(super) cost: f64,
    /// Whether it may add to the values, which only one thread can do.
    pub(super) makes_values: bool,
}
