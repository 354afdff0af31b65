//! The engines, behind one trait. Each is a folder here, and only the [plan](crate::plan) names one.

mod classes;
mod closure;
mod naive;
mod report;
mod search;
mod selection;
mod strategy;
mod tiles;
mod union_find;
mod worklist;

pub(crate) use self::classes::Classes;
pub(crate) use self::closure::{Closure, reached_by};
pub(crate) use self::naive::Naive;
pub use self::report::Statistics;
pub(crate) use self::search::Search;
pub(crate) use self::strategy::{Patience, Stop, Strategy, Task};
pub(crate) use self::tiles::Tiles;
pub(crate) use self::union_find::UnionFind;
pub(crate) use self::worklist::Worklist;
