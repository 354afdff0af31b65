//! Sums over the accepted paths of many pairs, and a best path of one.

use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Context as _, Result, anyhow, bail};
use cflreach::cfl::{EdgeId, Grammar, GraphBuilder, Relation, SumError, Sums};
use cflreach::formats::{EdgeList, LabelledGraph, Names};

use super::Sum;
use super::algebras::{self, Shown, Task};
use crate::path::Path;
use crate::query::Question;
use crate::write::{Kind, ValueReader, Writer};
use crate::{Ends, Listener, timed};

/// The value of each pair that a path joins. A source's values are found as they are read.
pub struct Pairs<'a> {
    sum: Sum,
    sources: Vec<u32>,
    rows: Box<dyn Rows + 'a>,
}

trait Rows: Sync {
    fn reader(&self) -> ValueReader<'_>;

    /// The least pair so far whose value is unbounded.
    fn first_unbounded(&self) -> Option<[&str; 2]>;
}

impl Question<'_> {
    /// The values of the pairs in `file`, which has this question's graph.
    ///
    /// # Errors
    /// The sum has no meaning under a grammar or does not converge, a weight is outside it, or the budget runs out.
    pub fn values<'f>(&self, sum: Sum, file: &'f LabelledGraph) -> Result<Pairs<'f>> {
        sum.expect_grammar()?;
        let task = AllPairs {
            question: self,
            sum,
            names: &file.vertices,
            must_converge: sum == Sum::Visits,
        };
        timed(self.listener, "solve", || algebras::run(sum, file, task))
    }

    /// A best path, with its value.
    ///
    /// # Errors
    /// As for [`values`](Self::values), or paths improve without end.
    pub fn best_path(
        &self,
        ends: [u32; 2],
        sum: Sum,
        file: &LabelledGraph,
    ) -> Result<Option<(Path, f64)>> {
        sum.expect_best_path()?;
        algebras::run(sum, file, BestPath { question: self, ends, sum, names: &file.vertices })
    }
}

impl Pairs<'_> {
    /// Gives `read` the values over all paths of `input`. A divergent sum is ∞ there, as it is from one source.
    ///
    /// # Errors
    /// As for [`Question::values`].
    pub fn of_all_paths<T>(
        input: &EdgeList,
        sum: Sum,
        ends: &Ends,
        listener: &dyn Listener,
        read: impl FnOnce(&Pairs<'_>) -> Result<T>,
    ) -> Result<T> {
        let (mut builder, grammar) = (GraphBuilder::new(), "S -> edge*".parse::<Grammar>()?);
        let label = builder.label("edge", None);
        (input.vertices.len() as u32)
            .checked_sub(1)
            .into_iter()
            .for_each(|last| _ = builder.add_vertex(last));
        let graph = builder.build_with(input.edges.iter().map(|&(from, to)| (from, to, label)));
        let mut file = LabelledGraph::new(input.vertices.clone(), graph);
        file.weights.clone_from(&input.weights);
        let question = &Question::new(&file.graph, &grammar, ends, listener);
        let task = AllPairs { question, sum, names: &file.vertices, must_converge: false };
        read(&timed(listener, "solve", || algebras::run(sum, &file, task))?)
    }

    /// They ascend.
    pub fn sources(&self) -> &[u32] {
        &self.sources
    }

    /// Gives each target of a source, in ascending order, with its value. Each thread needs its own.
    pub fn reader(&self) -> ValueReader<'_> {
        self.rows.reader()
    }

    /// Writes each pair with its value, or if not `has_sources` each target, and tells whether there was any.
    pub fn write(
        &self,
        names: &Names,
        has_sources: bool,
        listener: &dyn Listener,
        writer: &mut Writer<'_>,
    ) -> Result<bool> {
        let kind = if self.sum == Sum::Hops { Kind::Integer } else { Kind::Real };
        let count = writer.values(names, (has_sources, kind), &self.sources, &|| self.reader())?;
        listener.stat("pairs", &count);
        self.warn(listener);
        Ok(count > 0)
    }

    /// Says so if a length that has been read is unbounded.
    pub fn warn(&self, listener: &dyn Listener) {
        if let (Some([from, to]), Some(sign)) =
            (self.rows.first_unbounded(), improving_sign(self.sum))
        {
            listener.warn(&format_args!(
                "lengths are unbounded, first from `{from}` to `{to}`: behind a {sign} cycle or recursion, or by an infinite weight"
            ));
        }
    }
}

fn improving_sign(sum: Sum) -> Option<&'static str> {
    match sum {
        Sum::Shortest => Some("negative"),
        Sum::Longest => Some("positive"),
        _ => None,
    }
}

struct AllPairs<'q, 'f> {
    question: &'q Question<'q>,
    sum: Sum,
    names: &'f Names,
    must_converge: bool,
}

impl<'f> Task for AllPairs<'_, 'f> {
    type Output = Pairs<'f>;

    fn run<A: Shown>(self, weight: &dyn Fn(EdgeId) -> A, scale: f64) -> Result<Pairs<'f>> {
        let Self { question: Question { query, .. }, sum, names, must_converge } = self;
        // A product of small numbers may round to 0.
        let may_vanish = std::cell::Cell::new(matches!(sum, Sum::Reliable | Sum::Visits));
        let noticing = |edge| {
            let weight = weight(edge);
            may_vanish.set(may_vanish.get() || weight.is_zero());
            weight
        };
        let sums = query.sums(noticing).map_err(|error| explain(error, names))?;
        let pairs = may_vanish
            .get()
            .then(|| query.solve())
            .transpose()?
            .map(|answer| answer.into_relation());
        let (sources, first_unbounded) = (sums.sources().to_vec(), AtomicU64::new(u64::MAX));
        let rows = Box::new(Solved { sums, pairs, scale, names, must_converge, first_unbounded });
        Ok(Pairs { sum, sources, rows })
    }
}

struct Solved<'a, A> {
    sums: Sums<A>,
    /// All pairs that a path joins, if the sum of some may be 0.
    pairs: Option<Relation>,
    scale: f64,
    names: &'a Names,
    must_converge: bool,
    /// The source in the high half, and the target in the low one.
    first_unbounded: AtomicU64,
}

impl<A: Shown> Rows for Solved<'_, A> {
    fn reader(&self) -> ValueReader<'_> {
        let (mut rows, mut targets, zero) = (self.sums.rows(), Vec::new(), A::zero());
        Box::new(move |from, take| {
            let row = rows.of(from).map_err(|error| explain(error, self.names))?;
            if let Some(&(to, _)) = row.iter().find(|(_, sum)| sum.is_unbounded()) {
                if self.must_converge {
                    return Err(divergence(from, to, self.names));
                }
                self.first_unbounded
                    .fetch_min(u64::from(from) << 32 | u64::from(to), Ordering::Relaxed);
            }
            let mut give = |to: u32, sum: &A| {
                take(to, sum.number(self.scale).with_context(|| too_long(from, to, self.names))?)
            };
            let Some(pairs) =
                self.pairs.as_ref().filter(|pairs| pairs.successor_count(from) > row.len())
            else {
                return row.iter().try_for_each(|(to, sum)| give(*to, sum));
            };
            targets.clear();
            targets.extend(pairs.successors(from));
            targets.sort_unstable();
            let mut row = row.iter().peekable();
            targets.iter().try_for_each(|&to| {
                give(to, row.next_if(|it| it.0 == to).map_or(&zero, |it| &it.1))
            })
        })
    }

    fn first_unbounded(&self) -> Option<[&str; 2]> {
        let pair =
            Some(self.first_unbounded.load(Ordering::Relaxed)).filter(|&pair| pair != u64::MAX)?;
        Some([(pair >> 32) as u32, pair as u32].map(|vertex| self.names.name(vertex)))
    }
}

struct BestPath<'a> {
    question: &'a Question<'a>,
    ends: [u32; 2],
    sum: Sum,
    names: &'a Names,
}

impl Task for BestPath<'_> {
    type Output = Option<(Path, f64)>;

    fn run<A: Shown>(self, weight: &dyn Fn(EdgeId) -> A, scale: f64) -> Result<Self::Output> {
        let Self { question: Question { query, .. }, ends: [from, to], sum, names } = self;
        let best = match (query.best_witness(from, to, weight), improving_sign(sum)) {
            (Err(error), Some(sign)) if error.unsettled().is_some() => {
                let [from, to] = [from, to].map(|vertex| names.name(vertex));
                bail!(
                    "no path from `{from}` to `{to}` is the best: a {sign} cycle or recursion improves them without end"
                )
            }
            (best, _) => best.map_err(|error| explain(error, names))?,
        };
        // If all paths weigh 0, any is the best.
        let best = match best {
            None => query.witness(from, to)?.map(|witness| (A::zero(), witness)),
            best => best,
        };
        let Some((value, witness)) = best else { return Ok(None) };
        let value = value.number(scale).with_context(|| too_long(from, to, names))?;
        Ok(Some((Path::Derived(witness.into()), value.to_f64())))
    }
}

fn too_long(from: u32, to: u32, names: &Names) -> String {
    format!(
        "the length from `{}` to `{}` does not fit in 64 bits",
        names.name(from),
        names.name(to)
    )
}

fn divergence(from: u32, to: u32, names: &Names) -> anyhow::Error {
    anyhow!(
        "the sum over the paths from `{}` to `{}` does not converge",
        names.name(from),
        names.name(to)
    )
}

fn explain(error: SumError, names: &Names) -> anyhow::Error {
    match (error.exhausted(), error.unsettled()) {
        (Some(exhausted), _) => exhausted.into(),
        (_, Some((from, to))) => divergence(from, to, names),
        _ => error.into(),
    }
}
