//! The rows of an answer: one depth-first closure, which has calls summarised as it meets them.

use std::cmp::Reverse;

use cflreach_fastset::{Exhausted, Relation, RelationBuilder, RowBuilder, RowId};
use cflreach_tc::{ComponentSearch, Visitor};

use super::{NONE, NestedGraph, Solver, grown};

const CHECK_EVERY: u64 = 1 << 10;

pub(super) fn relation<G: NestedGraph>(
    solver: &mut Solver<G>,
    roots: impl IntoIterator<Item = (u32, u32)>,
) -> Result<Relation, Exhausted> {
    // Calls that are summarised together share their waves.
    let roots: Vec<_> = roots.into_iter().collect();
    let mut slots = Vec::new();
    for &(_, node) in &roots {
        solver.explored.successors(solver.explored.node_slot(node), &mut slots);
        slots.clear();
    }
    solver.settle()?;

    let mut search = ComponentSearch::new(solver.graph().node_count());
    let mut closure = Closure {
        solver,
        relation: RelationBuilder::new(),
        builder: RowBuilder::new(),
        row_of: Vec::new(),
        notes: vec![Note { taken_by: 0, proof: NONE }],
        operands: Vec::new(),
        components: 0,
    };
    for (source, node) in roots {
        let slot = closure.solver.explored.node_slot(node);
        search.run(slot, &mut closure)?;
        closure.relation.set_row(source, closure.row_of[slot as usize]);
    }
    Ok(closure.relation.build())
}

#[derive(Clone, Copy)]
struct Note {
    /// The last component that took this row as an operand.
    taken_by: u32,
    /// A column that only supersets of this row contain.
    proof: u32,
}

struct Closure<'a, G> {
    solver: &'a mut Solver<G>,
    relation: RelationBuilder,
    builder: RowBuilder,
    row_of: Vec<RowId>,
    notes: Vec<Note>,
    operands: Vec<RowId>,
    components: u32,
}

impl<G: NestedGraph> Visitor for Closure<'_, G> {
    type Error = Exhausted;

    #[inline]
    fn successors(&mut self, slot: u32, edges: &mut Vec<u32>) -> Result<(), Exhausted> {
        self.solver.explored.successors(slot, edges);
        self.solver.settle()
    }

    fn component(&mut self, members: &[u32], leaving: &mut [u32]) -> Result<(), Exhausted> {
        self.components += 1;
        if u64::from(self.components).is_multiple_of(CHECK_EVERY) {
            self.check_budget()?;
        }
        self.operands.clear();
        for &slot in &*leaving {
            let row = self.row_of[slot as usize];
            let taken_by = &mut self.notes[row.index()].taken_by;
            if row != RowId::EMPTY
                && std::mem::replace(taken_by, self.components) != self.components
            {
                self.operands.push(row);
            }
        }
        let explored = &self.solver.explored;
        let (mut own, known_columns) = (NONE, self.relation.column_count());
        let mut is_new = false;
        for node in members.iter().filter_map(|&slot| explored.node_at(slot).ok()) {
            if let Some(output) = explored.graph.output(node) {
                own = self.relation.column(output);
                is_new |= own as usize >= known_columns;
                self.builder.insert(own);
            }
        }
        let row = match self.operands[..] {
            [] if own == NONE => RowId::EMPTY,
            [only] if own == NONE => only,
            _ => self.unite(own, is_new),
        };
        members.iter().for_each(|&slot| *grown(&mut self.row_of, slot) = row);
        Ok(())
    }
}

impl<G: NestedGraph> Closure<'_, G> {
    /// Stores the union of the operands and the columns in the builder, of which `own` is one.
    /// `is_new` says that no other row has one of these columns yet.
    fn unite(&mut self, own: u32, is_new: bool) -> RowId {
        let (store, has_proofs) =
            (self.relation.store(), self.solver.graph().outputs_are_distinct());
        if has_proofs {
            // A row is stored after all that it covers.
            self.operands.sort_unstable_by_key(|&row| Reverse(row));
        }
        for &row in &self.operands {
            let proof = self.notes[row.index()].proof;
            if proof == NONE || !self.builder.contains(proof) {
                self.builder.insert_row(store.row(row));
            }
        }
        let largest = self.operands.iter().map(|&row| (store.row_len(row), row)).max();
        let store = self.relation.store_mut();
        let row = self.builder.finish_with(|row| match largest {
            _ if is_new => store.insert_unshared(row),
            Some((len, operand)) if len == row.len() => operand,
            _ => store.insert(row),
        });
        if row.index() == self.notes.len() {
            self.notes.push(Note { taken_by: 0, proof: if has_proofs { own } else { NONE } });
        }
        row
    }

    fn check_budget(&self) -> Result<(), Exhausted> {
        let tables = size_of_val(&*self.row_of) * 2 + size_of_val(&*self.notes);
        self.solver.budget.report("closing", self.components.into());
        self.solver
            .budget
            .check(self.solver.heap_bytes() + self.relation.relation().heap_bytes() + tables)
    }
}
