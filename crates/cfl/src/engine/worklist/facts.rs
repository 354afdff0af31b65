//! The pairs of all nonterminals, as words of 64 targets in a hash table.

use std::collections::hash_map::Entry;

use cflreach_fastset::elements_of_word;
use rustc_hash::FxHashMap;

/// What it takes to look a word up, and to store a new one, in nanoseconds.
const LOOKUP_TIME: u64 = 8;
const STORING_TIME: u64 = 40;

/// Up to 64 pairs of one symbol and one source.
#[derive(Clone, Copy)]
pub(super) struct Word {
    pub(super) symbol: u32,
    pub(super) from: u32,
    pub(super) place: u32,
    pub(super) bits: u64,
}

impl Word {
    pub(super) fn of_pair(symbol: u32, from: u32, to: u32) -> Self {
        Self { symbol, from, place: to / 64, bits: 1 << (to % 64) }
    }

    pub(super) fn targets(self) -> impl Iterator<Item = u32> {
        elements_of_word(self.place, self.bits)
    }
}

#[derive(Default)]
pub(super) struct Facts {
    /// Each word, with the bits whose consequences are still to be drawn.
    words: Vec<(Word, u64)>,
    positions: FxHashMap<[u32; 3], u32>,
    /// The positions of the words that have such bits. The oldest goes first, so that it has gathered many.
    waiting: std::collections::VecDeque<u32>,
    pub(super) work: u64,
}

impl Facts {
    #[inline]
    pub(super) fn add(&mut self, word: Word) {
        self.work += LOOKUP_TIME;
        let position = match self.positions.entry([word.symbol, word.from, word.place]) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(free) => {
                self.work += STORING_TIME;
                self.words.push((Word { bits: 0, ..word }, 0));
                *free.insert(self.words.len() as u32 - 1)
            }
        };
        let (known, fresh) = &mut self.words[position as usize];
        let new = word.bits & !known.bits;
        self.waiting.extend((*fresh == 0 && new != 0).then_some(position));
        (known.bits, *fresh) = (known.bits | new, *fresh | new);
    }

    /// Pairs that it has not given before, with the position of their word if they are its first.
    pub(super) fn next_new(&mut self) -> Option<(Word, Option<u32>)> {
        let position = self.waiting.pop_front()?;
        let (known, fresh) = &mut self.words[position as usize];
        let is_first = *fresh == known.bits;
        Some((Word { bits: std::mem::take(fresh), ..*known }, is_first.then_some(position)))
    }

    pub(super) fn word(&self, position: u32) -> Word {
        self.words[position as usize].0
    }

    pub(super) fn into_words(self) -> impl Iterator<Item = Word> {
        self.words.into_iter().map(|(word, _)| word)
    }

    /// With room for the table to double.
    pub(super) fn heap_bytes(&self) -> usize {
        128 * self.words.len()
    }
}
