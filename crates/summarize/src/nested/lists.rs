//! Many growing lists in one allocation.

use super::grown;

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: usize,
    len: u32,
    capacity: u32,
}

/// A list of numbers for each index. A list that is full moves to the end, twice as large.
#[derive(Clone, Debug, Default)]
pub(super) struct Lists {
    spans: Vec<Span>,
    items: Vec<u32>,
}

impl Lists {
    #[inline]
    pub(super) fn of(&self, index: u32) -> &[u32] {
        self.spans
            .get(index as usize)
            .map_or(&[], |span| &self.items[span.start..][..span.len as usize])
    }

    #[inline]
    pub(super) fn push(&mut self, index: u32, item: u32) {
        let span = grown(&mut self.spans, index);
        if span.len == span.capacity {
            let start = self.items.len();
            self.items.extend_from_within(span.start..span.start + span.len as usize);
            (span.start, span.capacity) = (start, (span.len * 2).max(2));
            self.items.resize(start + span.capacity as usize, 0);
        }
        self.items[span.start + span.len as usize] = item;
        span.len += 1;
    }

    pub(super) fn retain(&mut self, index: u32, keep: impl Fn(u32) -> bool) {
        let Some(span) = self.spans.get_mut(index as usize) else { return };
        let items = &mut self.items[span.start..];
        for at in 0..std::mem::take(&mut span.len) as usize {
            items[span.len as usize] = items[at];
            span.len += u32::from(keep(items[at]));
        }
    }

    #[inline]
    pub(super) fn clear(&mut self, index: u32) {
        if let Some(span) = self.spans.get_mut(index as usize) {
            span.len = 0;
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.spans) + size_of_val(&*self.items)
    }
}
