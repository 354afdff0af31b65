//! The rows of an answer, each made from a recipe: some outputs, and some earlier rows.
//!
//! Columns are numbered as they are met, so along a path each vertex gets the next one. A row is
//! therefore kept as a stored row and a range, and a vertex with one successor stores nothing.

use std::ops::Range;

use cflreach_fastset::{Relation, RelationBuilder, RowBuilder, RowId};

use super::NONE;
use crate::unions::Unions;

/// The number of the empty row. The others follow in the order in which they are made.
pub(super) const NOTHING: u32 = 0;

#[derive(Clone, Debug)]
struct Made {
    stored: RowId,
    /// Columns that `stored` lacks.
    range: Range<u32>,
    /// A column that only supersets of this row contain.
    proof: u32,
}

pub(super) struct Rows {
    relation: RelationBuilder,
    made: Vec<Made>,
    /// Whether each output is in one recipe only, which makes its column a proof.
    has_proofs: bool,
    unions: Unions,
    builder: RowBuilder,
    operands: Vec<u32>,
    old_columns: Vec<u32>,
}

impl Rows {
    pub(super) fn new(has_proofs: bool) -> Self {
        Self {
            relation: RelationBuilder::new(),
            made: vec![Made { stored: RowId::EMPTY, range: 0..0, proof: NONE }],
            has_proofs,
            unions: Unions::default(),
            builder: RowBuilder::new(),
            operands: Vec::new(),
            old_columns: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn make(&mut self, outputs: &[u32], operands: &[u32]) {
        let first_new = self.relation.column_count() as u32;
        self.old_columns.clear();
        let columns = outputs.iter().map(|&output| self.relation.column(output));
        self.old_columns.extend(columns.filter(|&column| column < first_new));
        let new = first_new..self.relation.column_count() as u32;

        let widest = self.keep_what_is_needed(operands);
        let mut made = match (&self.operands[..], &self.old_columns[..]) {
            ([], []) => self.extended(widest, new.clone()),
            ([], &[old]) if new.is_empty() => self.extended(widest, old..old + 1),
            _ => Made { stored: self.unite(widest), range: new.clone(), proof: NONE },
        };
        if self.has_proofs && !new.is_empty() {
            made.proof = new.start;
        }
        self.made.push(made);
    }

    /// Returns the widest of `operands`. It lists the others, and keeps the old columns, unless
    /// they plainly add nothing to it.
    #[inline]
    fn keep_what_is_needed(&mut self, operands: &[u32]) -> u32 {
        let (store, made) = (self.relation.store(), &self.made);
        let len =
            |&row: &u32| store.row_len(made[row as usize].stored) + made[row as usize].range.len();
        self.operands.clear();
        let widest = match operands {
            &[only] if self.old_columns.is_empty() => return only,
            _ => operands.iter().copied().max_by_key(len).unwrap_or(NOTHING),
        };
        let Made { stored, range, .. } = &made[widest as usize];
        let row = store.row(*stored);
        let has = |column: u32| range.contains(&column) || row.contains(column);
        self.old_columns.retain(|&column| !has(column));
        self.operands.extend(operands.iter().filter(|&&operand| {
            let other = &made[operand as usize];
            let is_inside = match other.proof {
                NONE => {
                    (other.stored == *stored || other.stored == RowId::EMPTY)
                        && other.range.len() <= 4
                        && other.range.clone().all(has)
                }
                proof => has(proof),
            };
            operand != widest && !is_inside
        }));
        widest
    }

    /// The row numbered `row`, with `columns` that it lacks.
    #[inline]
    fn extended(&mut self, row: u32, columns: Range<u32>) -> Made {
        let made = &mut self.made[row as usize];
        if columns.is_empty() {
            return made.clone();
        }
        if made.range.is_empty() || made.range.end == columns.start {
            let start = if made.range.is_empty() { columns.start } else { made.range.start };
            return Made { stored: made.stored, range: start..columns.end, proof: NONE };
        }
        // The range is stored once, for this and all later users of the row.
        self.builder.insert_row(self.relation.store().row(made.stored));
        self.builder.insert_range(std::mem::take(&mut made.range));
        let store = self.relation.store_mut();
        made.stored = self.builder.finish_with(|row| {
            if self.has_proofs { store.insert_unshared(row) } else { store.insert(row) }
        });
        Made { stored: made.stored, range: columns, proof: NONE }
    }

    fn unite(&mut self, widest: u32) -> RowId {
        self.operands.push(widest);
        if self.has_proofs {
            // A row is made after all that it covers.
            self.operands.sort_unstable();
            for made in self.operands.iter().rev().map(|&row| &self.made[row as usize]) {
                if made.proof == NONE || !self.builder.contains(made.proof) {
                    self.builder.insert_row(self.relation.store().row(made.stored));
                    self.builder.insert_range(made.range.clone());
                }
            }
            return self.builder.finish(self.relation.store_mut());
        }
        let row = self.relation.store().row(self.made[widest as usize].stored);
        self.old_columns.iter().for_each(|&column| self.unions.insert(column));
        for made in self.operands.iter().map(|&row| &self.made[row as usize]) {
            self.unions.take(made.stored);
            if made.range.len() != 1 || !row.contains(made.range.start) {
                self.unions.insert_range(made.range.clone());
            }
        }
        self.unions.finish(self.relation.store_mut())
    }

    /// The relation that gives each source the row with that number.
    pub(super) fn build(mut self, sources: impl Iterator<Item = (u32, u32)>) -> Relation {
        for (source, row) in sources {
            let Made { stored, range, .. } = self.made[row as usize].clone();
            self.relation.set_row_and_range(source, stored, range);
        }
        self.relation.build()
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.relation.heap_bytes() + self.unions.heap_bytes() + size_of_val(&*self.made)
    }
}
