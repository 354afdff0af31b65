//! Turns the user's flows into transfers. A flow by facts becomes one bit by bit, as facts come to it.

use std::hash::Hash;

use cflreach_fastset::RowId;
use cflreach_support::{Id, IdMap, IdVec};

use crate::flow::{ByFact, Flow, Others};
use crate::ids::{FactId, FunctionId, TransferId};
use crate::names::Names;
use crate::transfer::{Rows, Rule, Target, Transfer};

/// A guess at what the closure of a flow by facts holds.
const BYTES_PER_CLOSURE: usize = 32;

cflreach_support::id_type! {
    struct UnfinishedId;
}

/// The two ends of an edge.
#[derive(Clone, Copy)]
pub(crate) enum Between {
    Within(FunctionId),
    /// A call or a return, even in a function that calls itself.
    Across(FunctionId, FunctionId),
}

/// A flow whose rules depend on which facts come.
struct Unfinished<'a, F, E> {
    /// `None` stands for the identity between two functions, which has to translate the numbers.
    targets: Option<ByFact<'a, F, E>>,
    functions: [FunctionId; 2],
    /// The facts whose rules are made.
    known: RowId,
}

pub(crate) struct Compiler<'a, F, E> {
    unfinished: IdVec<UnfinishedId, Unfinished<'a, F, E>>,
    unfinished_of: IdMap<TransferId, UnfinishedId>,
    rules: Vec<Rule>,
    targets: Vec<F>,
    rule_count: usize,
}

impl<'a, F: Clone + Eq + Hash, E> Compiler<'a, F, E> {
    pub(crate) fn new() -> Self {
        let (unfinished, unfinished_of, rules, targets) = Default::default();
        Self { unfinished, unfinished_of, rules, targets, rule_count: 0 }
    }

    /// Adds the transfer of `flow` to `transfers`.
    pub(crate) fn add<S, M: Eq + Hash>(
        &mut self,
        Flow { others, killed, added }: Flow<'a, F, E>,
        between: Between,
        transfers: &mut IdVec<TransferId, Transfer>,
        names: &mut Names<S, M, F>,
        rows: &mut Rows,
    ) -> TransferId {
        let (functions @ [source, target], is_within) = match between {
            Between::Within(function) => ([function; 2], true),
            Between::Across(source, target) => ([source, target], false),
        };
        let mut transfer = Transfer::new(is_within && !matches!(others, Others::Nothing));
        let targets = match others {
            Others::Asked(targets) => Some(Some(targets)),
            Others::Itself if !is_within => Some(None),
            Others::Itself | Others::Nothing => None,
        };
        let mut known = RowId::EMPTY;
        for fact in killed {
            let fact = names.add_fact(source, Some(fact));
            self.rules.push((fact, Target::KILLED));
            if targets.is_some() {
                let one = rows.of_one(fact);
                known = rows.union(known, one);
            }
        }
        for (from, to) in added {
            let from = names.add_fact(source, from);
            self.rules.push((from, Target::of(names.add_fact(target, Some(to)))));
        }
        self.rule_count += self.rules.len();
        transfer.add_rules(&mut self.rules);
        let id = transfers.push(transfer);
        if let Some(targets) = targets {
            let unfinished = self.unfinished.push(Unfinished { targets, functions, known });
            self.unfinished_of.insert(id, unfinished);
        }
        id
    }

    /// Makes sure that the transfer `id` has the rules of all facts in `row`.
    #[inline]
    pub(crate) fn complete<S, M: Eq + Hash>(
        &mut self,
        (id, transfer): (TransferId, &mut Transfer),
        row: RowId,
        names: &mut Names<S, M, F>,
        rows: &mut Rows,
    ) -> Result<(), E> {
        let Some(unfinished) = self.unfinished_of.get(id) else { return Ok(()) };
        let Unfinished { targets, functions: [source, target], known } =
            &mut self.unfinished[unfinished];
        if *known == row {
            return Ok(());
        }
        let mut count = 0;
        for (place, word) in rows.store.row(row).words_without(rows.store.row(*known)) {
            count += u64::from(word.count_ones());
            for from in cflreach_fastset::elements_of_word(place, word).map(FactId::from_u32) {
                let fact = names.fact(*source, from);
                match targets {
                    Some(targets) => targets(fact, &mut self.targets)?,
                    None => self.targets.extend(fact.cloned()),
                }
                if transfer.passes && fact.is_some() {
                    // Nearly every fact gives just itself, which needs no rule and no hashing.
                    match self.targets.iter().position(|to| Some(to) == fact) {
                        Some(place) => drop(self.targets.swap_remove(place)),
                        None => self.rules.push((from, Target::KILLED)),
                    }
                }
                while let Some(to) = self.targets.pop() {
                    self.rules.push((from, Target::of(names.add_fact(*target, Some(to)))));
                }
            }
        }
        if count > 0 {
            rows.work += count;
            *known = rows.union(*known, row);
            self.rule_count += self.rules.len();
            transfer.add_rules(&mut self.rules);
        }
        Ok(())
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.unfinished.heap_bytes()
            + self.unfinished.len() * BYTES_PER_CLOSURE
            + self.unfinished_of.heap_bytes()
            + self.rule_count * size_of::<Rule>()
    }
}
