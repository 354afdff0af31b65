//! Ordering the body of a rule, by the sizes that its relations have now.
//!
//! A plan is grown greedily from each atom that could begin it, with the head's row carried and without,
//! and the cheapest is taken.

mod access;
mod body;
mod costs;
mod draft;
mod head;

use cflreach_support::IdVec;

use super::database::{Database, TableId};
use super::layout::can_carry;
use super::plan::{Plan, Scan, Step};
use crate::checked::Checked;
use crate::rules::Rule;
pub(super) use draft::Purpose;
use draft::{Context, Draft};

/// At most this many atoms are tried as the first.
const MOST_STARTS: usize = 8;

/// `patience` is the work that the rule has wasted for lack of a table. It may spend as much on one.
pub(super) fn plan(
    program: &Checked,
    database: &mut Database<'_>,
    rule: &Rule,
    purpose: Purpose,
    patience: f64,
) -> Plan {
    let head_shape = database
        .main_table(rule.head.relation)
        .map(|table| table.shape.clone())
        .unwrap_or_default();
    let row_variable = head_shape.row.map(|column| rule.head.arguments[column]);
    let carried = row_variable.filter(|&it| can_carry(rule, it));
    let atoms = (0..rule.body.len()).filter(|&at| rule.body[at].positive_atom().is_some());
    let (starts, ways): (Vec<_>, Vec<_>) = match purpose {
        Purpose::Edges(source) => (vec![Some(source)], vec![carried]),
        Purpose::Matches => (vec![None], vec![None]),
        Purpose::Tuples(gains) => {
            let starts =
                gains.into_iter().chain(atoms.filter(|&at| Some(at) != gains)).take(MOST_STARTS);
            (
                starts.map(Some).chain([None]).collect(),
                carried.into_iter().map(Some).chain([None]).collect(),
            )
        }
    };
    let context = Context { program, database, rule, purpose, patience, uses: rule.uses() };
    let attempts =
        ways.iter().flat_map(|&carried| starts.iter().map(move |&start| (carried, start)));
    let drafts =
        attempts.map(|(carried, start)| Draft::new(&context, carried).finish(start, &head_shape));
    let draft =
        drafts.min_by(|one, other| one.cost.total_cmp(&other.cost)).expect("there is an attempt");
    let Draft { mut steps, set_after, views, cost, makes_values, .. } = draft;
    let tables = Vec::from_iter(views.into_iter().map(|view| database.id(view)));
    name_tables(&mut steps, &tables.iter().copied().collect());
    Plan { steps, slot_count: set_after.len(), tables, cost, makes_values }
}

/// A draft numbers its views itself. This gives its steps the ids of the database.
fn name_tables(steps: &mut [Step], ids: &IdVec<TableId, TableId>) {
    for step in steps {
        match step {
            Step::Scan(Scan { table, .. }) | Step::Lookup { table, .. } => *table = ids[*table],
            Step::Aggregate { steps, .. } => name_tables(steps, ids),
            _ => {}
        }
    }
}
