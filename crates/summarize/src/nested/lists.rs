//! Many growing lists in one allocation.

use cflreach_support::{Id, IdVec};

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: usize,
    len: u32,
    capacity: u32,
}

/// A list of `T` for each id. A list that is full moves to the end, twice as large.
#[derive(Clone, Debug, Default)]
pub(super) struct Lists<I, T> {
    spans: IdVec<I, Span>,
    items: Vec<T>,
}

impl<I: Id, T: Copy + Default> Lists<I, T> {
    #[inline]
    pub(super) fn of(&self, id: I) -> &[T] {
        self.spans.get(id).map_or(&[], |span| &self.items[span.start..][..span.len as usize])
    }

    #[inline]
    pub(super) fn push(&mut self, id: I, item: T) {
        let span = self.spans.grown(id);
        if span.len == span.capacity {
            let start = self.items.len();
            self.items.extend_from_within(span.start..span.start + span.len as usize);
            (span.start, span.capacity) = (start, (span.len * 2).max(2));
            self.items.resize(start + span.capacity as usize, T::default());
        }
        self.items[span.start + span.len as usize] = item;
        span.len += 1;
    }

    pub(super) fn retain(&mut self, id: I, mut keep: impl FnMut(T) -> bool) {
        let Some(span) = self.spans.get_mut(id) else { return };
        let items = &mut self.items[span.start..];
        for at in 0..std::mem::take(&mut span.len) as usize {
            items[span.len as usize] = items[at];
            span.len += u32::from(keep(items[at]));
        }
    }

    #[inline]
    pub(super) fn clear(&mut self, id: I) {
        if let Some(span) = self.spans.get_mut(id) {
            span.len = 0;
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.spans.heap_bytes() + size_of_val(&*self.items)
    }
}
