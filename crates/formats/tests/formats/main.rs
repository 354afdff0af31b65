//! The readers, through the public API: one module for each family of formats.

mod awkward_names;
mod bytes;
#[cfg(feature = "arrow")]
mod containers;
mod cut_short;
mod datalog;
mod dot;
mod folders;
mod graphml;
mod numbered;
mod programs;
#[cfg(feature = "rdf")]
mod property_paths;
#[cfg(feature = "rdf")]
mod rdf;
mod saved;
mod show;
mod tables;
