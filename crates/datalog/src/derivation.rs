//! Why a tuple holds.

use std::fmt;

use cflreach_support::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::Runner;
use crate::error::Error;
use crate::rules::{Atom, Literal, RelationId, Role, RuleId, Var};
use crate::types::Type;

/// Deeper steps are not indented further when they are displayed.
const DEEPEST_INDENT: usize = 40;

/// A proof of one tuple, down to the facts. A tuple that it needs several times has one step.
///
/// ```
/// use cflreach_datalog::{Evaluation, Facts, Program};
///
/// let text = ".decl e, r(x: number, y: number) e(1, 2). e(2, 3).\nr(x, z) :- e(x, y), e(y, z), !e(z, _).";
/// let program = Program::parse("p.dl", text)?;
/// let why = Evaluation::new(&Facts::new(&program)).derive(program.relation("r").unwrap(), &["1", "3"])?;
/// assert_eq!(why.unwrap().to_string(), "r(1, 3)\tp.dl:2\n  e(1, 2)\tfact\n  e(2, 3)\tfact\n  !e(3, _)\tabsent\n");
/// # Ok::<(), cflreach_datalog::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Derivation {
    steps: Vec<DerivationStep>,
}

/// One tuple of a [`Derivation`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DerivationStep {
    /// The name of its relation.
    pub relation: String,
    /// The text of its values. In an absent tuple, `_` stands for any.
    pub fields: Vec<String>,
    /// Whether a negation needs it not to hold.
    pub is_absent: bool,
    /// The file and the line of the rule that derives it. A fact has none.
    pub rule: Option<(String, usize)>,
    /// The position among the steps of each atom of that rule. Those inside aggregates have none.
    pub premises: Vec<usize>,
    /// Which fields are symbols.
    is_symbol: Vec<bool>,
}

impl Derivation {
    /// The steps, of which the first is the tuple that was asked for.
    pub fn steps(&self) -> &[DerivationStep] {
        &self.steps
    }
}

impl fmt::Display for DerivationStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let field = |(text, is_symbol): (&String, &bool)| {
            if *is_symbol { format!("{text:?}") } else { text.clone() }
        };
        let fields = Vec::from_iter(self.fields.iter().zip(&self.is_symbol).map(field)).join(", ");
        write!(f, "{}{}({fields})", if self.is_absent { "!" } else { "" }, self.relation)
    }
}

/// A line for each step, with its premises indented below it.
impl fmt::Display for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut waiting, mut shown) = (vec![(0, 0)], FxHashSet::default());
        while let Some((at, depth)) = waiting.pop() {
            let step: &DerivationStep = &self.steps[at];
            write!(f, "{:1$}{step}\t", "", 2 * DEEPEST_INDENT.min(depth))?;
            match &step.rule {
                None => writeln!(f, "{}", if step.is_absent { "absent" } else { "fact" })?,
                Some(_) if !shown.insert(at) => writeln!(f, "as above")?,
                Some((file, line)) => {
                    writeln!(f, "{file}:{line}")?;
                    waiting.extend(step.premises.iter().rev().map(|&premise| (premise, depth + 1)));
                }
            }
        }
        Ok(())
    }
}

/// Follows `tuple` back through tables with histories.
pub(crate) fn trace(
    runner: &mut Runner<'_>,
    relation: RelationId,
    tuple: Vec<u32>,
) -> Result<Option<Derivation>, Error> {
    let mut is_there = time_of(runner, relation, &tuple).is_some();
    if runner.database.main_table(relation).is_none() {
        runner.database.for_each(relation, |fact| is_there |= fact == tuple);
    }
    if !is_there {
        return Ok(None);
    }
    let mut steps = vec![step(runner, relation, tuple.iter().copied().map(Some))];
    let (program, mut known, mut waiting) =
        (runner.program, FxHashMap::default(), vec![(0, relation, tuple)]);
    while let Some((at, relation, tuple)) = waiting.pop() {
        let Some((id, values)) = earlier_match(runner, relation, &tuple)? else { continue };
        let (rule, value) = (&program.rules[id], |it: &Var| values[it.to_u32() as usize]);
        steps[at].rule =
            Some((program.sources.name(rule.head.place).into(), rule.head.place.line as usize));
        for atom in rule
            .body
            .iter()
            .filter_map(Literal::atom)
            .filter(|it| Some(it.relation) != program.vertices)
        {
            let premise = if atom.is_negated {
                let fields = atom
                    .arguments
                    .iter()
                    .map(|it| (rule.variables[*it].role != Role::Wildcard).then(|| value(it)));
                steps.push(DerivationStep {
                    is_absent: true,
                    ..step(runner, atom.relation, fields)
                });
                steps.len() - 1
            } else {
                let tuple = Vec::from_iter(atom.arguments.iter().map(value));
                *known.entry((atom.relation, tuple)).or_insert_with_key(|(_, tuple)| {
                    waiting.push((steps.len(), atom.relation, tuple.clone()));
                    steps.push(step(runner, atom.relation, tuple.iter().copied().map(Some)));
                    steps.len() - 1
                })
            };
            steps[at].premises.push(premise);
        }
    }
    Ok(Some(Derivation { steps }))
}

/// It is 0 for a fact, and `None` in a relation that has only facts.
fn time_of(runner: &Runner<'_>, relation: RelationId, tuple: &[u32]) -> Option<u64> {
    runner.database.main_table(relation)?.time_of(tuple, &runner.database.rows.store)
}

/// A rule and the values of its variables that derive `tuple` from earlier ones, unless it is a fact.
fn earlier_match(
    runner: &mut Runner<'_>,
    relation: RelationId,
    tuple: &[u32],
) -> Result<Option<(RuleId, Vec<u32>)>, Error> {
    let Some(time) = time_of(runner, relation, tuple).filter(|&time| time > 0) else {
        return Ok(None);
    };
    let program = runner.program;
    for &id in &program.relations[relation].rules {
        let matches = runner.matches(id, tuple)?;
        let latest = |values: &Vec<u32>| {
            let tuple = |atom: &Atom| {
                Vec::from_iter(atom.arguments.iter().map(|it| values[it.to_u32() as usize]))
            };
            let atoms = program.rules[id].body.iter().filter_map(Literal::positive_atom);
            atoms.filter_map(|atom| time_of(runner, atom.relation, &tuple(atom))).max().unwrap_or(0)
        };
        if let Some(values) =
            matches.into_iter().min_by_key(latest).filter(|values| latest(values) < time)
        {
            return Ok(Some((id, values)));
        }
    }
    unreachable!("a tuple follows from earlier ones")
}

fn step(
    runner: &Runner<'_>,
    relation: RelationId,
    values: impl Iterator<Item = Option<u32>>,
) -> DerivationStep {
    let field = |(value, of): (Option<u32>, &Type)| match value {
        Some(id) => {
            (runner.values.name(id).into_owned(), matches!(of, Type::Symbol | Type::Unknown))
        }
        None => ("_".to_owned(), false),
    };
    let (fields, is_symbol) =
        values.zip(&runner.program.relations[relation].columns).map(field).unzip();
    let relation = runner.program.name(relation).trim_end_matches('\'').to_owned();
    DerivationStep {
        relation,
        fields,
        is_absent: false,
        rule: None,
        premises: Vec::new(),
        is_symbol,
    }
}
