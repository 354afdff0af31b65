//! The user's value behind each number.

use std::hash::Hash;

use cflreach_support::{Id, IdVec};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::ids::{FactId, FunctionId, StatementId};

/// What a hash set takes for a member, beside the member.
const BYTES_PER_KEY: usize = 24;

#[derive(Debug)]
pub(crate) struct Names<S, M, F> {
    pub(crate) statements: IdVec<StatementId, S>,
    functions: IndexSet<M, FxBuildHasher>,
    /// For each function, its facts but the zero fact.
    facts: IdVec<FunctionId, IndexSet<F, FxBuildHasher>>,
    fact_count: usize,
}

impl<S, M, F> Default for Names<S, M, F> {
    fn default() -> Self {
        let (statements, functions, facts) = Default::default();
        Self { statements, functions, facts, fact_count: 0 }
    }
}

impl<S, M: Eq + Hash, F: Eq + Hash> Names<S, M, F> {
    pub(crate) fn add_function(&mut self, function: M) -> FunctionId {
        let (number, _) = self.functions.insert_full(function);
        self.facts.grow_to(number + 1);
        FunctionId::from_u32(number as u32)
    }

    pub(crate) fn find_function(&self, function: &M) -> Option<FunctionId> {
        Some(FunctionId::from_u32(self.functions.get_index_of(function)? as u32))
    }

    pub(crate) fn function(&self, function: FunctionId) -> &M {
        &self.functions[function.index()]
    }

    pub(crate) fn function_count(&self) -> usize {
        self.functions.len()
    }

    #[inline]
    pub(crate) fn add_fact(&mut self, function: FunctionId, fact: Option<F>) -> FactId {
        let Some(fact) = fact else { return FactId::ZERO };
        let (number, is_new) = self.facts[function].insert_full(fact);
        self.fact_count += usize::from(is_new);
        FactId::from_u32(number as u32 + 1)
    }

    pub(crate) fn find_fact(&self, function: FunctionId, fact: Option<&F>) -> Option<FactId> {
        let Some(fact) = fact else { return Some(FactId::ZERO) };
        Some(FactId::from_u32(self.facts[function].get_index_of(fact)? as u32 + 1))
    }

    #[inline]
    pub(crate) fn fact(&self, function: FunctionId, fact: FactId) -> Option<&F> {
        Some(&self.facts[function][fact.index().checked_sub(1)?])
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.statements.heap_bytes()
            + self.facts.heap_bytes()
            + self.functions.len() * (size_of::<M>() + BYTES_PER_KEY)
            + self.fact_count * (size_of::<F>() + BYTES_PER_KEY)
    }
}
