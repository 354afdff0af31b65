//! Reachability.

use super::cycles_add_nothing;
use crate::operations;

/// Whether a path exists: (or, and).
///
/// ```
/// use cflreach_semiring::Boolean;
///
/// assert_eq!(Boolean(true) * Boolean(false) + Boolean(true), Boolean(true));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Boolean(pub bool);

operations! {
    impl[] Boolean;
    zero = Self(false);
    one = Self(true);
    plus(a, b) = Self(a.0 | b.0);
    times(a, b) = Self(a.0 & b.0);

    const COMMUTATIVE: bool = true;

    #[inline]
    fn rank(&self) -> Option<u64> {
        Some(u64::from(!self.0))
    }
}

cycles_add_nothing!(impl[] Boolean);
