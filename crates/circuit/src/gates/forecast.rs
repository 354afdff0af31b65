//! The size of a circuit, before it is built.

/// What a [`Design`](crate::Design) will take, by formula. Sizes that overflow are `u64::MAX`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Forecast {
    /// How many times the inference rules are laid out.
    pub rounds: u64,
    /// At most so many gates.
    pub gates: u64,
    /// At most so many gates on a way from an input to an output.
    pub depth: u64,
    /// About the most memory that building takes.
    pub bytes: u64,
}
