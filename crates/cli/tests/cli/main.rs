//! The command, run as a user would: one module for each topic.

mod circuit;
mod closure;
mod explain;
mod input;
mod limits;
mod machine_as_grammar;
mod manual;
mod path;
mod presets;
mod pushdown;
mod run;
mod solve;
