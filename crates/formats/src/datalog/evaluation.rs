//! Answers as sets and pairs, from the evaluation of `cflreach-datalog`.

#![allow(deprecated)]

use cflreach_cfl::{Engine, Stream};
use cflreach_datalog::{self as datalog, Model};
use cflreach_fastset::{Budget, Exhausted, Relation};

use super::facts::Facts;
use super::program::RelationId;

/// What a relation holds, as ids of [`Facts::values`].
#[derive(Clone, Debug)]
pub enum Output<Pairs = Relation> {
    /// Of a relation with one argument, ascending.
    Set(Vec<u32>),
    /// Of a relation with two arguments, or with three less its index.
    Pairs(Pairs),
}

impl Output<Stream> {
    /// The number of members or pairs.
    ///
    /// # Errors
    /// As for [`Stream::count`].
    pub fn count(&self) -> Result<u64, Exhausted> {
        match self {
            Self::Set(members) => Ok(members.len() as u64),
            Self::Pairs(pairs) => pairs.count(),
        }
    }
}

impl From<Output> for Output<Stream> {
    fn from(output: Output) -> Self {
        match output {
            Output::Set(members) => Self::Set(members),
            Output::Pairs(pairs) => Self::Pairs(pairs.into()),
        }
    }
}

impl Output<Stream> {
    /// Takes a relation with one to three arguments out of `model`.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn take(
        model: &mut Model,
        RelationId(relation): RelationId,
    ) -> Result<Self, datalog::Error> {
        if model.program().arity(relation) > 1 {
            return model.take_pairs(relation).map(Self::Pairs);
        }
        let mut members = Vec::new();
        model.for_each(relation, |tuple| members.extend(tuple))?;
        Ok(Self::Set(members))
    }
}

/// Solves relations of a program from [`Program::read`](super::Program::read), which has an example.
#[derive(Clone, Debug)]
#[must_use]
#[deprecated(
    note = "give `Facts::tuples` to `cflreach_datalog::Evaluation`, which takes any program"
)]
pub struct Evaluation<'a>(datalog::Evaluation<'a>);

impl<'a> Evaluation<'a> {
    /// Whole relations, by the automatic engine, without limits.
    pub fn new(facts: &'a Facts<'a>) -> Self {
        Self(datalog::Evaluation::new(facts.tuples()))
    }

    /// Forces an engine.
    pub fn with_engine(self, engine: Engine) -> Self {
        Self(self.0.with_engine(engine))
    }

    /// Limits memory and time.
    pub fn with_budget(self, budget: Budget) -> Self {
        Self(self.0.with_budget(budget))
    }

    /// Keeps only the pairs that begin at one of `values`, and only those members of a set.
    pub fn with_sources(self, values: impl IntoIterator<Item = u32>) -> Self {
        Self(self.0.with_sources(values))
    }

    /// Keeps only the pairs that end at one of `values`, and only those members of a set.
    pub fn with_targets(self, values: impl IntoIterator<Item = u32>) -> Self {
        Self(self.0.with_targets(values))
    }

    /// Whether to leave out the pairs (v, v).
    pub fn with_distinct(self, is_distinct: bool) -> Self {
        Self(self.0.with_distinct(is_distinct))
    }

    /// What each of `relations` holds.
    ///
    /// # Errors
    /// The budget runs out.
    ///
    /// # Panics
    /// It may, if a relation is of another program, or the program computes values.
    pub fn solve(&self, relations: &[RelationId]) -> Result<Vec<Output>, Exhausted> {
        let ids = Vec::from_iter(relations.iter().map(|relation| relation.0));
        let mut model = self.0.clone().without_streams().solve(&ids).map_err(exhausted)?;
        let mut outputs = Vec::<Output>::new();
        for (at, relation) in relations.iter().enumerate() {
            outputs.push(match relations[..at].iter().position(|earlier| earlier == relation) {
                Some(earlier) => outputs[earlier].clone(),
                None => match Output::take(&mut model, *relation).map_err(exhausted)? {
                    Output::Set(members) => Output::Set(members),
                    Output::Pairs(pairs) => {
                        Output::Pairs(pairs.into_relation().expect("no stream was allowed"))
                    }
                },
            });
        }
        Ok(outputs)
    }

    /// What `relation` holds, to be counted or read once, as from
    /// [`Query::stream`](cflreach_cfl::Query::stream).
    ///
    /// # Errors
    /// The budget runs out.
    ///
    /// # Panics
    /// As for [`solve`](Self::solve).
    pub fn stream(&self, relation: RelationId) -> Result<Output<Stream>, Exhausted> {
        self.0
            .solve(&[relation.0])
            .and_then(|mut model| Output::take(&mut model, relation))
            .map_err(exhausted)
    }
}

fn exhausted(error: datalog::Error) -> Exhausted {
    error
        .exhausted()
        .cloned()
        .unwrap_or_else(|| panic!("only an operation can fail otherwise: {error}"))
}
