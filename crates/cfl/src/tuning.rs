//! The thresholds at which the engines change their ways, in one place, so that tests can move
//! them and reach the rare paths on small graphs.

use cflreach_summarize::nested;

/// No part of the stable API.
#[derive(Clone, Debug)]
pub struct Tuning {
    /// A graph of fewer vertices and edges than this starts with closure, whatever its grammar. It
    /// takes under a millisecond to find out whether that will do.
    pub(crate) large_from: u64,
    /// From this size on, the tables of tiles outgrow the cache, and take longer than a look for few pairs does.
    pub(crate) huge_from: u64,
    /// Closure may store this many summary edges, and as many as the planner allows for each
    /// vertex and edge times `summaries_scale`, before tiles take over.
    pub(crate) free_summaries: u64,
    pub(crate) summaries_scale: u64,
    /// An engine may take the time that the planner allows it, times this.
    pub(crate) search_scale: u64,
    /// Tiles may spend this many nanoseconds for each fact, which is about what the worklist does,
    pub(crate) time_per_fact: u64,
    /// and this many for each equation. That covers some dozen sweeps.
    pub(crate) time_per_equation: u64,
    /// Tiles keep rows that are no longer needed up to this many bytes for each equation. Freeing
    /// them reads all equations, so this keeps it under a tenth of the time.
    pub(crate) garbage_per_equation: usize,
    /// Small components are gathered into parts of at least this many vertices, since each part
    /// has a copy of the machine.
    pub(crate) smallest_part: usize,
    /// Closure never leaves rows for a sweep while they take fewer bytes than this, which it writes in
    /// about a millisecond.
    pub(crate) free_row_bytes: usize,
    /// Whether tiles check each row against its equation, which takes quadratic time.
    pub(crate) checks_invariants: bool,
    pub(crate) closure: nested::Tuning,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            large_from: 1 << 12,
            huge_from: 1 << 20,
            free_summaries: 1 << 14,
            summaries_scale: 1,
            search_scale: 1,
            time_per_fact: 30,
            time_per_equation: 4000,
            garbage_per_equation: 64,
            smallest_part: 1 << 12,
            free_row_bytes: 1 << 20,
            checks_invariants: false,
            closure: nested::Tuning::default(),
        }
    }
}

impl Tuning {
    /// Thresholds so low that small graphs take the rare paths, with the engines' invariants
    /// checked after every step. Each `seed` gives another mix.
    pub fn eager(seed: u8) -> Self {
        let usual = Self::default();
        let lowers = |bit: u8| seed >> bit & 1 == 1;
        Self {
            large_from: if lowers(0) { 0 } else { usual.large_from },
            huge_from: if lowers(3) { 0 } else { usual.huge_from },
            free_summaries: if lowers(1) { u64::from(seed >> 5) } else { usual.free_summaries },
            summaries_scale: 0,
            search_scale: u64::from(!lowers(2)),
            time_per_fact: if lowers(2) { 0 } else { usual.time_per_fact },
            time_per_equation: if lowers(2) { 100 } else { usual.time_per_equation },
            garbage_per_equation: 0,
            smallest_part: if lowers(3) { 2 } else { usual.smallest_part },
            free_row_bytes: 0,
            checks_invariants: true,
            closure: nested::Tuning::eager(lowers(4)),
        }
    }
}
