//! A relation that is given one row at a time, as vertices.

use cflreach_fastset::{Budget, Exhausted, Relation, RelationBuilder, RowBuilder};

#[derive(Default)]
pub(crate) struct Rows {
    relation: RelationBuilder,
    builder: RowBuilder,
}

impl Rows {
    pub(crate) fn set(&mut self, source: u32, targets: impl Iterator<Item = u32>) {
        self.builder.extend(targets.map(|target| self.relation.column(target)));
        let row = self.builder.finish(self.relation.store_mut());
        self.relation.set_row(source, row);
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.relation.heap_bytes()
    }

    pub(crate) fn build(self) -> Relation {
        self.relation.build()
    }
}

/// The transpose of `relation`, which has at most 64 sources. No list of its pairs is made.
pub(crate) fn transposed(
    relation: &Relation,
    vertex_count: usize,
    budget: &Budget,
) -> Result<Relation, Exhausted> {
    let held = relation.heap_bytes() + vertex_count * size_of::<u64>();
    let targets: Vec<u32> = relation.sources().collect();
    let mut targets_of = vec![0u64; vertex_count];
    for (bit, &target) in targets.iter().enumerate() {
        budget.check(held)?;
        relation.successors(target).for_each(|source| targets_of[source as usize] |= 1 << bit);
    }
    let mut rows = Rows::default();
    for (source, &word) in (0..).zip(&targets_of).filter(|(_, word)| **word != 0) {
        rows.set(
            source,
            cflreach_fastset::elements_of_word(0, word).map(|bit| targets[bit as usize]),
        );
    }
    budget.check(held + rows.heap_bytes())?;
    Ok(rows.build())
}
