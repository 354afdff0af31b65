//! Every method against naive oracles, on seeded random graphs.

mod dataflow;
mod dominators;
mod enumeration;
mod limits;
mod numbers;
mod sample;
