//! What a query has found, and what it took.

use cflreach_fastset::Relation;

use crate::Statistics;
use crate::plan::Report;

/// The pairs that a [`Query`](crate::Query) found, and how it found them.
#[derive(Clone, Debug)]
pub struct Answer {
    relation: Relation,
    statistics: Statistics,
    reason: String,
}

impl Answer {
    pub(super) fn new(relation: Relation, Report { statistics, reason }: Report) -> Self {
        Self { relation, statistics, reason }
    }

    /// The pairs, in their shared form.
    pub fn relation(&self) -> &Relation {
        &self.relation
    }

    /// The pairs, in their shared form.
    pub fn into_relation(self) -> Relation {
        self.relation
    }

    /// What solved the query and why, in a sentence for people. [`statistics`](Self::statistics)
    /// has its figures for programs.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// Which engines ran, and what they did.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}

/// How many pairs a [`Query`](crate::Query) has, and how it counted them.
#[derive(Clone, Debug)]
pub struct Count {
    pairs: u64,
    report: Report,
}

impl Count {
    pub(super) fn new(pairs: u64, report: Report) -> Self {
        Self { pairs, report }
    }

    /// The number of pairs.
    pub fn pairs(&self) -> u64 {
        self.pairs
    }

    /// As [`Answer::reason`].
    pub fn reason(&self) -> &str {
        &self.report.reason
    }

    /// As [`Answer::statistics`].
    pub fn statistics(&self) -> &Statistics {
        &self.report.statistics
    }
}
