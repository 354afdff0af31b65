//! What the rows of classes have yet to take in.

use cflreach_fastset::RowId;
use cflreach_support::IdVec;

use super::ids::{Class, Column};

/// Something that the row of a class must come to contain.
#[derive(Clone, Copy, Debug)]
pub(super) enum Input {
    /// The exit of one of its own nodes.
    Column(Column),
    /// The row of `successor`, which is known to contain the row `had`.
    Successor { successor: Class, had: RowId },
    /// The row of a class that was merged into this one.
    Merged(RowId),
}

/// A position in the list of all inputs, plus one. 0 is none.
type Link = u32;

/// The inputs of each class, as linked lists in one vector that is cleared after each wave.
#[derive(Clone, Debug, Default)]
pub(super) struct Inputs {
    latest: IdVec<Class, Link>,
    /// Each input, with the one before it for the same class.
    all: Vec<(Input, Link)>,
}

/// The inputs of one class that have not been read yet.
#[derive(Clone, Copy)]
pub(super) struct Cursor(Link);

impl Inputs {
    pub(super) fn grow_to(&mut self, class_count: usize) {
        self.latest.grow_to(class_count);
    }

    /// Tells whether it is the first input of `class`.
    #[inline]
    pub(super) fn add(&mut self, class: Class, input: Input) -> bool {
        let before = std::mem::replace(&mut self.latest[class], self.all.len() as u32 + 1);
        self.all.push((input, before));
        before == 0
    }

    /// Takes the inputs of `class` away, if it has any.
    #[inline]
    pub(super) fn take(&mut self, class: Class) -> Option<Cursor> {
        Some(Cursor(std::mem::take(&mut self.latest[class]))).filter(|cursor| cursor.0 != 0)
    }

    /// The next input, latest first.
    #[inline]
    pub(super) fn next(&self, cursor: &mut Cursor) -> Option<Input> {
        let (input, before) = self.all[cursor.0.checked_sub(1)? as usize];
        cursor.0 = before;
        Some(input)
    }

    /// Frees the inputs, all of which must have been taken.
    pub(super) fn clear(&mut self) {
        self.all.clear();
    }

    pub(super) fn are_all_taken(&self) -> bool {
        self.latest.values().iter().all(|&latest| latest == 0)
    }

    pub(super) fn heap_bytes(&self) -> usize {
        2 * self.latest.heap_bytes() + self.all.capacity() * size_of::<(Input, Link)>()
    }
}
