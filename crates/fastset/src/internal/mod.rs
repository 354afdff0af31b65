//! What the cflreach crates share about budgets and rows. It is no part of the stable API, and may
//! change in any release.

mod combination;
mod group_cache;
mod holding;
mod meter;
mod ranged_row;
mod transpose;
mod unions;

pub use self::combination::Combination;
pub use group_cache::{GroupCache, UnionCache};
pub use holding::Holding;
pub use meter::Meter;
pub use ranged_row::RangedRow;
pub(crate) use ranged_row::ascending;
pub use transpose::transpose_block;
pub use unions::Unions;

/// The error of a computation that has reached its own limit on work.
pub const OUT_OF_WORK: crate::Exhausted = crate::Exhausted::WORK;
