//! Every method against naive oracles, on seeded random graphs.

mod compression;
mod dataflow;
mod dominators;
mod enumeration;
mod equations;
mod families;
#[cfg(feature = "iterative")]
mod iteration;
mod limits;
mod numbers;
mod sample;
mod stiff;
