//! The answer: one depth-first closure from the roots, which has calls summarised as it meets them.
//!
//! The search only writes down which rows to unite. Another thread, if there is one, unites them.

use cflreach_fastset::internal::{Meter, OUT_OF_WORK};
use cflreach_fastset::{Exhausted, Relation};
use cflreach_support::pipeline::{Sender, pipeline};
use cflreach_support::{Id, IdVec, threads};
use cflreach_tc::{ComponentSearch, Condensation, CondensationBuilder, Visitor};

use super::NestedGraph;
use super::answer_rows::{AnswerRows, Recipe};
use super::ids::{Node, Occupant, Slot};
use super::summaries::Summaries;

/// How many numbers a batch of recipes holds before it is sent. Handing one over takes a few
/// microseconds, and uniting its rows some hundred.
const BATCH_LEN: usize = 1 << 13;
/// So many batches may wait. Stretches in which one stage is the slower last about as long on large programs.
const MOST_WAITING: usize = 256;

/// One root in this many tells whether most are plain, and on which pages their marks lie.
const ROOTS_PER_SAMPLE: usize = 61;

/// Marks the count of a recipe's outputs if no other recipe has them. Nodes stay below this.
const OWN: u32 = 1 << 31;

/// What the stacks of a search hold for each slot that it has not finished.
const BYTES_PER_OPEN_SLOT: usize = 40;

/// The row of each source, before they are put into a relation. No part of the stable API.
#[derive(Debug)]
pub struct Rows {
    made: AnswerRows,
    sources: Vec<(u32, Recipe)>,
}

impl Rows {
    /// The pairs.
    pub fn into_relation(self) -> Relation {
        self.made.build(&self.sources)
    }

    /// How many pairs there are, if no source came twice. This spares the relation's table of sources.
    pub fn count(&self) -> u64 {
        let count = |sources: &[(u32, Recipe)]| {
            sources.iter().map(|&(_, recipe)| self.made.row_len(recipe) as u64).sum::<u64>()
        };
        let jobs = self.sources.chunks(BATCH_LEN).collect();
        threads::map(self.sources.len() as u64, jobs, count).iter().sum()
    }
}

/// Pairs each source of `roots` with the outputs that its node reaches, unless `may_hold` says no.
/// That is told how many rows there are, and their bytes.
pub(super) fn rows<G: NestedGraph>(
    summaries: &mut Summaries<G>,
    roots: impl Iterator<Item = (u32, Node)>,
    may_hold: impl Fn(usize, usize) -> bool + Send,
) -> Result<Option<Rows>, Exhausted> {
    let rows = AnswerRows::new();
    let mut limited = LimitedRows { rows, may_hold, are_too_long: false };
    match search(summaries, roots, &mut limited) {
        Ok(sources) => Ok(Some(Rows { made: limited.rows, sources })),
        Err(exhausted) if exhausted == OUT_OF_WORK && limited.are_too_long => Ok(None),
        Err(exhausted) => Err(exhausted),
    }
}

/// The same pairs, as their recipes.
pub(super) fn condensation<G: NestedGraph>(
    summaries: &mut Summaries<G>,
    roots: impl Iterator<Item = (u32, Node)>,
) -> Result<Condensation, Exhausted> {
    let mut builder = CondensationBuilder::default();
    builder.take(&[], false, &[]);
    let recipes = search(summaries, roots, &mut builder)?;
    Ok(builder.build(recipes.into_iter().map(|(source, recipe)| (source, recipe.to_u32()))))
}

/// What takes the recipes, in their order from the one after [`Recipe::NOTHING`].
trait Recipes: Send {
    /// The outputs are its own if no other recipe has them.
    fn take(&mut self, outputs: &[u32], are_own: bool, operands: &[u32]);

    fn held(&self) -> usize;

    /// Whether it wants no more. It is asked after each batch.
    fn has_had_enough(&mut self) -> bool {
        false
    }
}

struct LimitedRows<F> {
    rows: AnswerRows,
    may_hold: F,
    are_too_long: bool,
}

impl<F: Fn(usize, usize) -> bool + Send> Recipes for LimitedRows<F> {
    #[inline]
    fn take(&mut self, outputs: &[u32], are_own: bool, operands: &[u32]) {
        self.rows.make(outputs, are_own, operands.iter().map(|&operand| Recipe::from_u32(operand)));
    }

    fn held(&self) -> usize {
        self.rows.heap_bytes()
    }

    fn has_had_enough(&mut self) -> bool {
        self.are_too_long = !(self.may_hold)(self.rows.len(), self.rows.stored_bytes());
        self.are_too_long
    }
}

impl Recipes for CondensationBuilder {
    fn take(&mut self, outputs: &[u32], _: bool, operands: &[u32]) {
        self.push(outputs, operands.iter().copied());
    }

    fn held(&self) -> usize {
        self.heap_bytes()
    }
}

/// Gives all recipes to `taker`, and returns each source of `roots` with its own. It may leave out
/// sources that lead nowhere.
fn search<G: NestedGraph>(
    summaries: &mut Summaries<G>,
    roots: impl Iterator<Item = (u32, Node)>,
    taker: &mut impl Recipes,
) -> Result<Vec<(u32, Recipe)>, Exhausted> {
    let roots = slots_of_roots(summaries, roots.collect())?;

    let node_count = summaries.explored().graph().0.node_count();
    let mut meter = Meter::new(summaries.budget(), "closing");
    meter.look(summaries.heap_bytes() + 2 * size_of::<u32>() * node_count)?;
    let make = |batch: Batch| {
        let mut rest = &batch.recipes[..];
        while let [output_count, operand_count, recipe @ ..] = rest {
            let (outputs, after) = recipe.split_at((output_count & !OWN) as usize);
            let (operands, after) = after.split_at(*operand_count as usize);
            taker.take(outputs, output_count & OWN != 0, operands);
            // A union takes about as long as 16 small steps.
            meter.spend(16, || batch.search_bytes + taker.held())?;
            rest = after;
        }
        if !batch.is_last && taker.has_had_enough() { Err(OUT_OF_WORK) } else { Ok(()) }
    };
    let recipe_of = pipeline(MOST_WAITING, make, |sender| {
        let mut search = ComponentSearch::new(node_count);
        // This claims the pages of the roots' marks, as `threads::claim` does.
        roots.iter().step_by(ROOTS_PER_SAMPLE).for_each(|root| search.forget(root.1.to_u32()));
        let mut closure = Closure {
            meter: Meter::new(summaries.budget(), "closing"),
            are_all_distinct: summaries.explored().graph().0.outputs_are_distinct(),
            are_plain_distinct: summaries.explored().graph().0.plain_outputs_are_distinct(),
            summaries,
            sender,
            recipe_of: IdVec::filled(node_count, 0),
            batch: Vec::new(),
            last_recipe: Recipe::NOTHING,
            open: 0,
            stack_bytes: 0,
        };
        roots.iter().try_for_each(|&(_, root)| search.run(root.to_u32(), &mut closure))?;
        closure.send(true)?;
        Ok(closure.recipe_of)
    })?;
    let with_recipe = |(source, root)| (source, Recipe::from_u32(recipe_of[root]));
    Ok(roots.into_iter().map(with_recipe).collect())
}

/// The calls of the roots are summarised first, unless most roots are plain. The summaries are then few, and are
/// better made on the way, while the other thread unites rows.
fn slots_of_roots<G: NestedGraph>(
    summaries: &mut Summaries<G>,
    roots: Vec<(u32, Node)>,
) -> Result<Vec<(u32, Slot)>, Exhausted> {
    let (explored, sample) = (summaries.explored(), roots.iter().step_by(ROOTS_PER_SAMPLE));
    if 2 * sample.clone().filter(|root| explored.graph().is_plain(root.1)).count() <= sample.len() {
        return summaries.settle_roots(roots.into_iter());
    }
    Ok(roots.into_iter().map(|(source, root)| (source, explored.slots().of_node(root))).collect())
}

struct Batch {
    /// For each recipe: how many outputs and how many earlier recipes it unites, and then those.
    recipes: Vec<u32>,
    is_last: bool,
    /// What the search held when it sent the batch.
    search_bytes: usize,
}

struct Closure<'a, 'b, G> {
    summaries: &'a mut Summaries<G>,
    sender: Sender<'b, Batch, Exhausted>,
    /// The number of the recipe of each finished slot. As plain zeros, the unused part of this
    /// table takes no memory.
    recipe_of: IdVec<Slot, u32>,
    /// Whether no two nodes have the same output, and whether at least no plain ones do.
    are_all_distinct: bool,
    are_plain_distinct: bool,
    batch: Vec<u32>,
    last_recipe: Recipe,
    /// The slots that the search has met but not finished, and the most that its stacks have held.
    open: usize,
    stack_bytes: usize,
    meter: Meter,
}

impl<G: NestedGraph> Visitor for Closure<'_, '_, G> {
    type Error = Exhausted;

    #[inline]
    fn successors(&mut self, slot: u32, edges: &mut Vec<u32>) -> Result<(), Exhausted> {
        let explored = self.summaries.explored_mut();
        explored.for_each_successor(Slot::from_u32(slot), |next| edges.push(next.to_u32()));
        self.open += 1;
        self.stack_bytes =
            self.stack_bytes.max(BYTES_PER_OPEN_SLOT * self.open + size_of_val(&**edges));
        self.meter.spend(1, || self.stack_bytes + held(self.summaries, &self.recipe_of))?;
        // A failure here is kept, even if the taker's comes first.
        self.summaries.unless_failed(Summaries::settle)
    }

    #[inline]
    fn component(&mut self, members: &[u32], leaving: &mut [u32]) -> Result<(), Exhausted> {
        self.open -= members.len();
        let (explored, batch) = (self.summaries.explored(), &mut self.batch);
        let members = members.iter().map(|&member| Slot::from_u32(member));
        let start = batch.len();
        batch.extend([0, 0]);
        batch.extend(members.clone().filter_map(|slot| match explored.slots().occupant(slot) {
            Occupant::Node(node) => explored.graph().output(node),
            Occupant::Hub(_) => None,
        }));
        let (operands_from, mut recipe) = (batch.len(), Recipe::NOTHING);
        for &successor in &*leaving {
            let operand = Recipe::from_u32(self.recipe_of[Slot::from_u32(successor)]);
            if operand != Recipe::NOTHING && operand != recipe {
                batch.push(operand.to_u32());
                recipe = operand;
            }
        }
        let counts = [operands_from - start - 2, batch.len() - operands_from];
        if let [0, 0 | 1] = counts {
            // It has the row of its one operand, and needs no recipe of its own.
            batch.truncate(start);
        } else {
            batch[start..][..2].copy_from_slice(&counts.map(|count| count as u32));
            let is_own = self.are_all_distinct
                || self.are_plain_distinct && members.clone().all(|slot| explored.is_plain(slot));
            batch[start] |= if is_own { OWN } else { 0 };
            self.last_recipe = self.last_recipe.next();
            recipe = self.last_recipe;
        }
        members.for_each(|slot| *self.recipe_of.grown(slot) = recipe.to_u32());

        if self.batch.len() >= BATCH_LEN { self.send(false) } else { Ok(()) }
    }
}

impl<G: NestedGraph> Closure<'_, '_, G> {
    fn send(&mut self, is_last: bool) -> Result<(), Exhausted> {
        let recipes = std::mem::replace(&mut self.batch, Vec::with_capacity(BATCH_LEN + 64));
        (self.sender)(Batch {
            recipes,
            is_last,
            search_bytes: self.stack_bytes + held(self.summaries, &self.recipe_of),
        })
    }
}

/// The bytes of the search, whose marks are as many as the entries of `recipe_of`.
fn held<G: NestedGraph>(summaries: &Summaries<G>, recipe_of: &IdVec<Slot, u32>) -> usize {
    summaries.heap_bytes() + 2 * recipe_of.heap_bytes()
}
