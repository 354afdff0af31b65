//! Choosing the row column of each relation, so that the rules can carry it.

use cflreach_support::IdVec;

use crate::checked::Checked;
use crate::operations::Comparison;
use crate::rules::{Literal, RelationId, Role, Rule, Var};
use crate::types::Type;

pub(crate) type RowColumns = IdVec<RelationId, Option<usize>>;

/// What it is worth that a rule carries the row of its one recursive atom, of one of several, or of
/// any other derived atom. The first saves the most, since the rule then becomes edges.
const WORTH: [i32; 3] = [100, 60, 2];
/// What it costs that the rows of an atom must be taken apart, if it is recursive and if not.
const COST: [i32; 2] = [20, 3];

/// Whether `variable` can travel as a row: it is once in the head, and in the body only in atoms, once in
/// each, or on one side of `!=`.
pub(super) fn can_carry(rule: &Rule, variable: Var) -> bool {
    let count =
        |variables: &mut dyn Iterator<Item = Var>| variables.filter(|&it| it == variable).count();
    let allows = |literal: &Literal| match (literal, count(&mut literal.variables())) {
        (_, 0) | (Literal::Atom(_), 1) => true,
        (Literal::Compare(Comparison::Unequal, sides), 1) => sides.iter().all(|&it| {
            rule.variables[it].role != Role::Bits && rule.variables[it].of != Type::Float
        }),
        _ => false,
    };
    !rule.is_constant(variable)
        && count(&mut rule.head.arguments.iter().copied()) == 1
        && rule.body.iter().all(allows)
}

/// Improves one relation at a time, from each of two starts.
pub(crate) fn choose_row_columns(program: &Checked) -> RowColumns {
    let mut touching = IdVec::<RelationId, Vec<&Rule>>::filled(program.relations.len(), Vec::new());
    for rule in program.rules.values() {
        for atom in rule.body.iter().filter_map(Literal::atom).chain([&rule.head]) {
            if !touching[atom.relation].last().is_some_and(|&last| std::ptr::eq(last, rule)) {
                touching[atom.relation].push(rule);
            }
        }
    }
    let candidates: IdVec<RelationId, _> =
        program.relations.ids().map(|id| candidates(program, id)).collect();
    let climb = |start: fn(&[usize]) -> Option<&usize>| {
        let mut columns: RowColumns =
            candidates.values().iter().map(|it| start(it).copied()).collect();
        let mut has_improved = true;
        while std::mem::take(&mut has_improved) {
            for (relation, candidates) in candidates.iter() {
                let sum = |columns: &RowColumns| {
                    touching[relation].iter().map(|rule| worth(program, rule, columns)).sum::<i32>()
                };
                for &column in candidates {
                    let (before, old) = (sum(&columns), columns[relation].replace(column));
                    if sum(&columns) > before {
                        has_improved = true
                    } else {
                        columns[relation] = old
                    }
                }
            }
        }
        (
            program.rules.values().iter().map(|rule| worth(program, rule, &columns)).sum::<i32>(),
            columns,
        )
    };
    let (last, first) = (climb(<[_]>::last), climb(<[_]>::first));
    if first.0 > last.0 { first.1 } else { last.1 }
}

/// The columns that some rule could carry, and in a recursion some recursive rule. A row that grows by
/// one member in each round is copied each time, so a relation without such a column has no rows. Nor has
/// a recursive set, which would be a single row.
fn candidates(program: &Checked, relation: RelationId) -> Vec<usize> {
    let (own, arity) = (&program.relations[relation], program.arity(relation));
    let is_recursive = program.strata[own.stratum].is_recursive;
    let recurs = |rule: &Rule| {
        rule.all_atoms().iter().any(|it| program.are_in_one_stratum(it.relation, relation))
    };
    let rules = Vec::from_iter(
        own.rules.iter().map(|&id| &program.rules[id]).filter(|rule| !is_recursive || recurs(rule)),
    );
    let is_carried =
        |column: &usize| rules.iter().any(|rule| can_carry(rule, rule.head.arguments[*column]));
    (0..arity).filter(|_| !is_recursive || arity > 1).filter(is_carried).collect()
}

fn worth(program: &Checked, rule: &Rule, columns: &RowColumns) -> i32 {
    let head = &rule.head;
    let Some(carried) =
        columns[head.relation].map(|at| head.arguments[at]).filter(|&it| can_carry(rule, it))
    else {
        return 0;
    };
    let atoms = || rule.body.iter().filter_map(Literal::atom);
    let is_recursive = |relation| program.are_in_one_stratum(relation, head.relation);
    let is_linear = atoms().filter(|atom| is_recursive(atom.relation)).count() == 1;
    let of_atom = atoms().filter(|atom| atom.arguments.contains(&carried)).filter_map(|atom| {
        let fits = atom.arguments[columns[atom.relation]?] == carried;
        Some(match (fits, is_recursive(atom.relation)) {
            (true, true) => WORTH[usize::from(!is_linear)],
            (true, false) => WORTH[2],
            (false, recurs) => -COST[usize::from(!recurs)],
        })
    });
    1 + of_atom.sum::<i32>()
}
