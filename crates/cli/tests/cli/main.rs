//! The command, run as a user would: one module for each topic.

mod cases;
mod circuit;
mod closure;
mod docs;
mod explain;
mod findings;
mod help;
mod input;
mod inspect;
mod limits;
mod machine_as_grammar;
mod output;
mod path;
mod presets;
mod pushdown;
mod query;
mod run;
mod solve;
mod weights;
