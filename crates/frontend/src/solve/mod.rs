//! Path problems in the algebras that have names.

mod accuracy;
mod algebras;
mod former;
mod pairs;
mod problem;

use std::cell::{Cell, RefCell};

use anyhow::{Result, ensure};
use cflreach::Budget;
use cflreach::formats::{EdgeList, Names, WeightRange, Weights};
use cflreach::paths::{Method, Solver};
use cflreach::semiring::{Longest, Reliable, Shortest, Widest};
use num_bigint::BigUint;

pub use self::former::{Algebra, Question};
pub use self::pairs::Pairs;
use self::problem::Problem;
use crate::write::{Item, Kind, Number, Writer, value_columns};
use crate::{Ends, Listener};

/// What to compute for each vertex. docs/commands/solve.md defines each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sum {
    Shortest,
    Longest,
    Widest,
    Reliable,
    Count,
    Regex,
    Dominators,
    Visits,
    Linear,
    Stationary,
    Hops,
}

impl Sum {
    /// What it needs of an edge, beside its ends.
    pub fn weights(self) -> Weights {
        match self {
            Self::Regex => Weights::AsLabels,
            Self::Count | Self::Dominators | Self::Hops => Weights::Ignore,
            _ => Weights::Read,
        }
    }

    /// The numbers that its weights may be, if it has any.
    pub fn range(self) -> Option<WeightRange> {
        match self {
            Self::Reliable => Some(WeightRange::Probability),
            Self::Visits | Self::Stationary => Some(WeightRange::NonNegative),
            _ => (self.weights() == Weights::Read).then_some(WeightRange::Any),
        }
    }

    /// Whether [`Pairs`] can sum it.
    pub fn takes_grammar(self) -> bool {
        !matches!(self, Self::Regex | Self::Dominators | Self::Linear | Self::Stationary)
    }

    /// # Errors
    /// It has no meaning under a grammar.
    pub fn expect_grammar(self) -> Result<()> {
        ensure!(
            self.takes_grammar(),
            "`{}` has no meaning under a grammar; shortest, hops, longest, widest, reliable, count and visits have",
            self.name()
        );
        Ok(())
    }

    /// # Errors
    /// It is no choice of one path.
    pub fn expect_best_path(self) -> Result<()> {
        ensure!(
            self.takes_grammar() && !matches!(self, Self::Count | Self::Visits),
            "`{}` has no best path; shortest, hops, longest, widest and reliable have",
            self.name()
        );
        Ok(())
    }

    fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// The value of one vertex.
#[derive(Debug)]
pub enum Value<'a> {
    /// A float, which may be infinite.
    Real(f64),
    /// An exact count.
    Integer(&'a BigUint),
    /// Another vertex.
    Vertex(u32),
    /// A regular expression.
    Expression(String),
}

/// Writes each vertex with its value.
pub fn write<'a>(
    rows: impl Iterator<Item = (u32, Value<'a>)>,
    names: &Names,
    writer: &mut Writer<'_>,
) -> Result<()> {
    let mut rows = rows.peekable();
    let columns = [("vertex", Kind::Vertex), ("value", kind_of(rows.peek().map(|row| &row.1)))];
    writer.table("values", &columns, |writer| {
        rows.try_for_each(|(vertex, value)| {
            value.spell(names, |value| {
                writer.element(Item::Row(&[Item::Name(names.name(vertex)), value]))
            })
        })
    })
}

impl Value<'_> {
    fn spell<T>(&self, names: &Names, write: impl FnOnce(Item<'_>) -> T) -> T {
        match self {
            Self::Real(number) => Number::Real(*number).spell(write),
            Self::Integer(number) => Number::Count(number).spell(write),
            Self::Vertex(vertex) => write(Item::Name(names.name(*vertex))),
            Self::Expression(text) => write(Item::Word(text)),
        }
    }
}

/// The kind of a column of values, from the first. A count may have any number of digits, or be infinite.
fn kind_of(first: Option<&Value<'_>>) -> Kind {
    match first {
        Some(Value::Vertex(_)) => Kind::Vertex,
        Some(Value::Expression(_)) => Kind::Text,
        _ => Kind::Real,
    }
}

/// Tells if `sum` would take the rates of `input` for probabilities.
pub fn warn_of_rates(sum: Sum, input: &EdgeList, listener: &dyn Listener) {
    if input.account.has_rates() && matches!(sum, Sum::Visits | Sum::Reliable) {
        listener.warn(&"this chain has rates, which are taken as they are; divide each by the sum of its state's to get probabilities");
    }
}

/// Takes the reached vertices with their values, which are made as they are read.
pub type Receiver<'a> = &'a dyn Fn(&mut dyn Iterator<Item = (u32, Value<'_>)>) -> Result<()>;

/// Where paths start.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Start {
    /// It is not said, which does for a chain with one steady state.
    Anywhere,
    At(u32),
    /// At these vertices, each with its entry of c in x = xA + c.
    Constants(Vec<(u32, f64)>),
}

/// A sum over the paths to each vertex.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// What is summed.
    pub sum: Sum,
    /// How.
    pub method: Method,
    /// Where paths start.
    pub start: Start,
    /// The one vertex whose value is wanted, if not all are.
    pub target: Option<u32>,
}

impl Request {
    /// All values, by the automatic method.
    pub fn new(sum: Sum, start: Start) -> Self {
        Self { sum, method: Method::Auto, start, target: None }
    }

    /// Gives the values to `receiver`, and tells whether there were any.
    ///
    /// # Errors
    /// A weight is outside the algebra, the problem has no solution, or the budget runs out.
    pub fn ask(
        self,
        input: &EdgeList,
        listener: &dyn Listener,
        receiver: Receiver<'_>,
    ) -> Result<bool> {
        self.answer(input, &listener.budget_left(), listener, receiver)
    }

    /// Asks from each source of `ends` in turn, in place of its own start and target, and writes each pair with its
    /// value. It tells whether there was any. Where [`Pairs`] can do that, it is faster.
    ///
    /// # Errors
    /// As for [`ask`](Self::ask).
    pub fn write_pairs(
        self,
        input: &EdgeList,
        ends: &Ends,
        has_sources: bool,
        listener: &dyn Listener,
        writer: &mut Writer<'_>,
    ) -> Result<bool> {
        let kind = match self.sum {
            Sum::Dominators => Kind::Vertex,
            Sum::Regex => Kind::Text,
            _ => Kind::Real,
        };
        let (names, has_any) = (&input.vertices, Cell::new(false));
        let columns = value_columns(has_sources, kind);
        writer.table("values", &columns, |writer| {
            let (writer, all) = (RefCell::new(writer), Vec::from_iter(0..names.len() as u32));
            ends.sources.as_ref().unwrap_or(&all).iter().try_for_each(|&from| {
                let is_wanted = |to| {
                    ends.targets.as_ref().is_none_or(|targets| targets.binary_search(&to).is_ok())
                };
                let request = Self { start: Start::At(from), target: None, ..self };
                let write = |(to, value): (u32, Value<'_>)| {
                    has_any.set(true);
                    let [from, to] = [from, to].map(|vertex| Item::Name(names.name(vertex)));
                    value.spell(names, |value| {
                        writer
                            .borrow_mut()
                            .element(Item::Row(&[from, to, value][3 - columns.len()..]))
                    })
                };
                request
                    .ask(input, listener, &|rows| {
                        rows.filter(|row| is_wanted(row.0)).try_for_each(write)
                    })
                    .map(drop)
            })
        })?;
        Ok(has_any.get())
    }

    /// The same within `budget`.
    fn answer(
        self,
        input: &EdgeList,
        budget: &Budget,
        listener: &dyn Listener,
        receiver: Receiver<'_>,
    ) -> Result<bool> {
        let solver = Solver::new().with_budget(budget.clone());
        let problem = Problem::new(&self, input, solver, listener, receiver)?;
        match self.sum {
            Sum::Shortest => problem.lengths::<Shortest>("negative"),
            Sum::Longest => problem.lengths::<Longest>("positive"),
            Sum::Widest => problem.numbers::<Widest>(),
            Sum::Reliable => problem.numbers::<Reliable>(),
            Sum::Visits => problem.visits(),
            Sum::Linear => problem.linear(),
            Sum::Stationary => problem.stationary(),
            Sum::Hops => problem.hops(),
            Sum::Count => problem.counts(),
            Sum::Regex => problem.expressions(),
            Sum::Dominators => problem.dominators(),
        }?;
        Ok(!problem.is_unanswered())
    }
}
