//! The evaluator on rows.
//!
//! A *table* maps a *key*, which is all columns of a relation but one, to the *row* of the values in
//! that one column. A key with its row is a *cell*. A rule joins over keys, and the variable in its head's
//! row column is *carried*: it is never bound, but travels as whole rows.
//!
//! `r(p, v) :- next(p, q), r(q, v), !def(p, v).` thus becomes `r[p] |= r[q] - def[p]`, once for each
//! `next(p, q)`. Such a rule only passes a row on, so it is turned into edges between cells (`flow`).
//! Other recursive rules run in semi-naive rounds (`stratum`), each by a plan (`planner`) of nested
//! loops (`join`) over tables in the shapes that it asks for (`database`).

mod arithmetic;
mod database;
mod flow;
mod join;
mod keys;
mod layout;
mod order;
mod plan;
mod planner;
mod runner;
mod stratum;
mod table;

pub(crate) use database::Database;
pub(crate) use layout::{RowColumns, choose_row_columns};
pub(crate) use runner::{Effort, Runner};
pub(crate) use stratum::{Manner, solve_stratum};
pub(crate) use table::Table;
