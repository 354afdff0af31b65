//! The relations that an evaluation has computed.

use std::io::Write;
use std::time::Duration;

use cflreach_cfl::Stream;
use cflreach_fastset::internal::Meter;
use cflreach_fastset::{Budget, Relation, RelationBuilder, RowBuilder};
use rustc_hash::FxHashMap;

use crate::directive::Directive;
use crate::engine::Table;
use crate::error::Error;
use crate::files::Writer;
use crate::paths::Ends;
use crate::program::Program;
use crate::rows::RowStore;
use crate::rules::RelationId;
use crate::values::Values;

/// How many bytes of lines are written at a time.
const BLOCK_BYTES: usize = 1 << 16;

#[derive(Debug)]
pub(crate) enum Held {
    Table(Table),
    /// From the path engines, and whether they are only those between the ends.
    Pairs(Stream, bool),
}

/// What a rule has cost. The rules of a stratum that the path engines solve have one entry together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleStatistics {
    /// The relation of its head.
    pub relation: String,
    /// The file that it stands in.
    pub file: String,
    /// The line of its head.
    pub line: usize,
    /// The time that went into it.
    pub time: Duration,
    /// How many tuples it was the first to derive. It is `None` for pairs that are streamed.
    pub tuples: Option<u64>,
    /// Whether the path engines solved it.
    pub is_path: bool,
}

/// The relations that an [`Evaluation`](crate::Evaluation) was asked for. The [crate's page](crate) has an
/// example. Its methods panic on any other relation.
#[derive(Debug)]
pub struct Model {
    pub(crate) program: Program,
    pub(crate) values: Values,
    pub(crate) store: RowStore,
    pub(crate) relations: FxHashMap<RelationId, Held>,
    pub(crate) ends: Ends,
    pub(crate) budget: Budget,
    pub(crate) statistics: Vec<RuleStatistics>,
}

impl Model {
    /// The program.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The values of the facts with their ids, and after them those that the rules have made.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// The time and the tuples of each rule that was run.
    pub fn statistics(&self) -> &[RuleStatistics] {
        &self.statistics
    }

    /// The number of tuples.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn len(&self, relation: RelationId) -> Result<u64, Error> {
        let (is_whole, mut count) = (!self.ends.is_narrow() && !self.ends.is_distinct, 0);
        match &self.relations[&relation] {
            Held::Table(table) if is_whole => Ok(table.tuple_count()),
            Held::Pairs(pairs, is_narrowed) if is_whole || *is_narrowed => Ok(pairs.count()?),
            _ => self.for_each(relation, |_| count += 1).map(|()| count),
        }
    }

    /// Calls `visit` with the ids of each tuple, in an order that does not depend on the threads.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn for_each(
        &self,
        relation: RelationId,
        mut visit: impl FnMut(&[u32]),
    ) -> Result<(), Error> {
        self.try_for_each(relation, |tuple| {
            visit(tuple);
            Ok(())
        })
    }

    /// As [`for_each`](Self::for_each), until `visit` fails.
    ///
    /// # Errors
    /// That of `visit`, or the budget runs out.
    pub fn try_for_each<E: From<Error>>(
        &self,
        relation: RelationId,
        mut visit: impl FnMut(&[u32]) -> Result<(), E>,
    ) -> Result<(), E> {
        let [first, last] = self.end_columns(relation);
        let (mut meter, ends) = (Meter::new(&self.budget, "listing"), &self.ends);
        let is_distinct = ends.is_distinct && first != last;
        let mut visit = |tuple: &[u32]| {
            meter.spend(1, || 0).map_err(Error::from)?;
            let is_wanted = tuple.is_empty()
                || ends.allows(tuple[first], tuple[last])
                    && !(is_distinct && tuple[first] == tuple[last]);
            if is_wanted { visit(tuple) } else { Ok(()) }
        };
        match &self.relations[&relation] {
            Held::Table(table) => table.try_for_each(&self.store, visit),
            Held::Pairs(pairs, _) => pairs.blocks().try_for_each(|block| {
                let (block, mut targets) = (block.map_err(Error::from)?, Vec::new());
                block.sources().try_for_each(|source| {
                    targets.extend(block.successors(source));
                    targets.sort_unstable();
                    targets.drain(..).try_for_each(|target| visit(&[source, target]))
                })
            }),
        }
    }

    /// The columns that the ends apply to: the first and the last that is no index.
    fn end_columns(&self, relation: RelationId) -> [usize; 2] {
        match self.program.index_column(relation) {
            Some(0) => [1, 2],
            Some(2) => [0, 1],
            _ => [0, self.program.arity(relation).saturating_sub(1)],
        }
    }

    /// The text of each field of each tuple.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn tuples(&self, relation: RelationId) -> Result<Vec<Vec<String>>, Error> {
        let mut tuples = Vec::new();
        self.for_each(relation, |tuple| {
            tuples.push(tuple.iter().map(|&id| self.values.name(id).into_owned()).collect())
        })?;
        Ok(tuples)
    }

    /// The header of an output, if it has one.
    pub fn header(&self, output: &Directive) -> Option<String> {
        Writer { program: &self.program.0, values: &self.values, output }.header()
    }

    /// Writes the tuples of an output as Soufflé does, without its header.
    ///
    /// # Errors
    /// Writing fails, or the budget runs out.
    pub fn write<E: From<Error> + From<std::io::Error>>(
        &self,
        output: &Directive,
        out: &mut dyn Write,
    ) -> Result<(), E> {
        let (writer, mut block) =
            (Writer { program: &self.program.0, values: &self.values, output }, Vec::new());
        self.try_for_each::<E>(output.relation, |tuple| {
            writer.line(tuple, &mut block);
            if block.len() >= BLOCK_BYTES {
                out.write_all(&block)?;
                block.clear();
            }
            Ok(())
        })?;
        Ok(out.write_all(&block)?)
    }

    /// A relation as pairs of its first and its last column that is no index. Rows stay shared where they
    /// can.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn pairs(&self, relation: RelationId) -> Result<Relation, Error> {
        let pairs = match &self.relations[&relation] {
            Held::Pairs(pairs, is_narrowed) if *is_narrowed || !self.ends.is_narrow() => {
                pairs.relation().cloned()
            }
            Held::Table(table) if table.rows_by_source().is_some() => Some(self.share_rows(table)?),
            _ => None,
        };
        let pairs = pairs.map_or_else(|| self.list_pairs(relation), Ok)?;
        Ok(if self.ends.is_distinct { pairs.distinct() } else { pairs })
    }

    /// As [`pairs`](Self::pairs), but it takes the relation out, and so need not copy or hold it.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn take_pairs(&mut self, relation: RelationId) -> Result<Stream, Error> {
        let is_ready = matches!(self.relations[&relation], Held::Pairs(_, true));
        let copy = (!is_ready).then(|| self.pairs(relation)).transpose()?;
        Ok(match (self.relations.remove(&relation), copy) {
            (Some(Held::Pairs(stream, _)), None) => stream,
            (_, copy) => copy.unwrap_or_default().into(),
        })
    }

    fn share_rows(&self, table: &Table) -> Result<Relation, Error> {
        let (mut pairs, mut row, mut copies) =
            (RelationBuilder::new(), RowBuilder::new(), FxHashMap::default());
        let (mut meter, ends) = (Meter::new(&self.budget, "listing"), &self.ends);
        for (source, own) in table.rows_by_source().into_iter().flatten() {
            if ends.sources.as_ref().is_none_or(|sources| sources.contains(source)) {
                meter.spend(1, || pairs.heap_bytes())?;
                let copy = *copies.entry(own.0).or_insert_with(|| {
                    self.store.words(own).for_each(|target| {
                        row.extend(ends.allows(source, target).then(|| pairs.column(target)))
                    });
                    row.finish(pairs.store_mut())
                });
                pairs.set_row(source, copy);
            }
        }
        Ok(pairs.build())
    }

    fn list_pairs(&self, relation: RelationId) -> Result<Relation, Error> {
        let ([first, last], mut pairs) = (self.end_columns(relation), Vec::new());
        self.try_for_each::<Error>(relation, |tuple| {
            if pairs.len() == pairs.capacity() {
                self.budget.check(2 * size_of_val(&pairs[..]))?;
            }
            pairs.push((tuple[first], tuple[last]));
            Ok(())
        })?;
        Ok(pairs.into_iter().collect())
    }
}
