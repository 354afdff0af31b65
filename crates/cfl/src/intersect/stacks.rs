//! Stacks that hold only a few of their frames, so that there are finitely many.

use cflreach_support::id_type;

use crate::numbering::Numbering;
use crate::product::{Bracket, Resume};

/// How much of a stack is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Precision {
    /// How many frames are kept from the top down,
    top: usize,
    /// and how many from the bottom up.
    bottom: usize,
    overflow: Overflow,
}

/// What becomes of a run whose stack has more frames than are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Overflow {
    Refuse,
    /// It forgets a frame, but remembers whether it has forgotten an odd number: of all frames, or
    /// of those with this one bracket.
    Forget(Option<Bracket>),
}

impl Precision {
    /// A run ends if its stack grows beyond `depth`, so each run that is left is a real one.
    pub(super) fn strict(depth: usize) -> Self {
        Self { top: depth, bottom: 0, overflow: Overflow::Refuse }
    }

    /// A run forgets all but these frames, so each real run is left, and others too.
    pub(super) fn lenient(top: usize, bottom: usize) -> Self {
        Self { top, bottom, overflow: Overflow::Forget(None) }
    }

    /// Lenient too: a run knows only whether `bracket` is open an odd number of times.
    pub(super) fn parity_of(bracket: Bracket) -> Self {
        Self { top: 0, bottom: 0, overflow: Overflow::Forget(Some(bracket)) }
    }

    pub(super) fn keeps_frames(self) -> bool {
        self.top + self.bottom > 0
    }
}

/// An open call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Frame {
    pub(super) bracket: Bracket,
    pub(super) resume: Resume,
}

id_type! {
    pub(super) struct Stack;
}

impl Stack {
    pub(super) const EMPTY: Self = Self(0);
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Content {
    /// From the bottom up.
    frames: Vec<Frame>,
    /// If frames above the bottom ones are forgotten, whether an odd number of them count.
    forgotten: Option<bool>,
}

#[derive(Debug)]
pub(super) struct Stacks {
    precision: Precision,
    contents: Numbering<Stack, Content>,
    has_overflowed: bool,
}

impl Stacks {
    pub(super) fn new(precision: Precision) -> Self {
        let mut contents = Numbering::default();
        contents.number(&Content::default());
        Self { precision, contents, has_overflowed: false }
    }

    /// Whether some frame has not fitted. If none has, these stacks were as good as real ones.
    pub(super) fn has_overflowed(&self) -> bool {
        self.has_overflowed
    }

    pub(super) fn forgets(&self) -> bool {
        self.precision.overflow != Overflow::Refuse
    }

    pub(super) fn push(&mut self, stack: Stack, frame: Frame) -> Option<Stack> {
        let mut content = self.contents[stack].clone();
        content.frames.push(frame);
        if content.frames.len() > self.precision.top + self.precision.bottom {
            self.has_overflowed = true;
            let counts = self.counts(content.frames.remove(self.precision.bottom).bracket)?;
            content.forgotten = Some(content.forgotten.unwrap_or(false) ^ counts);
        }
        Some(self.contents.number(&content))
    }

    /// Calls `visit` with each stack that a return with `bracket` may leave, and with where the call
    /// goes on if that is remembered.
    pub(super) fn pop(
        &mut self,
        stack: Stack,
        bracket: Bracket,
        mut visit: impl FnMut(Stack, Option<Resume>),
    ) {
        let Content { frames, forgotten } = &self.contents[stack];
        let (mut frames, forgotten) = (frames.clone(), *forgotten);
        match forgotten.filter(|_| frames.len() == self.precision.bottom) {
            None => {
                if let Some(top) = frames.pop_if(|top| top.bracket == bracket) {
                    visit(self.contents.number(&Content { frames, forgotten }), Some(top.resume));
                }
            }
            Some(was_odd) => {
                let is_odd = was_odd ^ (self.counts(bracket) == Some(true));
                let mut content = Content { frames, forgotten: Some(is_odd) };
                visit(self.contents.number(&content), None);
                // That may have been the last of the forgotten frames.
                if !is_odd {
                    content.forgotten = None;
                    visit(self.contents.number(&content), None);
                }
            }
        }
    }

    /// Whether a forgotten frame with `bracket` counts, unless nothing may be forgotten.
    fn counts(&self, bracket: Bracket) -> Option<bool> {
        match self.precision.overflow {
            Overflow::Refuse => None,
            Overflow::Forget(only) => Some(only.is_none_or(|only| only == bracket)),
        }
    }
}
