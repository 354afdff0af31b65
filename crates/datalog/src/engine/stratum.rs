//! Computing one stratum, in semi-naive rounds: each joins only what the one before has gained.

use super::database::{Database, Part, TableId};
use super::flow::{Flow, FlowRule};
use super::layout::{RowColumns, can_carry};
use super::plan::Plan;
use super::planner::{Purpose, plan};
use super::runner::Runner;
use super::table::{History, Shape};
use crate::checked::{Checked, Stratum};
use crate::error::Error;
use crate::rules::{Atom, Literal, RelationId, Rule, RuleId};

/// A rule is planned again when a size that its plan rests on has changed by this factor. Sizes below
/// [`SMALL`] count as that.
const REPLAN_FACTOR: f64 = 3.0;
const SMALL: f64 = if cfg!(test) { 1.0 } else { 32.0 };

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Manner {
    /// As quickly as it can, but it gives up after this many steps.
    Within(u64),
    /// Each tuple is stamped with a time that is later than those of its premises.
    WithHistory,
}

/// A recursive rule, in which one recursive atom reads the gains of the last round.
struct Variant {
    rule: RuleId,
    /// The position of that atom, and its relation.
    gains: usize,
    relation: RelationId,
    /// In the first round all is new, so one variant of a rule finds everything.
    is_first: bool,
    /// With the sizes that it rests on.
    plan: Option<(Plan, Vec<f64>)>,
    /// How many cells its first steps have scanned, beyond the gains.
    wasted: f64,
}

/// Tells whether it has finished.
pub(crate) fn solve_stratum(
    runner: &mut Runner<'_>,
    stratum: &Stratum,
    columns: &RowColumns,
    manner: Manner,
) -> Result<bool, Error> {
    let program = runner.program;
    let open = |&relation: &RelationId| {
        runner.database.open(
            relation,
            Shape::whole(program.arity(relation), columns[relation]),
            |table| {
                table.changes = stratum.is_recursive.then(Vec::new);
                table.history = (manner == Manner::WithHistory).then(History::default);
            },
        )
    };
    let tables = Vec::from_iter(stratum.relations.iter().map(open));
    let (mut flow_rules, mut variants) = (Vec::new(), Vec::new());
    for &id in &stratum.rules {
        let rule = &program.rules[id];
        let position = |relation| stratum.relations.binary_search(&relation).ok();
        let recursive =
            |(at, literal): (usize, &Literal)| Some((at, position(literal.atom()?.relation)?));
        match Vec::from_iter(rule.body.iter().enumerate().filter_map(recursive))[..] {
            [] => {
                let mut plan =
                    plan(program, &mut runner.database, rule, Purpose::Tuples(None), 0.0);
                runner.derive(id, &mut plan)?;
                runner.database.collect_rows(std::iter::empty);
            }
            [(at, source)] if manner != Manner::WithHistory && passes_row_on(rule, at, columns) => {
                flow_rules.push((id, at, source, position(rule.head.relation).unwrap_or(source)));
            }
            ref atoms => variants.extend(atoms.iter().map(|&(gains, source)| Variant {
                rule: id,
                gains,
                relation: stratum.relations[source],
                is_first: gains == atoms[0].0,
                plan: None,
                wasted: 0.0,
            })),
        }
    }
    let flow_rule = |(rule, at, source, head)| FlowRule {
        rule,
        plan: plan(program, &mut runner.database, &program.rules[rule], Purpose::Edges(at), 0.0),
        source,
        head,
    };
    let flow = Flow::new(flow_rules.into_iter().map(flow_rule).collect(), tables.clone());
    let last_step = if let Manner::Within(steps) = manner {
        runner.meter.steps().saturating_add(steps)
    } else {
        u64::MAX
    };
    let held = runner.held;
    let is_finished = !stratum.is_recursive
        || Rounds { stratum, tables, flow, variants }.run(runner, last_step)?;
    runner.held = held;
    runner.database.close(&stratum.relations);
    Ok(is_finished)
}

/// Whether the head's row is that of the atom `at`, at most with masks. Edges are found ahead of the rows,
/// so a rule that computes might fail or go on for ever where no row comes.
fn passes_row_on(rule: &Rule, at: usize, columns: &RowColumns) -> bool {
    let row_variable = |atom: &Atom| columns[atom.relation].map(|column| atom.arguments[column]);
    let carried = row_variable(&rule.head).filter(|&it| can_carry(rule, it));
    carried.is_some()
        && rule.body[at].atom().and_then(row_variable) == carried
        && rule
            .body
            .iter()
            .all(|literal| matches!(literal, Literal::Atom(_) | Literal::Compare(..)))
}

struct Rounds<'a> {
    stratum: &'a Stratum,
    tables: Vec<TableId>,
    flow: Flow,
    variants: Vec<Variant>,
}

impl Rounds<'_> {
    fn run(mut self, runner: &mut Runner<'_>, last_step: u64) -> Result<bool, Error> {
        let (program, held, mut is_first_round) = (runner.program, runner.held, true);
        let is_read = Vec::from_iter(
            self.stratum
                .relations
                .iter()
                .map(|&id| self.variants.iter().any(|it| it.relation == id)),
        );
        loop {
            runner.held = held;
            self.flow.run(runner)?;
            runner.held = held + self.flow.heap_bytes();
            let has_changes = |&id: &TableId| {
                runner.database.table(id).changes.as_ref().is_some_and(|it| !it.is_empty())
            };
            if self.variants.is_empty() || !self.tables.iter().any(has_changes) {
                return Ok(true);
            }
            for ((&relation, &table), &is_read) in
                self.stratum.relations.iter().zip(&self.tables).zip(&is_read)
            {
                if is_read {
                    runner.database.take_gains(relation)
                } else {
                    runner.database.table_mut(table).0.forget_changes()
                }
            }
            let gained_cells = |variant: &Variant, database: &Database<'_>| {
                let cells = database.size(variant.relation, Part::Gains).cells;
                ((variant.is_first || !is_first_round) && cells > 0.0).then_some(cells)
            };
            for variant in &mut self.variants {
                if gained_cells(variant, &runner.database).is_some() {
                    variant.replan(program, &mut runner.database);
                }
            }
            let is_wanted = |id| {
                self.variants
                    .iter()
                    .flat_map(|it| &it.plan)
                    .any(|(plan, _)| plan.tables.contains(&id))
            };
            runner.database.pass_gains_on(
                |relation| self.stratum.relations.binary_search(&relation).is_ok(),
                is_wanted,
            );
            for variant in &mut self.variants {
                if let (Some(cells), Some((plan, _))) =
                    (gained_cells(variant, &runner.database), &mut variant.plan)
                {
                    variant.wasted += (runner.derive(variant.rule, plan)? as f64 - cells).max(0.0);
                    runner.database.collect_rows(|| self.flow.live_rows());
                }
                if runner.meter.steps() > last_step {
                    return Ok(false);
                }
            }
            is_first_round = false;
        }
    }
}

impl Variant {
    fn replan(&mut self, program: &Checked, database: &mut Database<'_>) {
        let rule = &program.rules[self.rule];
        let size = |(at, literal): (usize, &Literal)| {
            Some(
                database
                    .size(
                        literal.atom()?.relation,
                        if at == self.gains { Part::Gains } else { Part::All },
                    )
                    .tuples,
            )
        };
        let sizes = || {
            rule.body
                .iter()
                .enumerate()
                .filter_map(size)
                .chain([self.wasted])
                .map(|size| size.max(SMALL))
        };
        let is_near = |(now, then): (f64, &f64)| now.max(*then) < REPLAN_FACTOR * now.min(*then);
        if !self.plan.as_ref().is_some_and(|(_, then)| sizes().zip(then).all(is_near)) {
            let sizes = sizes().collect();
            self.plan = Some((
                plan(program, database, rule, Purpose::Tuples(Some(self.gains)), self.wasted),
                sizes,
            ));
        }
    }
}
