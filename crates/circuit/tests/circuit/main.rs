//! The crate through its public interface: one module for each topic.

mod aiger_files;
mod bounds;
mod classes;
mod engines;
mod random;
mod respelling;
