//! The pairs of a case: which are still open, and which are proved.

use cflreach_fastset::internal::Combination::{Difference, Intersection};
use cflreach_fastset::internal::Meter;
use cflreach_fastset::{Budget, DenseSet, Exhausted, Relation};

use crate::rows::Rows;

#[derive(Debug)]
pub(super) struct Pairs {
    open: Relation,
    proved: Vec<Relation>,
}

impl Pairs {
    pub(super) fn new(open: Relation) -> Self {
        Self { open, proved: Vec::new() }
    }

    pub(super) fn open(&self) -> &Relation {
        &self.open
    }

    pub(super) fn proved(&self) -> &[Relation] {
        &self.proved
    }

    /// The vertices at which open pairs end.
    pub(super) fn targets(&self) -> DenseSet {
        self.open.targets()
    }

    /// Leaves open only the pairs that are `possible`.
    pub(super) fn narrow(&mut self, possible: &Relation, budget: &Budget) -> Result<(), Exhausted> {
        // A later run mostly finds no pair that is closed, and then its rows are kept as they are.
        self.open = possible.combined(Intersection, &self.open, budget)?;
        Ok(())
    }

    /// Leaves none of `pairs` open.
    pub(super) fn close(&mut self, pairs: &Relation, budget: &Budget) -> Result<(), Exhausted> {
        self.open = self.open.combined(Difference, pairs, budget)?;
        Ok(())
    }

    /// Leaves no pair open.
    pub(super) fn close_all(&mut self) {
        self.open = Relation::default();
    }

    /// Takes the open pairs that are `certain` as proved.
    pub(super) fn prove(&mut self, certain: &Relation, budget: &Budget) -> Result<(), Exhausted> {
        let proved = certain.combined(Intersection, &self.open, budget)?;
        if !proved.is_empty() {
            self.close(&proved, budget)?;
            self.proved.push(proved);
        }
        Ok(())
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.proved.iter().chain([&self.open]).map(Relation::heap_bytes).sum()
    }
}

/// All pairs of `parts`, one by one. Beside each stand the vertices that its numbers mean.
pub(super) fn united<'a>(
    parts: impl Iterator<Item = (&'a Relation, &'a [u32])>,
    budget: &Budget,
) -> Result<Relation, Exhausted> {
    let mut pieces = Vec::new();
    for (relation, vertices) in parts {
        let piece = |from| (vertices[from as usize], from, relation, vertices);
        pieces.extend(relation.sources().map(piece));
    }
    pieces.sort_by_key(|&(source, ..)| source);
    let (mut rows, mut meter) = (Rows::default(), Meter::new(budget, "collecting pairs"));
    for row in pieces.chunk_by(|a, b| a.0 == b.0) {
        let targets = row.iter().flat_map(|&(_, from, relation, vertices)| {
            relation.successors(from).map(|to| vertices[to as usize])
        });
        rows.set(row[0].0, targets);
        meter.spend(64, || rows.heap_bytes())?;
    }
    Ok(rows.build())
}
