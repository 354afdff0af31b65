//! Computing relations, a stratum at a time.

use std::borrow::Cow;
use std::time::Instant;

use cflreach_cfl::Engine;
use cflreach_fastset::internal::Meter;
use cflreach_fastset::{Budget, DenseSet};
use cflreach_support::IdVec;
use rustc_hash::FxHashMap;

use crate::derivation::{Derivation, trace};
use crate::engine::{
    Database, Effort, Manner, RowColumns, Runner, choose_row_columns, solve_stratum,
};
use crate::error::Error;
use crate::facts::{Facts, parse_tuple};
use crate::model::{Held, Model, RuleStatistics};
use crate::paths::{Edges, Ends, Solver};
use crate::rules::{RelationId, RuleId};
use crate::schedule::{Schedule, Way};
use crate::tuples::Tuples;

/// A stratum that suits both is given this many steps on rows for each fact, before the path engines take
/// over. Andersen's analysis of Lua stays within it.
const STEPS_PER_FACT: u64 = if cfg!(test) { 2 } else { 1000 };

/// Computes relations from [`Facts`]. The [crate's page](crate) has an example.
///
/// Only what the relations need is computed, and each other relation is freed after its last use. With
/// the feature `rayon`, joins run on rayon's current pool.
#[derive(Clone, Debug)]
#[must_use]
pub struct Evaluation<'a> {
    facts: &'a Facts,
    engine: Engine,
    budget: Budget,
    ends: Ends,
    may_stream: bool,
}

impl<'a> Evaluation<'a> {
    /// Whole relations, without limits.
    pub fn new(facts: &'a Facts) -> Self {
        Self {
            facts,
            engine: Engine::Auto,
            budget: Budget::new(),
            ends: Ends::default(),
            may_stream: true,
        }
    }

    /// Gives every stratum that is a path problem to this engine, unless it is [`Engine::Auto`].
    pub fn with_engine(mut self, engine: Engine) -> Self {
        self.engine = engine;
        self
    }

    /// Limits memory and time.
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.budget = budget;
        self
    }

    /// Keeps only the tuples whose first value has one of these ids. A path problem is then solved only
    /// from them.
    pub fn with_sources(mut self, values: impl IntoIterator<Item = u32>) -> Self {
        self.ends.sources = Some(self.known(values));
        self
    }

    /// Keeps only the tuples whose last value has one of these ids.
    pub fn with_targets(mut self, values: impl IntoIterator<Item = u32>) -> Self {
        self.ends.targets = Some(self.known(values));
        self
    }

    /// Whether to leave out the tuples of several columns whose first and last value are one.
    pub fn with_distinct(mut self, is_distinct: bool) -> Self {
        self.ends.is_distinct = is_distinct;
        self
    }

    /// Holds every answer in memory. Otherwise a single transitive closure that does not fit is computed
    /// again, a block at a time, whenever it is read.
    pub fn without_streams(mut self) -> Self {
        self.may_stream = false;
        self
    }

    fn known(&self, values: impl IntoIterator<Item = u32>) -> DenseSet {
        values.into_iter().filter(|&value| (value as usize) < self.facts.values.len()).collect()
    }

    /// Computes `relations`. A program that computes numbers or symbols may never end.
    ///
    /// # Errors
    /// The budget runs out, or an operation fails, such as a division by zero.
    pub fn solve(&self, relations: &[RelationId]) -> Result<Model, Error> {
        let paths = (self.engine != Engine::Auto || self.ends.is_narrow()).then_some(true);
        let mut run = self.begin(relations, paths);
        run.compute_all(Manner::Within(u64::MAX))?;
        let Run { mut runner, mut held, statistics, .. } = run;
        for &id in relations {
            held.entry(id)
                .or_insert_with(|| Held::Table(runner.database.take(id, runner.program.arity(id))));
        }
        let (program, values, store) =
            (self.facts.program.clone(), runner.values.into_owned(), runner.database.rows.store);
        Ok(Model {
            program,
            values,
            store,
            relations: held,
            ends: self.ends.clone(),
            budget: self.budget.clone(),
            statistics,
        })
    }

    /// Why the tuple with these `fields` is in `relation`, or `None` if it is not.
    ///
    /// It computes the relation anew, and notes when each tuple comes. That takes more time and memory
    /// than [`solve`](Self::solve), since rows move one step in each round and none is freed.
    ///
    /// # Errors
    /// A field is no value of its column's type, or as for [`solve`](Self::solve).
    pub fn derive(
        &self,
        relation: RelationId,
        fields: &[impl AsRef<str>],
    ) -> Result<Option<Derivation>, Error> {
        let (wanted, program) = ([relation], &self.facts.program);
        let mut run = self.begin(&wanted, Some(false));
        let tuple = parse_tuple(program, relation, fields, run.runner.values.to_mut())?;
        run.compute_all(Manner::WithHistory)?;
        trace(&mut run.runner, relation, tuple)
    }

    fn begin<'r>(&'r self, wanted: &'r [RelationId], paths: Option<bool>) -> Run<'r> {
        let Facts { program, values, tables, constants, .. } = self.facts;
        let (program, mut database) = (&*program.0, Database::new(tables.len()));
        tables.iter().for_each(|(id, table)| database.set_facts(id, Cow::Borrowed(table)));
        if let Some(id) = program.vertices {
            let values = Vec::from_iter(0..self.facts.vertex_count());
            database.set_facts(id, Cow::Owned(Tuples { arity: 1, count: values.len(), values }));
        }
        let (meter, efforts) = (
            Meter::new(&self.budget, "joining"),
            IdVec::filled(program.rules.len(), Effort::default()),
        );
        Run {
            evaluation: self,
            wanted,
            schedule: Schedule::new(program, wanted, |id| tables[id].count > 0, paths),
            columns: choose_row_columns(program),
            runner: Runner {
                program,
                database,
                values: Cow::Borrowed(values),
                constants,
                meter,
                efforts,
                held: 0,
                clock: 0,
            },
            held: FxHashMap::default(),
            statistics: Vec::new(),
        }
    }
}

struct Run<'a> {
    evaluation: &'a Evaluation<'a>,
    wanted: &'a [RelationId],
    schedule: Schedule,
    columns: RowColumns,
    runner: Runner<'a>,
    /// What the path engines have solved of the wanted relations.
    held: FxHashMap<RelationId, Held>,
    statistics: Vec<RuleStatistics>,
}

impl Run<'_> {
    fn compute_all(&mut self, manner: Manner) -> Result<(), Error> {
        let (program, facts) = (self.runner.program, self.evaluation.facts);
        for (at, stratum) in program.strata.iter().enumerate().filter(|it| !it.1.rules.is_empty()) {
            let manner_on_rows = match self.schedule.ways[at] {
                Way::Skipped => continue,
                Way::Rows => Some(manner),
                Way::RowsThenPaths => {
                    Some(Manner::Within(STEPS_PER_FACT * (self.tuples_read(at) + 1)))
                }
                Way::Paths => None,
            };
            match manner_on_rows {
                Some(manner)
                    if solve_stratum(&mut self.runner, stratum, &self.columns, manner)? =>
                {
                    for &rule in &stratum.rules {
                        let Effort { time, tuples } = self.runner.efforts[rule];
                        self.statistics.push(RuleStatistics {
                            time,
                            tuples: Some(tuples),
                            ..self.about(rule)
                        });
                    }
                }
                _ => {
                    stratum.relations.iter().for_each(|&id| {
                        self.runner.database.set_facts(id, Cow::Borrowed(&facts.tables[id]))
                    });
                    self.solve_as_paths(at)?;
                }
            }
            for (id, _) in self
                .schedule
                .last_reader
                .iter()
                .filter(|it| *it.1 == Some(at) && manner != Manner::WithHistory)
            {
                if !self.wanted.contains(&id) || self.held.contains_key(&id) {
                    self.runner.database.forget(id);
                }
            }
        }
        Ok(self.evaluation.budget.check(self.runner.heap_bytes())?)
    }

    fn tuples_read(&self, at: usize) -> u64 {
        let program = self.runner.program;
        let atoms =
            program.strata[at].rules.iter().flat_map(|&rule| program.rules[rule].all_atoms());
        atoms.map(|atom| self.runner.database.tuple_count(atom.relation)).sum()
    }

    fn about(&self, rule: RuleId) -> RuleStatistics {
        let (program, head) = (self.runner.program, &self.runner.program.rules[rule].head);
        let (relation, file) = (
            program.name(head.relation).trim_end_matches('\'').into(),
            program.sources.name(head.place).into(),
        );
        RuleStatistics {
            relation,
            file,
            line: head.place.line as usize,
            time: Default::default(),
            tuples: None,
            is_path: false,
        }
    }

    fn solve_as_paths(&mut self, at: usize) -> Result<(), Error> {
        let (Evaluation { facts, engine, ends, budget, may_stream }, program, began) =
            (self.evaluation, self.runner.program, Instant::now());
        let is_read = |id: &RelationId| self.schedule.last_reader[*id].is_some();
        let needed = Vec::from_iter(
            program.strata[at]
                .relations
                .iter()
                .copied()
                .filter(|id| is_read(id) || self.wanted.contains(id)),
        );
        let (all, is_last) = (Ends::default(), !needed.iter().any(is_read));
        let solver = Solver {
            runner: &self.runner,
            chains: &self.schedule.chains,
            is_nonterminal: &|edges: &Edges| self.schedule.is_nonterminal(program, at, edges),
            facts: &facts.tables,
            vertex_count: facts.vertex_count(),
            engine: *engine,
        };
        let (solved, is_narrowed) = solver.solve(
            &needed,
            if is_last { ends } else { &all },
            *may_stream && is_last && self.wanted.len() == 1,
        )?;
        let tuples = solved.iter().map(|pairs| Some(pairs.relation()?.count())).sum();
        let first = self.about(program.strata[at].rules[0]);
        self.statistics.push(RuleStatistics {
            time: began.elapsed(),
            tuples,
            is_path: true,
            ..first
        });
        for (id, pairs) in needed.into_iter().zip(solved) {
            if let Some(relation) = pairs.relation().filter(|_| is_read(&id)) {
                let bytes =
                    usize::try_from(relation.count().saturating_mul(8)).unwrap_or(usize::MAX);
                budget.check(bytes.saturating_add(self.runner.heap_bytes()))?;
                let mut tuples = Tuples::new(2);
                relation.iter().for_each(|(source, target)| tuples.push(&[source, target]));
                self.runner.database.set_facts(id, Cow::Owned(tuples));
            }
            if self.wanted.contains(&id) {
                self.runner.held += pairs.relation().map_or(0, |it| it.heap_bytes());
                self.held.insert(id, Held::Pairs(pairs, is_narrowed && is_last));
            }
        }
        Ok(())
    }
}
