//! The three ways to find summaries, and the choice among them.

mod bounded;
mod general;
mod hierarchical;

use cflreach_fastset::Budget;
use cflreach_tc::{Groups, UnionCache};

use crate::{Algorithm, CallBox, Choice, Class, Error, Rsm};

/// For each entry, the exits that it reaches in the same context, ascending.
type ExitLists = Groups<u32>;

pub(crate) fn run(
    algorithm: Algorithm,
    rsm: &Rsm,
    cache: UnionCache,
    budget: &Budget,
) -> Result<(ExitLists, Choice), Error> {
    let exits = match algorithm {
        Algorithm::Auto => return choose(rsm, cache, budget),
        Algorithm::General => general::summaries(rsm, budget)?,
        Algorithm::BoundedStack => bounded::summaries(rsm, cache, budget)?,
        Algorithm::Hierarchical => {
            hierarchical::summaries(rsm, &hierarchical::callees_first(rsm)?, budget)?
        }
    };
    Ok((exits, Choice { algorithm, reason: "it was asked for".into() }))
}

/// The bounded-stack search is its own test of the class, and gives up at the first cycle.
fn choose(rsm: &Rsm, cache: UnionCache, budget: &Budget) -> Result<(ExitLists, Choice), Error> {
    let chosen =
        |exits, algorithm, reason: &str| (exits, Choice { algorithm, reason: reason.into() });
    let order = hierarchical::callees_first(rsm);
    if let Ok(order) = &order
        && hierarchical::is_worthwhile(rsm, budget)
    {
        let reason = "no component is recursive, and they are dense, with many exits";
        let exits = hierarchical::summaries(rsm, order, budget)?;
        return Ok(chosen(exits, Algorithm::Hierarchical, reason));
    }
    let reason = match order {
        Ok(_) => "no component is recursive, but a search costs less than matrices here",
        Err(_) => "a component is recursive, but no call can reach itself",
    };
    match bounded::summaries(rsm, cache, budget) {
        Ok(exits) => Ok(chosen(exits, Algorithm::BoundedStack, reason)),
        Err(refusal) if refusal.cycle().is_some() => {
            Ok(chosen(general::summaries(rsm, budget)?, Algorithm::General, &refusal.to_string()))
        }
        Err(error) => Err(error),
    }
}

pub(crate) fn classify(rsm: &Rsm, budget: &Budget) -> Result<Class, Error> {
    if hierarchical::callees_first(rsm).is_ok() {
        return Ok(Class::Hierarchical);
    }
    match bounded::summaries(rsm, UnionCache::Auto, budget) {
        Ok(_) => Ok(Class::BoundedStack),
        Err(refusal) if refusal.cycle().is_some() => Ok(Class::General),
        Err(error) => Err(error),
    }
}

/// The error for a machine that `cycle` keeps out of `class`.
fn outside(class: Class, rsm: &Rsm, cycle: Vec<CallBox>) -> Error {
    const MOST_SHOWN: usize = 8;
    let describe = |&call_box: &CallBox| {
        let [caller, callee] =
            [rsm.caller(call_box), rsm.callee(call_box)].map(|c| rsm.component_name(c));
        format!("`{caller}` calls `{callee}` at `{}`", rsm.box_name(call_box))
    };
    let mut calls: Vec<String> = cycle.iter().take(MOST_SHOWN).map(describe).collect();
    if cycle.len() > MOST_SHOWN {
        calls.push(format!("and {} more calls close the cycle", cycle.len() - MOST_SHOWN));
    }
    Error::outside_class(format!("the machine is not {class}: {}", calls.join(", ")), cycle)
}
