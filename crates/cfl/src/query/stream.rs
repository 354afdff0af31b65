//! Answers that may be larger than memory.

use std::borrow::Cow;

use cflreach_fastset::{Budget, Exhausted, Relation};
use cflreach_tc::Condensation;

use super::answer::Answer;
use crate::plan::Streamed;

/// The pairs of a [`Query`](crate::Query), held whole if they fit and else made as they are read.
/// They come in the same order either way.
///
/// ```
/// use cflreach_cfl::{Budget, Graph, Query};
///
/// let graph: Graph = (0..1000).map(|vertex| (vertex, vertex + 1, "e")).collect();
/// let grammar = "S -> e+".parse()?;
/// let pairs = Query::new(&graph, &grammar).with_budget(Budget::new().with_memory(1 << 20)).stream()?;
/// assert_eq!(pairs.count()?, 500_500);
/// for block in pairs.blocks() {
///     assert!(block?.iter().all(|(from, to)| from < to));
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Stream {
    form: Form,
    budget: Budget,
}

#[derive(Clone, Debug)]
enum Form {
    Whole(Answer),
    Given(Relation),
    Condensed(Condensation),
}

impl From<Relation> for Stream {
    fn from(pairs: Relation) -> Self {
        Self { form: Form::Given(pairs), budget: Budget::new() }
    }
}

impl Stream {
    pub(super) fn new(found: Streamed<Relation>, budget: &Budget) -> Self {
        let form = match found {
            Streamed::Whole(pairs, report) => Form::Whole(Answer::new(pairs, report)),
            Streamed::Condensed(pairs) => Form::Condensed(pairs),
        };
        Self { form, budget: budget.clone() }
    }

    /// The whole answer, if this is that of a query and it fitted.
    pub fn answer(&self) -> Option<&Answer> {
        match &self.form {
            Form::Whole(answer) => Some(answer),
            Form::Given(_) | Form::Condensed(_) => None,
        }
    }

    /// All pairs, if they are held.
    pub fn relation(&self) -> Option<&Relation> {
        match &self.form {
            Form::Whole(answer) => Some(answer.relation()),
            Form::Given(pairs) => Some(pairs),
            Form::Condensed(_) => None,
        }
    }

    /// All pairs, by value.
    ///
    /// # Errors
    /// They did not fit, and are held in this form.
    pub fn into_relation(self) -> Result<Relation, Box<Condensation>> {
        match self.form {
            Form::Whole(answer) => Ok(answer.into_relation()),
            Form::Given(pairs) => Ok(pairs),
            Form::Condensed(pairs) => Err(pairs.into()),
        }
    }

    /// The number of pairs. If they are not held, that takes O(n (n + m) / 64) for n vertices and m edges.
    ///
    /// # Errors
    /// The budget of the query runs out.
    pub fn count(&self) -> Result<u64, Exhausted> {
        match &self.form {
            Form::Whole(answer) => Ok(answer.relation().count()),
            Form::Given(pairs) => Ok(pairs.count()),
            Form::Condensed(pairs) => pairs.count(&self.budget),
        }
    }

    /// The pairs, as one relation for each block of sources. The sources ascend. It ends with an error if
    /// the budget of the query runs out.
    pub fn blocks(&self) -> impl Iterator<Item = Result<Cow<'_, Relation>, Exhausted>> {
        let (whole, blocks) = match &self.form {
            Form::Whole(answer) => (Some(Ok(Cow::Borrowed(answer.relation()))), None),
            Form::Given(pairs) => (Some(Ok(Cow::Borrowed(pairs))), None),
            Form::Condensed(pairs) => (None, Some(pairs.blocks(&self.budget))),
        };
        whole.into_iter().chain(blocks.into_iter().flatten().map(|block| block.map(Cow::Owned)))
    }
}
