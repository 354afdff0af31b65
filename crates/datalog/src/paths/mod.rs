//! Rules that are paths, as grammars for the path engines (Yannakakis, *Graph-theoretic methods in database
//! theory*, 1990).

mod chain;
mod export;
mod grammar;
mod solve;
mod unequal;

pub(crate) use chain::{Chain, Edges, Step, chain_of};
pub(crate) use export::export;
pub(crate) use solve::{Chains, Ends, Solver};
pub(crate) use unequal::can_postpone;
