//! Which variables a body gives their values.

use cflreach_support::IdVec;
use rustc_hash::FxHashSet;

use crate::rules::{Literal, Role, Var, Variable};

/// Adds to `bound` each variable that `body` gives its values, and its constants.
pub(super) fn bind(body: &[Literal], variables: &IdVec<Var, Variable>, bound: &mut FxHashSet<Var>) {
    let is_constant = |&it: &Var| matches!(variables[it].role, Role::Constant(_));
    bound.extend(body.iter().flat_map(Literal::variables).filter(is_constant));
    let mut waiting = Vec::from_iter(body);
    loop {
        let before = waiting.len();
        waiting.retain(|literal| {
            let can_bind = literal.can_bind(|it| bound.contains(&it));
            bound.extend(literal.variables().filter(|_| can_bind));
            !can_bind
        });
        if waiting.len() == before {
            return;
        }
    }
}

/// A variable of `body` or of `needed` that gets no values, where those of `given` have some. One with a
/// name is preferred, since the others follow from it.
pub(super) fn find_unbound(
    body: &[Literal],
    variables: &IdVec<Var, Variable>,
    given: &[Var],
    needed: &[Var],
) -> Option<Var> {
    let mut bound = FxHashSet::from_iter(given.iter().copied());
    bind(body, variables, &mut bound);
    let mut wanted = needed.to_vec();
    for literal in body {
        let may_be_any = |it: Var| {
            literal.atom().is_some() && matches!(variables[it].role, Role::Wildcard | Role::Counted)
        };
        wanted.extend(literal.variables().filter(|&it| !may_be_any(it)));
    }
    wanted.retain(|it| !bound.contains(it) && !matches!(variables[*it].role, Role::Constant(_)));
    let inside = |literal: &Literal| match literal {
        Literal::Aggregate(it) => {
            find_unbound(&it.body, variables, &it.inputs, it.target.as_slice())
        }
        _ => None,
    };
    let unbound = wanted.into_iter().min_by_key(|&it| variables[it].name.is_empty());
    unbound.or_else(|| body.iter().find_map(inside))
}
