//! Which statement of which context is next.

use std::collections::VecDeque;
use std::ops::Range;

use cflreach_support::IdVec;

use crate::ids::ContextId;

/// Sweeps a context in reverse postorder until nothing waits in it. A new callee goes first, so that what it
/// returns is there before its caller goes on.
#[derive(Default)]
pub(crate) struct Agenda {
    /// A bit for each statement of each context, which is set while its row has grown and not been passed on.
    waiting: Vec<u64>,
    sweeps: IdVec<ContextId, Sweep>,
    /// Those with a statement that waits. The last is at work.
    contexts: VecDeque<ContextId>,
}

struct Sweep {
    words: Range<usize>,
    /// The place from which the next statement is sought.
    cursor: usize,
    is_listed: bool,
}

impl Agenda {
    /// Adds the next context, which is at work from now on.
    pub(crate) fn open(&mut self, statement_count: usize) {
        let words = self.waiting.len()..self.waiting.len() + statement_count.div_ceil(64);
        self.waiting.resize(words.end, 0);
        self.contexts.push_back(self.sweeps.push(Sweep { words, cursor: 0, is_listed: true }));
    }

    /// `place` is the statement's within its function.
    #[inline]
    pub(crate) fn mark(&mut self, context: ContextId, place: usize) {
        let sweep = &mut self.sweeps[context];
        self.waiting[sweep.words.start + place / 64] |= 1 << (place % 64);
        if !std::mem::replace(&mut sweep.is_listed, true) {
            self.contexts.push_front(context);
        }
    }

    #[inline]
    pub(crate) fn next(&mut self) -> Option<(ContextId, usize)> {
        loop {
            let &context = self.contexts.back()?;
            let sweep = &mut self.sweeps[context];
            let words = &mut self.waiting[sweep.words.clone()];
            if let Some(place) = first_from(words, sweep.cursor).or_else(|| first_from(words, 0)) {
                words[place / 64] &= !(1 << (place % 64));
                sweep.cursor = place;
                return Some((context, place));
            }
            (sweep.cursor, sweep.is_listed) = (0, false);
            self.contexts.pop_back();
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.waiting) + self.sweeps.heap_bytes()
    }
}

#[inline]
fn first_from(words: &[u64], start: usize) -> Option<usize> {
    let first = words.get(start / 64)? >> (start % 64);
    if first != 0 {
        return Some(start + first.trailing_zeros() as usize);
    }
    let at = (start / 64 + 1..words.len()).find(|&at| words[at] != 0)?;
    Some(64 * at + words[at].trailing_zeros() as usize)
}
