//! Reachability in a machine or a pushdown system, asked in the names of its file.

mod machine;
mod pairs;
mod system;

use std::borrow::Cow;

use anyhow::{Result, bail, ensure};
use cflreach::Budget;
use cflreach::formats::PushdownFile;
use cflreach::summarize::{Algorithm, Choice, Context, Solver};

use crate::write::{Both, Item, Writer};
use crate::{Advice, Keyword, LimitReached, Listener};

/// A node or a state, and then a stack from its top.
pub type Line<'a> = Vec<Cow<'a, str>>;

/// Lines that are made as they are read.
pub type Lines<'a, 'b> = &'b mut dyn Iterator<Item = Line<'a>>;

pub enum Answer<'a, 'b> {
    /// There was no target, and so many nodes or heads are reachable.
    Reached(usize, Lines<'a, 'b>),
    /// If the target is reachable, a weighted system has the least weight, and a run is there if it was
    /// asked for.
    Verdict { is_reachable: bool, weight: Option<u128>, run: Option<Lines<'a, 'b>> },
}

impl Answer<'_, '_> {
    fn plain(is_reachable: bool) -> Self {
        Self::Verdict { is_reachable, weight: None, run: None }
    }

    pub fn write(self, writer: &mut Writer<'_>) -> Result<()> {
        let (key, lines) = match self {
            Self::Reached(_, lines) => ("reachable", lines),
            Self::Verdict { is_reachable, weight, run } => {
                let word = if is_reachable { "reachable\n" } else { "unreachable\n" };
                writer.member("reachable", Item::Page(&Both(word.into(), is_reachable.into())))?;
                weight.map_or(Ok(()), |weight| writer.member("weight", Item::Number(&weight)))?;
                let Some(run) = run else { return Ok(()) };
                ("trace", run)
            }
        };
        writer.list(key, |writer| {
            for line in lines {
                writer.element(Item::Row(&Vec::from_iter(line.iter().map(|it| Item::Name(it)))))?;
            }
            Ok(())
        })
    }
}

/// Takes each kind of [`Answer`] apart, for [`Question::answer`].
pub trait Receiver {
    type Output;

    fn list(&self, count: usize, lines: Lines<'_, '_>) -> Result<Self::Output>;

    fn verdict(
        &self,
        is_reachable: bool,
        weight: Option<u128>,
        run: Option<Lines<'_, '_>>,
    ) -> Result<Self::Output>;
}

/// What is asked of a file.
#[derive(Clone, Debug)]
pub struct Question {
    /// A node, or a state and a whole stack, in place of the file's start.
    pub from: Option<String>,
    /// A node, or a state and the top of a stack.
    pub to: Option<String>,
    /// If a run is wanted, the most steps that it may have.
    pub max_steps: Option<u128>,
    /// How to find the summaries.
    pub algorithm: Algorithm,
}

impl Question {
    /// Gives the answer to `receiver`.
    ///
    /// # Errors
    /// A name is unknown, the algorithm does not fit the file, or a limit is reached.
    pub fn ask<T>(
        &self,
        file: PushdownFile,
        listener: &dyn Listener,
        receiver: impl FnOnce(Answer<'_, '_>) -> Result<T>,
    ) -> Result<T> {
        self.ask_in(file, Context::Any, listener, receiver)
    }

    /// The same for the runs of `context`. Only a machine has another than [`Context::Any`].
    pub fn ask_in<T>(
        &self,
        file: PushdownFile,
        context: Context,
        listener: &dyn Listener,
        receiver: impl FnOnce(Answer<'_, '_>) -> Result<T>,
    ) -> Result<T> {
        self.job(&listener.budget_left(), context, listener).answer(file, receiver)
    }

    #[deprecated(note = "use `ask`")]
    pub fn answer<R: Receiver>(
        &self,
        file: PushdownFile,
        budget: &Budget,
        listener: &dyn Listener,
        receiver: &R,
    ) -> Result<R::Output> {
        self.job(budget, Context::Any, listener).answer(file, |answer| match answer {
            Answer::Reached(count, lines) => receiver.list(count, lines),
            Answer::Verdict { is_reachable, weight, run } => {
                receiver.verdict(is_reachable, weight, run)
            }
        })
    }

    fn job<'a>(
        &'a self,
        budget: &'a Budget,
        context: Context,
        listener: &'a dyn Listener,
    ) -> Job<'a> {
        let solver = Solver::new().with_algorithm(self.algorithm).with_budget(budget.clone());
        Job { question: self, budget, context, listener, solver }
    }
}

/// What the handlers of both models work with.
struct Job<'a> {
    question: &'a Question,
    budget: &'a Budget,
    context: Context,
    listener: &'a dyn Listener,
    solver: Solver,
}

impl Job<'_> {
    fn answer<T>(
        &self,
        file: PushdownFile,
        receiver: impl FnOnce(Answer<'_, '_>) -> Result<T>,
    ) -> Result<T> {
        ensure!(
            self.context == Context::Any || matches!(file, PushdownFile::Machine { .. }),
            "only a recursive state machine has a same context, and this is a pushdown system"
        );
        match file {
            PushdownFile::Machine { rsm, initial } => {
                machine::answer(self, receiver, &rsm, initial)
            }
            PushdownFile::System { system, initial, weighted } => {
                let initial = system::start(self, &system, initial)?;
                system::answer(self, receiver, &system, initial, None, weighted)
            }
            PushdownFile::Instance { system, initial, target, weighted } => {
                system::answer(self, receiver, &system, initial, Some(target), weighted)
            }
            _ => bail!("this kind of file cannot be solved"),
        }
    }

    fn report_choice(&self, choice: &Choice) {
        self.listener.stat("algorithm", &choice.algorithm());
        self.listener.stat("reason", &choice.reason());
    }

    fn wants_run(&self) -> bool {
        self.question.max_steps.is_some()
    }

    /// `length` is `None` if it is too large to count.
    fn check_length(&self, length: Option<u128>) -> Result<(), LimitReached> {
        if self.question.max_steps.is_none_or(|most| length.is_some_and(|steps| steps <= most)) {
            return Ok(());
        }
        let length = length.map_or("at least 2^128 - 1".into(), |length| length.to_string());
        let cause = Advice::from(format!("it is reachable, but the run has {length} steps"));
        Err(LimitReached(
            cause.then(Advice::new(", which is over {}", [Keyword::MaxSteps.alone()])),
        ))
    }
}
