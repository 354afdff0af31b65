//! The edges that one pair rests on, found again from the history of the rows.
//!
//! A column came into a row from rows that had their columns earlier. So going back in time
//! explains it, and explanations never go round in a circle.

use cflreach_fastset::internal::Meter;
use cflreach_fastset::{Budget, Exhausted, Row, RowId};
use cflreach_support::Id;
use cflreach_tc::Groups;
use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::Columns;
use super::equations::{Equation, Equations, Variable};
use super::evaluate::Values;

/// The position of a change in the history.
type Moment = usize;

struct History<'a> {
    values: &'a Values,
    /// For each variable, the moments at which its row has changed.
    changes: Groups<Moment>,
}

impl History<'_> {
    /// The row that `variable` had just before `moment`.
    fn row_before(&self, variable: Variable, moment: Moment) -> Row<'_> {
        let changes = &self.changes[variable.to_u32()];
        let earlier = changes[..changes.partition_point(|&change| change < moment)].last();
        self.values.store.row(earlier.map_or(RowId::EMPTY, |&change| self.values.history[change].1))
    }

    /// When the row of `variable` gained `column`, if it ever did.
    fn gained(&self, variable: Variable, column: u32) -> Option<Moment> {
        let changes = &self.changes[variable.to_u32()];
        let lacks = |&change: &Moment| {
            !self.values.store.row(self.values.history[change].1).contains(column)
        };
        changes.get(changes.partition_point(lacks)).copied()
    }

    /// Of `candidates`, the one whose variable was the first to gain its column. Early facts have
    /// short explanations.
    fn earliest(&self, candidates: impl Iterator<Item = (Variable, u32)>) -> (Variable, u32) {
        let timed = candidates.filter_map(|fact| Some((self.gained(fact.0, fact.1)?, fact)));
        timed.min().expect("a column comes from an operand").1
    }
}

/// The ends of the edges by which the first root has the column `goal`, if it has.
pub(super) fn steps(
    equations: &Equations,
    columns: &Columns,
    values: &Values,
    goal: u32,
    budget: &Budget,
) -> Result<Option<Vec<(u32, u32)>>, Exhausted> {
    let changes =
        values.history.iter().enumerate().map(|(moment, change)| (change.0.to_u32(), moment));
    let history = History { values, changes: Groups::from_pairs(equations.len(), changes) };
    let root = equations.roots[0].1;
    if history.gained(root, goal).is_none() {
        return Ok(None);
    }
    let vertex_at = |column: u32| columns.vertices()[column as usize];
    let (mut steps, mut meter) = (Vec::new(), Meter::new(budget, "tracing"));
    // For each matrix, its ones as (column, row), in ascending order.
    let mut transposed = FxHashMap::default();
    let (mut unexplained, mut met) = (vec![(root, goal)], FxHashSet::default());
    while let Some((variable, column)) = unexplained.pop() {
        if !met.insert((variable, column)) {
            continue;
        }
        meter.spend(64, || values.store.heap_bytes() + 32 * met.len())?;
        match equations.of[variable] {
            Equation::Union { vertex, accepts: true, .. } if vertex == vertex_at(column) => {}
            Equation::Union { vertex, .. } => {
                let fact =
                    history.earliest(equations.operands(variable).iter().map(|&at| (at, column)));
                steps.push((vertex, first_vertex(equations, fact.0)));
                unexplained.push(fact);
            }
            Equation::Walk { source, matrix } => {
                let ones: &Vec<_> = transposed.entry(matrix).or_insert_with(|| {
                    let mut ones: Vec<_> =
                        columns.matrix(matrix).pairs().map(|(a, b)| (b, a)).collect();
                    ones.sort_unstable();
                    ones
                });
                let entering = ones[ones.partition_point(|one| one.0 < column)..].iter();
                let fact = history.earliest(
                    entering.take_while(|one| one.0 == column).map(|one| (source, one.1)),
                );
                steps.push((vertex_at(fact.1), vertex_at(column)));
                unexplained.push(fact);
            }
            Equation::Resume { source, continuation } => {
                let moment = history.gained(variable, column).expect("only facts are explained");
                let returns = history
                    .row_before(source, moment)
                    .iter()
                    .take_while(|&at| at < columns.lane_start(1));
                let mut members =
                    returns.map(|at| (at, equations.member(continuation, vertex_at(at))));
                let (returned, member) = members
                    .find(|&(_, member)| history.row_before(member, moment).contains(column))
                    .expect("a column comes from a member");
                unexplained.extend([(source, returned), (member, column)]);
            }
            Equation::Forecast { .. } => unreachable!("a forecast has no row"),
        }
    }
    Ok(Some(steps))
}

/// The vertex at which the paths of `variable` begin.
fn first_vertex(equations: &Equations, mut variable: Variable) -> u32 {
    loop {
        match equations.of[variable] {
            Equation::Union { vertex, .. } | Equation::Forecast { vertex, .. } => return vertex,
            Equation::Walk { source, .. } | Equation::Resume { source, .. } => variable = source,
        }
    }
}
