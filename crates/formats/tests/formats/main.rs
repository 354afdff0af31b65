//! The readers, through the public API: one module for each family of formats.

mod bytes;
mod datalog;
mod dot;
mod folders;
#[cfg(feature = "rdf")]
mod rdf;
mod show;
mod tables;
