//! The error of a star that does not exist.

use core::fmt;

/// The error of a star that does not exist: in a field, a pivot `1 − a` of zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Singular;

impl Singular {
    /// The error.
    pub const fn new() -> Self {
        Self
    }
}

impl fmt::Display for Singular {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("singular pivot: the star does not exist")
    }
}

impl core::error::Error for Singular {}
