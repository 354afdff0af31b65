//! One rule of a pushdown system.

use crate::{State, Symbol};

/// In one state and with one symbol on top: go to a state, and replace that symbol by a word.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    pub(super) from: State,
    pub(super) top: Symbol,
    pub(super) to: State,
    pub(super) word: Vec<Symbol>,
    label: Option<u32>,
    weight: u64,
}

impl Rule {
    /// Replaces `top` by `word`, of any length, whose first symbol is the new top.
    pub fn replace(from: State, top: Symbol, to: State, word: impl Into<Vec<Symbol>>) -> Self {
        Self { from, top, to, word: word.into(), label: None, weight: 0 }
    }

    /// Removes `top`. If `top` is the bottom symbol, the rule reads it and leaves it there.
    pub fn pop(from: State, top: Symbol, to: State) -> Self {
        Self::replace(from, top, to, [])
    }

    /// Replaces `top` by `new_top`.
    pub fn swap(from: State, top: Symbol, to: State, new_top: Symbol) -> Self {
        Self::replace(from, top, to, [new_top])
    }

    /// Puts `pushed` above `top`.
    pub fn push(from: State, top: Symbol, to: State, pushed: Symbol) -> Self {
        Self::replace(from, top, to, [pushed, top])
    }

    /// Makes the rule read `label` from the input. By default it reads nothing.
    #[must_use]
    pub fn with_label(mut self, label: u32) -> Self {
        self.label = Some(label);
        self
    }

    /// Gives the rule a weight. The default is 0.
    #[must_use]
    pub fn with_weight(mut self, weight: u64) -> Self {
        self.weight = weight;
        self
    }

    /// The state in which it applies.
    pub fn source(&self) -> State {
        self.from
    }

    /// The symbol that it needs on top, and removes.
    pub fn top(&self) -> Symbol {
        self.top
    }

    /// The state to which it leads.
    pub fn target(&self) -> State {
        self.to
    }

    /// What it leaves in place of the top, new top first.
    pub fn word(&self) -> &[Symbol] {
        &self.word
    }

    /// What it reads from the input.
    pub fn label(&self) -> Option<u32> {
        self.label
    }

    /// Its weight.
    pub fn weight(&self) -> u64 {
        self.weight
    }
}
