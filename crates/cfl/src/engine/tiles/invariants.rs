//! What holds of a system of equations, stated as checks.
//!
//! | Invariant | Checked |
//! |---|---|
//! | A variable's turn comes after those of its operands, unless they share a cyclic stage | In every debug build |
//! | A row only grows | In every debug build, where a row is set |
//! | When a stage has settled, each of its rows satisfies its equation | By the properties, since it takes quadratic time |

use std::collections::BTreeSet;

use cflreach_fastset::Row;
use cflreach_support::{Id, IdVec};

use super::columns::Columns;
use super::equations::{Equation, Equations, Variable};
use super::schedule::{Schedule, Turn};

/// Rows are checked against their equations in graphs of up to this many vertices.
pub(super) const MOST_VERTICES: usize = 100;

pub(super) fn check_order(equations: &Equations, schedule: &Schedule) {
    let mut is_ready = IdVec::<Variable, _>::filled(equations.len(), false);
    for stage in &schedule.stages {
        let variables =
            || stage.turns.clone().map(|turn| schedule.variable_and_level(Turn::from_u32(turn)).0);
        variables().for_each(|variable| is_ready[variable] = stage.is_cyclic);
        for variable in variables() {
            let operands = equations.operands(variable);
            assert!(operands.iter().all(|&it| is_ready[it]), "{variable:?} comes too early");
        }
        variables().for_each(|variable| is_ready[variable] = true);
    }
}

pub(super) fn check_solved<'a>(
    settled: impl Iterator<Item = Variable>,
    equations: &Equations,
    columns: &Columns,
    row: impl Fn(Variable) -> Row<'a>,
) {
    let is_vertex = |column: &u32| *column < columns.lane_start(1);
    for variable in settled {
        let operands = equations.operands(variable);
        let expected: BTreeSet<u32> = match equations.of[variable] {
            // A slice presets the rows that have no operands.
            Equation::Union { .. } if operands.is_empty() && equations.keeps_all_rows => continue,
            Equation::Union { vertex, accepts, .. } => {
                let own = accepts.then(|| columns.of(vertex));
                operands.iter().flat_map(|&it| row(it).iter()).chain(own).collect()
            }
            Equation::Walk { source, matrix } => {
                let walked =
                    columns.matrix(matrix).pairs().filter(|one| row(source).contains(one.0));
                walked.map(|(_, to)| to).collect()
            }
            Equation::Resume { source, continuation } => {
                let returns = row(source).iter().filter(is_vertex);
                let member =
                    |column| equations.member(continuation, columns.vertices()[column as usize]);
                returns.flat_map(|column| row(member(column)).iter()).collect()
            }
            Equation::Forecast { .. } => continue,
        };
        let found = row(variable).iter().filter(is_vertex);
        assert!(found.eq(expected.into_iter().filter(is_vertex)), "{variable:?} is not solved");
    }
}
