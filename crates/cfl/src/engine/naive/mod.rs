//! The classic cubic worklist (Melski and Reps; figure 4 of Chaudhuri, 2008). It shares no
//! logic with the fast engines, and is the oracle that they are tested against.

use cflreach_fastset::internal::Meter;
use cflreach_fastset::{Budget, Exhausted, Relation};
use rustc_hash::{FxHashMap, FxHashSet};

use super::report::Statistics;
use super::strategy::{Stop, Strategy, Task};
use crate::normal_form::{ANY_INDEX, unify};
use crate::problem::Problem;
use crate::request::is_among;
use crate::rows::Rows;
use crate::{Engine, NormalForm};

/// About what a fact costs in the set, while that grows, and in both lists.
const BYTES_PER_FACT: usize = 96;

/// `symbol`, with `index`, derives the word of a path from `from` to `to`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Fact {
    from: u32,
    symbol: u32,
    index: u32,
    to: u32,
}

struct Facts<'a> {
    form: &'a NormalForm,
    known: FxHashSet<Fact>,
    waiting: Vec<Fact>,
}

impl Facts<'_> {
    fn add(&mut self, from: u32, symbol: u32, index: u32, to: u32) {
        let index = if self.form.is_indexed(symbol) { index } else { ANY_INDEX };
        let fact = Fact { from, symbol, index, to };
        if self.known.insert(fact) {
            self.waiting.push(fact);
        }
    }
}

#[derive(Debug)]
pub(crate) struct Naive;

impl Strategy for Naive {
    fn pairs(&self, task: &Task<'_, '_>, done: &mut Statistics) -> Result<Relation, Stop> {
        done.add_engine(Engine::Naive);
        let oriented = |(from, to)| if task.is_backwards { (to, from) } else { (from, to) };
        let mut pairs = Vec::from_iter(solve(task.problem, task.budget)?.map(oriented));
        pairs.retain(|&(start, end)| is_among(task.starts, start) && is_among(task.ends, end));
        pairs.sort_unstable();
        let mut rows = Rows::default();
        for row in pairs.chunk_by(|a, b| a.0 == b.0) {
            rows.set(row[0].0, row.iter().map(|&(_, end)| end));
        }
        Ok(rows.build())
    }
}

fn solve(
    problem: &Problem<'_>,
    budget: &Budget,
) -> Result<impl Iterator<Item = (u32, u32)> + use<>, Exhausted> {
    let (graph, form) = (problem.graph, NormalForm::new(problem.grammar()));
    let mut facts = Facts { form: &form, known: FxHashSet::default(), waiting: Vec::new() };
    let mut meter = Meter::new(budget, "deriving");
    for walk in problem.alphabet().terminal_edges(graph) {
        for (reversed, from, to) in [(false, walk.from, walk.to), (true, walk.to, walk.from)] {
            if let Some(symbol) = form.symbol(walk.symbol, reversed) {
                facts.add(from, symbol, walk.index, to);
            }
        }
        meter.spend(16, || facts.known.len() * BYTES_PER_FACT)?;
    }
    let mut rules_with = vec![Vec::new(); form.symbol_count()];
    for rule in form.rules() {
        rule.body()
            .iter()
            .enumerate()
            .for_each(|(place, &symbol)| rules_with[symbol as usize].push((rule, place)));
        for vertex in graph.vertices().filter(|_| rule.body().is_empty()) {
            facts.add(vertex, rule.head, ANY_INDEX, vertex);
            meter.spend(16, || facts.known.len() * BYTES_PER_FACT)?;
        }
    }

    // The other end and the index of the processed facts, by symbol and one end.
    let mut leaving = FxHashMap::<(u32, u32), Vec<(u32, u32)>>::default();
    let mut entering = leaving.clone();
    while let Some(Fact { from, symbol, index, to }) = facts.waiting.pop() {
        leaving.entry((symbol, from)).or_default().push((to, index));
        entering.entry((symbol, to)).or_default().push((from, index));
        for &(rule, place) in &rules_with[symbol as usize] {
            let partners = match *rule.body() {
                [_, second] if place == 0 => leaving.get(&(second, to)),
                [first, _] => entering.get(&(first, from)),
                _ => {
                    facts.add(from, rule.head, index, to);
                    None
                }
            };
            for &(end, other_index) in partners.into_iter().flatten() {
                let (from, to) = if place == 0 { (from, end) } else { (end, to) };
                unify(index, other_index)
                    .into_iter()
                    .for_each(|index| facts.add(from, rule.head, index, to));
            }
        }
        // A fact takes about as long as 16 small steps.
        meter.spend(16, || facts.known.len() * BYTES_PER_FACT)?;
    }
    let answers = facts.known.into_iter().filter(|fact| fact.symbol == NormalForm::START);
    Ok(answers.map(|fact| (fact.from, fact.to)))
}
