//! Scratch space that threads borrow and give back.

use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Spare values that are costly to make. It grows to as many as were ever in use at once.
#[derive(Debug, Default)]
pub struct Pool<T>(Mutex<Vec<T>>);

/// A value of a [`Pool`], to which it returns when it is dropped.
#[derive(Debug)]
pub struct Loan<'a, T: Default> {
    pool: &'a Pool<T>,
    value: T,
}

impl<T: Default> Pool<T> {
    /// A spare value, as its last user left it, or else a new one.
    pub fn lend(&self) -> Loan<'_, T> {
        let spare = self.spares().pop();
        Loan { pool: self, value: spare.unwrap_or_default() }
    }

    /// The sum of `bytes` over the values that are not lent.
    pub fn heap_bytes(&self, bytes: impl Fn(&T) -> usize) -> usize {
        self.spares().iter().map(bytes).sum()
    }

    fn spares(&self) -> MutexGuard<'_, Vec<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A copy starts without spares.
impl<T> Clone for Pool<T> {
    fn clone(&self) -> Self {
        Self(Mutex::default())
    }
}

impl<T: Default> Drop for Loan<'_, T> {
    fn drop(&mut self) {
        self.pool.spares().push(std::mem::take(&mut self.value));
    }
}

impl<T: Default> Deref for Loan<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Default> DerefMut for Loan<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}
