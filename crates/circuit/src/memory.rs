//! The limit that predictions of memory are held against.

use cflreach_cfl::{Budget, Exhausted};

/// The bytes that gates or matrices may take if the budget sets no limit: 4 GiB, or what the
/// address space has. Sizes grow as n⁴ or n⁶, so a modest graph could take all there is.
pub const DEFAULT_MEMORY: usize = 4usize.saturating_mul(1 << 30);

pub(crate) fn limited(budget: &Budget) -> Budget {
    budget.clone().with_memory(budget.memory().unwrap_or(DEFAULT_MEMORY))
}

/// The error for `bytes` that the budget allows, but that cannot be had.
pub(crate) fn unavailable(bytes: usize) -> Exhausted {
    Budget::new().with_memory(0).check(bytes.max(1)).expect_err("nothing fits in no memory")
}
