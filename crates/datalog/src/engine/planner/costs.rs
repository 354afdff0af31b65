//! What the planner takes steps to cost, where it cannot know.

/// What putting a tuple into a table is taken to cost, in steps of a join.
pub(super) const INSERTION: f64 = 4.0;
/// Rows with at most this many members in the mean may be taken apart at no cost.
pub(super) const THIN: f64 = if cfg!(test) { 1.5 } else { 4.0 };
/// Each member beyond those is charged this many times, until all are paid for. The cost thus has no
/// jump, and rows that are only somewhat longer are not taken apart for less than it takes.
pub(super) const RAMP: f64 = 4.0;
/// The share of a loop over members that is left when equal rows are visited once. It is a guess.
pub(super) const SHARED: f64 = 0.25;
/// The share of matches that a condition is taken to keep, and the length that a range is taken to have.
pub(super) const KEPT: f64 = 0.5;
pub(super) const RANGE: f64 = 16.0;

/// About how many of `cells` agree with given values in `known` of their `width` columns.
pub(super) fn matching(cells: f64, width: usize, known: usize) -> f64 {
    if known == width { cells.min(1.0) } else { cells.powf((width - known) as f64 / width as f64) }
}
