//! Values that are numbered in the order in which they are first met.

use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::Index;

use cflreach_support::Id;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// Distinct values of type `T`, each with an id of type `I`.
#[derive(Clone, Debug)]
pub(crate) struct Numbering<I, T> {
    values: IndexSet<T, FxBuildHasher>,
    id: PhantomData<I>,
}

impl<I: Id, T: Eq + Hash> Numbering<I, T> {
    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    /// The id of `value`, which is the next one if it is new.
    #[inline]
    pub(crate) fn number(&mut self, value: &T) -> I
    where
        T: Clone,
    {
        self.find(value)
            .unwrap_or_else(|| I::from_u32(self.values.insert_full(value.clone()).0 as u32))
    }

    #[inline]
    pub(crate) fn find(&self, value: &T) -> Option<I> {
        self.values.get_index_of(value).map(|position| I::from_u32(position as u32))
    }

    /// Forgets the values from the id number `len` on.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.values.truncate(len);
    }

    /// The values, by ascending id.
    pub(crate) fn values(&self) -> impl ExactSizeIterator<Item = &T> {
        self.values.iter()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (I, &T)> {
        (0..).map(I::from_u32).zip(&self.values)
    }
}

impl<I, T> Default for Numbering<I, T> {
    fn default() -> Self {
        Self { values: IndexSet::default(), id: PhantomData }
    }
}

impl<I: Id, T> Index<I> for Numbering<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.values[id.index()]
    }
}
