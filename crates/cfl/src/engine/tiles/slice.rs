//! The edges on the accepted paths of a linear machine.
//!
//! A variable *wants* the columns that would carry a path on to a target. Roots want the targets,
//! an operand wants what its union wants, and the source of a walk wants the columns from which an
//! edge leads to what the walk wants. Those are equations of the same kinds, with the dependencies
//! and the matrices turned round, so the same evaluation solves them. An edge is used where a row
//! meets a want.

use cflreach_bmm::BitMatrix;
use cflreach_fastset::internal::Meter;
use cflreach_fastset::{DenseSet, Exhausted, Row, RowBuilder, RowId};
use cflreach_support::{Id, IdVec};
use cflreach_tc::Groups;
use rustc_hash::FxHashSet;

use super::columns::Matrix;
use super::equations::{Equation, Equations, Variable};
use super::evaluate::{Evaluation, Values};
use super::schedule::Schedule;
use super::system::{Setting, System};
use crate::Edge;
use crate::engine::strategy::Stop;

/// The ones of a matrix that lie on an accepted path.
#[derive(Clone, Default)]
struct UsedOnes {
    /// Rows of the matrix whose ones all do.
    whole_rows: RowBuilder,
    others: FxHashSet<(u32, u32)>,
    /// The pairs of a source's row and a want, of the walks that want only a part of their row.
    partial_walks: Vec<(RowId, RowId)>,
}

impl Setting<'_> {
    pub(super) fn sliced_edges(
        &self,
        system: &System,
        targets: Option<&DenseSet>,
    ) -> Result<Vec<Edge>, Stop> {
        let System { equations, columns, .. } = system;
        let mut evaluation = Evaluation::new(system, self, None);
        evaluation.run()?;
        let rows = evaluation.into_values();
        let wants = self.wants(system, targets, rows.store.heap_bytes())?;
        let mut meter = Meter::new(self.budget, "slicing");
        let bytes = rows.store.heap_bytes() + wants.store.heap_bytes();

        let mut edges = Vec::new();
        for &(user, operand, edge) in &equations.walked {
            edges.extend(wants.row(user).intersects(rows.row(operand)).then_some(edge));
            meter.spend(8, || bytes)?;
        }
        let mut used = IdVec::<Matrix, UsedOnes>::default();
        let mut seen = FxHashSet::default();
        for (walk, &equation) in equations.of.iter() {
            let Equation::Walk { source, matrix } = equation else { continue };
            if seen.insert((matrix, rows.rows[source], wants.rows[walk])) {
                let used = used.grown(matrix);
                if rows.row(walk).is_subset(wants.row(walk)) {
                    used.whole_rows.insert_row(rows.row(source));
                } else {
                    used.partial_walks.push((rows.rows[source], wants.rows[walk]));
                }
                meter.spend(1 + rows.row(source).stored_words() as u64, || bytes)?;
            }
        }
        for matrix in used.ids() {
            used[matrix].settle_partial_walks(
                columns.matrix(matrix).pairs(),
                [&rows, &wants],
                &mut meter,
            )?;
        }
        columns.for_each_one(self.product, self.shape, |matrix, one, edge| {
            let is_used =
                |used: &UsedOnes| used.whole_rows.contains(one.0) || used.others.contains(&one);
            edges.extend(used.get(matrix).is_some_and(is_used).then_some(edge));
        });
        edges.sort_unstable();
        edges.dedup();
        Ok(edges)
    }

    /// For each variable of `system`, the columns that it wants.
    fn wants(
        &self,
        system: &System,
        targets: Option<&DenseSet>,
        other_bytes: usize,
    ) -> Result<Values, Stop> {
        let (equations, of_targets) = turned_round(&system.equations);
        let turned = System {
            schedule: Schedule::new(&equations),
            equations,
            columns: system.columns.transposed(),
        };
        let mut evaluation = Evaluation::new(&turned, self, None);
        let vertices = system.columns.vertices().iter().copied();
        let wanted =
            vertices.filter(|&vertex| targets.is_none_or(|targets| targets.contains(vertex)));
        evaluation.preset(of_targets, wanted.map(|vertex| system.columns.of(vertex)), other_bytes);
        evaluation.run()?;
        Ok(evaluation.into_values())
    }
}

/// The equations of the wants, in which each old variable keeps its number, and the variable that
/// must be given the targets.
fn turned_round(forwards: &Equations) -> (Equations, Variable) {
    const UNION: Equation = Equation::Union { vertex: 0, accepts: false, lane: None };
    let mut of = IdVec::<Variable, _>::filled(forwards.len(), UNION);
    let of_targets = of.push(UNION);
    let mut dependencies: Vec<_> =
        forwards.roots.iter().map(|&(_, root)| (root.to_u32(), of_targets)).collect();
    for (user, &equation) in forwards.of.iter() {
        let passed_on = match equation {
            Equation::Walk { matrix, .. } => {
                let walked_back = of.push(Equation::Walk { source: user, matrix });
                dependencies.push((walked_back.to_u32(), user));
                walked_back
            }
            _ => user,
        };
        dependencies
            .extend(forwards.operands(user).iter().map(|operand| (operand.to_u32(), passed_on)));
    }
    let dependencies = Groups::from_pairs(of.len(), dependencies.iter().copied());
    (Equations { of, dependencies, keeps_all_rows: true, ..Equations::default() }, of_targets)
}

impl UsedOnes {
    /// Finds the `ones` that lead from the source of a partial walk to what that wants.
    fn settle_partial_walks(
        &mut self,
        ones: impl Iterator<Item = (u32, u32)>,
        [rows, wants]: [&Values; 2],
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let mut open: Vec<_> = ones.filter(|one| !self.whole_rows.contains(one.0)).collect();
        for walks in self.partial_walks.chunks(64) {
            // For each column, which of these walks have it in their source, and which want it.
            let width = open.iter().map(|&(from, to)| from.max(to) / 64 + 1).max().unwrap_or(0);
            let sources = walks.iter().map(|&(source, _)| rows.store.row(source));
            let wanted = walks.iter().map(|&(_, want)| wants.store.row(want));
            let [sources, wanted] = [sources.collect(), wanted.collect()]
                .map(|rows: Vec<Row<'_>>| BitMatrix::from_rows(&rows, 0..width).transpose());
            let is_used = |&mut (from, to): &mut (u32, u32)| {
                sources.row_words(from as usize)[0] & wanted.row_words(to as usize)[0] != 0
            };
            let steps = 64 * u64::from(width) + open.len() as u64;
            self.others.extend(open.extract_if(.., is_used));
            meter.spend(steps, || rows.store.heap_bytes() + wants.store.heap_bytes())?;
        }
        Ok(())
    }
}
