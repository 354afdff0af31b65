//! The command, run as a user would: one module for each topic.

mod run;
mod solve;
