//! One pass over the components, which carries a bit for each of some starts.

use cflreach_fastset::elements_of_word;
use cflreach_support::Id;

use super::Component;
use crate::Groups;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    /// A component gets the bits of the starts that reach it.
    Forwards,
    /// It gets those of the starts that it reaches.
    Backwards,
}

#[derive(Debug)]
pub(super) struct Sweep<'a> {
    successors: &'a Groups<Component>,
    words: usize,
    /// `words` for each component. They are stale unless it is reached.
    bits: Vec<u64>,
    /// A bit for each component that has some.
    reached: Vec<u64>,
}

impl<'a> Sweep<'a> {
    pub(super) fn new(successors: &'a Groups<Component>, words: usize) -> Self {
        let count = successors.key_count();
        Self {
            successors,
            words,
            bits: vec![0; count * words],
            reached: vec![0; count.div_ceil(64)],
        }
    }

    /// Gives each of `starts` in turn the next bit, and spreads them.
    pub(super) fn run(&mut self, direction: Direction, starts: impl Iterator<Item = Component>) {
        self.reached.fill(0);
        for (bit, start) in starts.enumerate() {
            let at = start.index() * self.words;
            if !self.mark(start) {
                self.bits[at..][..self.words].fill(0);
            }
            self.bits[at + bit / 64] |= 1 << (bit % 64);
        }
        match direction {
            // A width that is known lets the compiler use vectors.
            Direction::Forwards if self.words == super::WIDE => self.push_down(super::WIDE),
            Direction::Forwards => self.push_down(self.words),
            Direction::Backwards => self.pull_up(),
        }
    }

    /// It visits only the components that are reached.
    #[inline(always)]
    fn push_down(&mut self, words: usize) {
        for place in (0..self.reached.len()).rev() {
            let mut unvisited = u64::MAX;
            while let Some(bit) = (self.reached[place] & unvisited).checked_ilog2() {
                unvisited = (1 << bit) - 1;
                let from = Component::from_u32(place as u32 * 64 + bit);
                self.successors[from.to_u32()].iter().for_each(|&to| self.pass(from, to, words));
            }
        }
    }

    fn pull_up(&mut self) {
        for (to, from) in self.successors.pairs() {
            if self.is_reached(from) {
                self.pass(from, Component::from_u32(to), self.words);
            }
        }
    }

    #[inline(always)]
    fn pass(&mut self, from: Component, to: Component, words: usize) {
        let kept = if self.mark(to) { u64::MAX } else { 0 };
        let ranges =
            [from, to].map(|component| component.index() * words..(component.index() + 1) * words);
        let [source, target] = self.bits.get_disjoint_mut(ranges).expect("no edge is a loop");
        target
            .iter_mut()
            .zip(source)
            .for_each(|(target, source)| *target = *target & kept | *source);
    }

    /// Marks `component` as reached, and tells whether it was before.
    #[inline(always)]
    fn mark(&mut self, component: Component) -> bool {
        let was_reached = self.is_reached(component);
        self.reached[component.index() / 64] |= 1 << (component.index() % 64);
        was_reached
    }

    #[inline(always)]
    fn is_reached(&self, component: Component) -> bool {
        self.reached[component.index() / 64] >> (component.index() % 64) & 1 == 1
    }

    /// The bits of `component`, which are no words at all if it has none.
    #[inline]
    pub(super) fn bits(&self, component: Component) -> &[u64] {
        let len = if self.is_reached(component) { self.words } else { 0 };
        &self.bits[component.index() * self.words..][..len]
    }

    pub(super) fn has(&self, component: Component, bit: usize) -> bool {
        self.bits(component).get(bit / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1)
    }

    /// The components that have bits, with those.
    pub(super) fn reached(&self) -> impl Iterator<Item = (Component, &[u64])> {
        let components =
            (0..).zip(&self.reached).flat_map(|(place, &word)| elements_of_word(place, word));
        components.map(Component::from_u32).map(|component| (component, self.bits(component)))
    }
}
