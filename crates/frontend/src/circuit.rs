//! The pairs of a query, by the rules or the gates of a shallow circuit.

use anyhow::Result;
use cflreach::cfl::{Grammar, Graph};
use cflreach::circuit::{Circuit, Design, saturate};
use cflreach::formats::advice::{Advice, Keyword};
use cflreach::{Budget, Exhausted, Limit};

use crate::{Listener, timed};

pub fn by_rules(
    graph: &Graph,
    grammar: &Grammar,
    budget: &Budget,
    listener: &dyn Listener,
) -> Result<Vec<(u32, u32)>> {
    let solved = timed(listener, "solve", || saturate(graph, grammar, budget));
    let solved = solved.map_err(|error| refusal(error, "matrices"))?;
    listener.stat("triples", &solved.triple_count());
    listener.stat("predicted bytes", &solved.predicted_bytes());
    listener.stat("rounds", &solved.rounds());
    Ok(solved.pairs().to_vec())
}

pub fn gates(
    graph: &Graph,
    grammar: &Grammar,
    budget: Budget,
    listener: &dyn Listener,
) -> Result<Circuit> {
    let design = Design::fitting(graph, grammar).with_budget(budget);
    timed(listener, "build", || design.build()).map_err(|error| refusal(error, "gates"))
}

fn refusal(error: Exhausted, what: &str) -> anyhow::Error {
    if error.limit() != Limit::Memory {
        return error.into();
    }
    let cause = Advice::from(format!("the circuit's {what} would be too large for this graph"));
    let remedy = " (`cflreach query` finds the same pairs, and {} sets the limit)";
    anyhow::Error::new(error).context(cause.then(Advice::new(remedy, [Keyword::MaxMemory.alone()])))
}
