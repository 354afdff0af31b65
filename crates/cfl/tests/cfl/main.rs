//! The crate through its public interface: one module for each topic.

mod budgets;
mod engines;
mod identities;
mod intersections;
mod notation;
mod paths;
mod planned;
mod regressions;
mod slices;
mod tiles;
mod updates;
mod ways;
#[cfg(feature = "weights")]
mod weights;
mod witnesses;
mod words;
