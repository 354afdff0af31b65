//! The rows of an answer: one depth-first closure, which has calls summarised as it meets them.
//!
//! The search only says which rows to unite. Another thread, if there is one, unites them.

use cflreach_fastset::{Exhausted, Relation};
use cflreach_tc::{ComponentSearch, Visitor};

use super::rows::{NOTHING, Rows};
use super::{NestedGraph, Solver, grown};
use crate::pipeline::{Sender, pipeline};

/// How many numbers a batch holds before it is sent.
const BATCH_LEN: usize = 1 << 13;
const CHECK_EVERY: u64 = 1 << 12;

pub(super) fn relation<G: NestedGraph>(
    solver: &mut Solver<G>,
    roots: impl IntoIterator<Item = (u32, u32)>,
) -> Result<Relation, Exhausted> {
    // Calls that are summarised together share their waves.
    let mut roots: Vec<_> = roots.into_iter().collect();
    let mut slots = Vec::new();
    for (_, root) in &mut roots {
        *root = solver.explored.node_slot(*root);
        solver.explored.successors(*root, &mut slots);
        slots.clear();
    }
    solver.settle()?;

    let mut rows = Rows::new(solver.graph().outputs_are_distinct());
    let budget = solver.budget.clone();
    let make = |batch: Batch| {
        let (mut rest, mut made) = (&batch.recipes[..], 0);
        while let [outputs, operands, recipe @ ..] = rest {
            let (outputs, recipe) = recipe.split_at(*outputs as usize);
            let operands = recipe.split_at(*operands as usize);
            rows.make(outputs, operands.0);
            (rest, made) = (operands.1, made + 1);
            if made % 256 == 0 {
                budget.check(batch.search_bytes + rows.heap_bytes())?;
            }
        }
        Ok(())
    };
    let recipe_of = pipeline(make, |sender| {
        let mut search = ComponentSearch::new(solver.graph().node_count());
        let recipe_of = vec![NOTHING; solver.graph().node_count()];
        let mut closure =
            Closure { solver, sender, recipe_of, batch: Vec::new(), recipes: 0, components: 0 };
        roots.iter().try_for_each(|&(_, slot)| search.run(slot, &mut closure))?;
        closure.send()?;
        Ok(closure.recipe_of)
    })?;
    Ok(rows.build(roots.into_iter().map(|(source, slot)| (source, recipe_of[slot as usize]))))
}

struct Batch {
    /// For each row: how many outputs and how many earlier recipes it unites, and then those.
    recipes: Vec<u32>,
    search_bytes: usize,
}

struct Closure<'a, 'b, G> {
    solver: &'a mut Solver<G>,
    sender: Sender<'b, Batch, Exhausted>,
    recipe_of: Vec<u32>,
    batch: Vec<u32>,
    recipes: u32,
    components: u64,
}

impl<G: NestedGraph> Visitor for Closure<'_, '_, G> {
    type Error = Exhausted;

    #[inline]
    fn successors(&mut self, slot: u32, edges: &mut Vec<u32>) -> Result<(), Exhausted> {
        self.solver.explored.successors(slot, edges);
        self.solver.settle()
    }

    #[inline]
    fn component(&mut self, members: &[u32], leaving: &mut [u32]) -> Result<(), Exhausted> {
        let (explored, batch) = (&self.solver.explored, &mut self.batch);
        let start = batch.len();
        batch.extend([0, 0]);
        let nodes = members.iter().filter_map(|&slot| explored.node_at(slot).ok());
        batch.extend(nodes.filter_map(|node| explored.graph.output(node)));
        let (operands_from, mut last) = (batch.len(), NOTHING);
        for &slot in &*leaving {
            let recipe = self.recipe_of[slot as usize];
            if recipe != NOTHING && recipe != last {
                batch.push(recipe);
                last = recipe;
            }
        }
        let counts = [operands_from - start - 2, batch.len() - operands_from];
        if let [0, 0 | 1] = counts {
            batch.truncate(start);
        } else {
            batch[start..][..2].copy_from_slice(&counts.map(|count| count as u32));
            self.recipes += 1;
            last = self.recipes;
        }
        members.iter().for_each(|&slot| *grown(&mut self.recipe_of, slot) = last);

        self.components += 1;
        if self.components.is_multiple_of(CHECK_EVERY) {
            self.solver.budget.report("closing", self.components);
            self.solver.budget.check(self.heap_bytes())?;
        }
        if self.batch.len() >= BATCH_LEN { self.send() } else { Ok(()) }
    }
}

impl<G: NestedGraph> Closure<'_, '_, G> {
    fn send(&mut self) -> Result<(), Exhausted> {
        let recipes = std::mem::replace(&mut self.batch, Vec::with_capacity(BATCH_LEN + 64));
        let search_bytes = self.heap_bytes();
        (self.sender)(Batch { recipes, search_bytes })
    }

    fn heap_bytes(&self) -> usize {
        self.solver.heap_bytes() + 2 * size_of_val(&*self.recipe_of)
    }
}
