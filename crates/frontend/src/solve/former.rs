//! The first form of the question, whose types cannot grow.

use anyhow::Result;
use cflreach::Budget;
use cflreach::formats::{EdgeList, Weights};
use cflreach::paths::Method;

use super::{Receiver, Request, Start, Sum};
use crate::Listener;

/// The first nine of [`Sum`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algebra {
    Shortest,
    Longest,
    Widest,
    Reliable,
    Count,
    Regex,
    Dominators,
    Visits,
    Linear,
}

impl Algebra {
    /// What it needs of an edge, beside its ends.
    pub fn weights(self) -> Weights {
        Sum::from(self).weights()
    }
}

impl From<Algebra> for Sum {
    fn from(algebra: Algebra) -> Self {
        match algebra {
            Algebra::Shortest => Self::Shortest,
            Algebra::Longest => Self::Longest,
            Algebra::Widest => Self::Widest,
            Algebra::Reliable => Self::Reliable,
            Algebra::Count => Self::Count,
            Algebra::Regex => Self::Regex,
            Algebra::Dominators => Self::Dominators,
            Algebra::Visits => Self::Visits,
            Algebra::Linear => Self::Linear,
        }
    }
}

/// A [`Request`] from one vertex.
#[derive(Clone, Copy, Debug)]
pub struct Question {
    pub algebra: Algebra,
    pub method: Method,
    pub source: u32,
    pub target: Option<u32>,
}

impl Question {
    /// As [`Request::ask`].
    pub fn ask(
        self,
        input: &EdgeList,
        listener: &dyn Listener,
        receiver: Receiver<'_>,
    ) -> Result<bool> {
        self.answer(input, &listener.budget_left(), listener, receiver)
    }

    /// The same within `budget`.
    pub fn answer(
        self,
        input: &EdgeList,
        budget: &Budget,
        listener: &dyn Listener,
        receiver: Receiver<'_>,
    ) -> Result<bool> {
        let Self { algebra, method, source, target } = self;
        let request = Request { sum: algebra.into(), method, start: Start::At(source), target };
        request.answer(input, budget, listener, receiver)
    }
}
