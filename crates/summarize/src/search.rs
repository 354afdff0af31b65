//! Plain searches, shared by the questions.

use std::hash::Hash;

use cflreach_fastset::{Budget, Exhausted};
use rustc_hash::FxHashSet;

/// Steps of a search between two looks at the budget.
pub(crate) const STEPS_PER_CHECK: usize = 4096;

/// Which of `count` vertices `next` leads to from `starts`, in zero or more steps.
pub(crate) fn reached<I: IntoIterator<Item = u32>>(
    count: usize,
    starts: impl IntoIterator<Item = u32>,
    next: impl Fn(u32) -> I,
) -> Vec<bool> {
    let mut seen = vec![false; count];
    let mut is_new = |vertex: &u32| !std::mem::replace(&mut seen[*vertex as usize], true);
    let mut stack: Vec<u32> = starts.into_iter().filter(&mut is_new).collect();
    while let Some(vertex) = stack.pop() {
        stack.extend(next(vertex).into_iter().filter(&mut is_new));
    }
    seen
}

/// Hands out each item that is pushed once, for searches whose items are too many to number.
pub(crate) struct Worklist<'a, T> {
    seen: FxHashSet<T>,
    waiting: Vec<T>,
    handed_out: usize,
    budget: &'a Budget,
}

impl<'a, T: Copy + Eq + Hash> Worklist<'a, T> {
    pub(crate) fn new(budget: &'a Budget) -> Self {
        Self { seen: FxHashSet::default(), waiting: Vec::new(), handed_out: 0, budget }
    }

    pub(crate) fn push(&mut self, item: T) {
        if self.seen.insert(item) {
            self.waiting.push(item);
        }
    }

    /// The next item. `other_bytes` is what the caller holds besides.
    pub(crate) fn pop(&mut self, other_bytes: usize) -> Result<Option<T>, Exhausted> {
        if self.handed_out.is_multiple_of(STEPS_PER_CHECK) {
            // A table that grows holds its old and its new slots for a moment.
            let slots = 3 * self.seen.capacity() + self.waiting.capacity();
            self.budget.check(slots * (size_of::<T>() + 1) + other_bytes)?;
        }
        self.handed_out += 1;
        Ok(self.waiting.pop())
    }
}
