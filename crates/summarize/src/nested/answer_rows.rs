//! The rows of an answer, each made from a *recipe*: some outputs, and some earlier rows.
//!
//! Outputs get their columns as they are met, so along a path each vertex gets the next one. A row
//! is therefore kept as a stored row and a range, and a vertex with one successor stores nothing.

use std::ops::Range;

use cflreach_fastset::internal::{RangedRow, Unions};
use cflreach_fastset::{Relation, RelationBuilder, RowBuilder, RowId};
use cflreach_support::{IdVec, id_type};

/// Of an operand without a proof, a range of up to this many columns is checked one by one to see
/// whether it adds anything. That is as fast as the union that it may spare.
const CHECK_RANGE_UP_TO: usize = 4;
/// Where there are proofs, a row of fewer words than this is stored without a look for an equal one. That look misses the
/// cache, and takes longer than to write the row. On large flow graphs it finds one row in three hundred.
const SHARE_FROM: usize = 16;

id_type! {
    /// A row of the answer, by the order in which they are made.
    pub(super) struct Recipe;
}

impl Recipe {
    /// The empty row.
    pub(super) const NOTHING: Self = Self(0);

    pub(super) fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Made {
    row: RangedRow,
    /// One more than a column that only supersets of this row have, or 0 if none is known.
    proof: u32,
}

impl Made {
    fn without_proof(row: RangedRow) -> Self {
        Self { row, proof: 0 }
    }

    #[inline]
    fn proof(self) -> Option<u32> {
        self.proof.checked_sub(1)
    }
}

#[derive(Debug)]
pub(super) struct AnswerRows {
    relation: RelationBuilder,
    made: IdVec<Recipe, Made>,
    /// Whether no other recipe has the outputs of the current one. A row that has such a column then has all
    /// of this recipe's row, which makes the column a *proof*.
    has_proofs: bool,
    unions: Unions,
    builder: RowBuilder,
    /// Of the current recipe, the operands that may add to its longest one,
    operands: Vec<Recipe>,
    /// and the outputs that had a column before.
    old_columns: Vec<u32>,
}

impl AnswerRows {
    pub(super) fn new() -> Self {
        Self {
            relation: RelationBuilder::new(),
            made: vec![Made::default()].into(),
            has_proofs: false,
            unions: Unions::default(),
            builder: RowBuilder::new(),
            operands: Vec::new(),
            old_columns: Vec::new(),
        }
    }

    /// Makes the row of the next recipe.
    #[inline]
    pub(super) fn make(
        &mut self,
        outputs: &[u32],
        are_own: bool,
        operands: impl ExactSizeIterator<Item = Recipe> + Clone,
    ) {
        self.has_proofs = are_own;
        let first_new = self.relation.column_count() as u32;
        self.old_columns.clear();
        let columns = outputs.iter().map(|&output| self.relation.column(output));
        self.old_columns.extend(columns.filter(|&column| column < first_new));
        let new = first_new..self.relation.column_count() as u32;

        let longest = self.keep_what_is_needed(operands);
        let mut made = match (&self.operands[..], &self.old_columns[..]) {
            ([], []) => self.extended(longest, new.clone()),
            ([], &[old]) if new.is_empty() => self.extended(longest, old..old + 1),
            _ => Made::without_proof(RangedRow::new(self.unite(longest), new.clone())),
        };
        if self.has_proofs && !new.is_empty() {
            made.proof = new.start + 1;
        }
        self.made.push(made);
    }

    /// Returns the longest of `operands`. It lists the others, and keeps the old columns, unless
    /// they plainly add nothing to it.
    #[inline]
    fn keep_what_is_needed(
        &mut self,
        mut operands: impl ExactSizeIterator<Item = Recipe> + Clone,
    ) -> Recipe {
        let (store, made) = (self.relation.store(), &self.made);
        self.operands.clear();
        if operands.len() == 1 && self.old_columns.is_empty() {
            return operands.next().unwrap_or_default();
        }
        let longest =
            operands.clone().max_by_key(|&recipe| made[recipe].row.len(store)).unwrap_or_default();
        let row = made[longest].row;
        let stored = store.row(row.stored());
        let has = |column: u32| row.range().contains(&column) || stored.contains(column);
        self.old_columns.retain(|&column| !has(column));
        let is_inside = |other: Made| match other.proof() {
            Some(proof) => has(proof),
            None => {
                [row.stored(), RowId::EMPTY].contains(&other.row.stored())
                    && other.row.range().len() <= CHECK_RANGE_UP_TO
                    && other.row.range().all(has)
            }
        };
        self.operands
            .extend(operands.filter(|&operand| operand != longest && !is_inside(made[operand])));
        longest
    }

    /// The row of `recipe`, with `columns` that it lacks.
    #[inline]
    fn extended(&mut self, recipe: Recipe, columns: Range<u32>) -> Made {
        let made = &mut self.made[recipe];
        if columns.is_empty() {
            return *made;
        }
        if let Some(row) = made.row.extended(columns.clone()) {
            return Made::without_proof(row);
        }
        // The range is stored once, for this and all later users of the row.
        made.row.add_to(&mut self.builder, self.relation.store());
        let store = self.relation.store_mut();
        let stored = self.builder.finish_with(|row| {
            if self.has_proofs { store.insert_unshared(row) } else { store.insert(row) }
        });
        made.row = RangedRow::new(stored, 0..0);
        Made::without_proof(RangedRow::new(stored, columns))
    }

    /// The union of `longest`, the listed operands and the old columns.
    fn unite(&mut self, longest: Recipe) -> RowId {
        self.operands.push(longest);
        if self.has_proofs {
            // A row is made after all that it covers, so the latest come first.
            self.operands.sort_unstable();
            for made in self.operands.iter().rev().map(|&recipe| self.made[recipe]) {
                if made.proof().is_none_or(|proof| !self.builder.contains(proof)) {
                    made.row.add_to(&mut self.builder, self.relation.store());
                }
            }
            let store = self.relation.store_mut();
            return self.builder.finish_with(|row| match row.stored_words() {
                1..SHARE_FROM => store.insert_unshared(row),
                _ => store.insert(row),
            });
        }
        let longest = self.relation.store().row(self.made[longest].row.stored());
        self.old_columns.iter().for_each(|&column| self.unions.insert(column));
        for row in self.operands.iter().map(|&recipe| self.made[recipe].row) {
            self.unions.take(row.stored());
            // A union of stored rows alone can be recalled, so a needless column is worth a look.
            if row.range().len() != 1 || !longest.contains(row.range().start) {
                self.unions.insert_range(row.range());
            }
        }
        self.unions.finish(self.relation.store_mut())
    }

    /// The relation that gives each source the row of its recipe.
    pub(super) fn build(self, sources: &[(u32, Recipe)]) -> Relation {
        self.relation.build_with(sources, |recipe| self.made[recipe].row)
    }

    #[inline]
    pub(super) fn row_len(&self, recipe: Recipe) -> usize {
        self.made[recipe].row.len(self.relation.store())
    }

    pub(super) fn len(&self) -> usize {
        self.made.len()
    }

    pub(super) fn stored_bytes(&self) -> usize {
        self.relation.store().heap_bytes()
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.relation.heap_bytes() + self.unions.heap_bytes() + self.made.heap_bytes()
    }
}
