//! Path problems in the algebras that have names.

mod accuracy;
mod former;
mod problem;

use anyhow::Result;
use cflreach::Budget;
use cflreach::formats::{EdgeList, Names, Weights};
use cflreach::paths::{Method, Solver};
use cflreach::semiring::{Longest, Reliable, Shortest, Widest};
use num_bigint::BigUint;

pub use self::former::{Algebra, Question};
use self::problem::Problem;
use crate::Listener;
use crate::write::{Item, Kind, Writer};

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
}

impl Sum {
    /// What it needs of an edge, beside its ends.
    pub fn weights(self) -> Weights {
        match self {
            Self::Regex => Weights::AsLabels,
            Self::Count | Self::Dominators => Weights::Ignore,
            _ => Weights::Read,
        }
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
    writer.table(
        "values",
        &[("vertex", Kind::Vertex), ("value", kind_of(rows.peek().map(|row| &row.1)))],
        |writer| {
            rows.try_for_each(|(vertex, value)| {
                let mut row = |value: Item<'_>| {
                    writer.element(Item::Row(&[Item::Name(names.name(vertex)), value]))
                };
                match value {
                    Value::Real(number) if number.is_infinite() => {
                        row(Item::Word(&number.to_string()))
                    }
                    Value::Real(0.0) => row(Item::Number(&0)),
                    Value::Real(number) if (1e-5..1e16).contains(&number.abs()) => {
                        row(Item::Number(&number))
                    }
                    Value::Real(number) => row(Item::Number(&format_args!("{number:e}"))),
                    Value::Integer(number) => row(Item::Number(number)),
                    Value::Vertex(vertex) => row(Item::Name(names.name(vertex))),
                    Value::Expression(text) => row(Item::Word(&text)),
                }
            })
        },
    )
}

/// The kind of a column of values, from the first. A count may have any number of digits, or be infinite.
fn kind_of(first: Option<&Value<'_>>) -> Kind {
    match first {
        Some(Value::Vertex(_)) => Kind::Vertex,
        Some(Value::Expression(_)) => Kind::Text,
        _ => Kind::Real,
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
            Sum::Count => problem.counts(),
            Sum::Regex => problem.expressions(),
            Sum::Dominators => problem.dominators(),
        }?;
        Ok(!problem.is_unanswered())
    }
}
