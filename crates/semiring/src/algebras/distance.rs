//! Lengths that are whole numbers.

use core::fmt;

use super::cycles_add_nothing;
use crate::operations;

/// The least total of whole lengths from 0 up: (min, +). With every edge 1, it counts hops.
///
/// It is exact where [`Shortest`](crate::Shortest) would round, and small lengths are searched level by level.
///
/// ```
/// use cflreach_semiring::Distance;
///
/// assert_eq!((Distance::new(2) * Distance::new(3) + Distance::new(6)).get(), Some(5));
/// assert!((Distance::new(1 << 63) * Distance::new(1 << 63)).is_too_large());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Distance(u64);

const NO_PATH: u64 = u64::MAX;
const TOO_LARGE: u64 = NO_PATH - 1;

impl Distance {
    /// The element for `length`.
    #[inline]
    pub fn new(length: u64) -> Self {
        Self(length.min(TOO_LARGE))
    }

    /// The length, unless there is no path or it is too large.
    #[inline]
    pub fn get(self) -> Option<u64> {
        (self.0 < TOO_LARGE).then_some(self.0)
    }

    /// Whether there is a path, whose length is 2⁶⁴ − 2 or more.
    #[inline]
    pub fn is_too_large(self) -> bool {
        self.0 == TOO_LARGE
    }
}

operations! {
    impl[] Distance;
    zero = Self(NO_PATH);
    one = Self(0);
    plus(a, b) = Self(a.0.min(b.0));
    times(a, b) = Self(a.0.saturating_add(b.0).min(TOO_LARGE.max(a.0).max(b.0)));

    const COMMUTATIVE: bool = true;

    #[inline]
    fn rank(&self) -> Option<u64> {
        Some(self.0)
    }
}

cycles_add_nothing!(impl[] Distance);

impl fmt::Display for Distance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            NO_PATH => f.pad("inf"),
            TOO_LARGE => f.pad("overflow"),
            length => length.fmt(f),
        }
    }
}
