//! Ways to compute a star from the other operations (Tarjan 1975, section 7).

use alloc::vec::Vec;
use core::fmt;

use crate::{Bounded, DivisionRing, Singular, StarSemiring};

/// `(1 + x)ᵏ` for the `k` of axiom AB, in at most `⌈log₂ k⌉` products.
///
/// ```
/// use cflreach_semiring::{One, Widest, star_by_squaring};
///
/// assert_eq!(star_by_squaring(&Widest::new(3.0)), Widest::one());
/// ```
///
/// A negative cycle never settles, so shortest paths are not [`Bounded`]:
///
/// ```compile_fail,E0277
/// use cflreach_semiring::{Shortest, star_by_squaring};
///
/// star_by_squaring(&Shortest::new(-1.0));
/// ```
pub fn star_by_squaring<A: Bounded>(x: &A) -> A {
    let mut power = A::one().plus(x);
    for _ in 0..u64::from(A::BOUND).next_power_of_two().ilog2() {
        let square = power.times(&power);
        if square == power {
            break;
        }
        power = square;
    }
    power
}

/// `1 / (1 − x)`.
///
/// ```
/// assert_eq!(cflreach_semiring::star_by_inverse(&3.0), Ok(-0.5));
/// ```
///
/// # Errors
/// `x` is 1.
pub fn star_by_inverse<A: DivisionRing>(x: &A) -> Result<A, Singular> {
    A::one().plus(&x.negated()).inverse().ok_or(Singular)
}

/// The error of [`star_of_matrix`]: the first pivot that has no star.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SingularPivot {
    row: usize,
}

impl SingularPivot {
    /// The row, and column, of the pivot.
    pub fn row(&self) -> usize {
        self.row
    }
}

impl fmt::Display for SingularPivot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "singular pivot in row {}", self.row)
    }
}

impl core::error::Error for SingularPivot {}

/// Replaces a `side` × `side` matrix, stored row by row, with its star, by Gauss-Jordan
/// elimination in O(`side`³) operations.
///
/// ```
/// let mut matrix = [0.0, 0.5, 1.0, 0.0];
/// cflreach_semiring::star_of_matrix(&mut matrix, 2).unwrap();
/// assert_eq!(matrix, [2.0, 1.0, 2.0, 2.0]);
/// ```
///
/// # Errors
/// A pivot is singular. The matrix is then left half eliminated.
///
/// # Panics
/// The length of `entries` is not `side * side`.
pub fn star_of_matrix<A: StarSemiring>(
    entries: &mut [A],
    side: usize,
) -> Result<(), SingularPivot> {
    assert_eq!(Some(entries.len()), side.checked_mul(side), "the matrix must be square");
    let mut pivot_row = Vec::with_capacity(side);
    for pivot in 0..side {
        let row = &mut entries[pivot * side..][..side];
        let star = core::mem::replace(&mut row[pivot], A::one())
            .star()
            .map_err(|_| SingularPivot { row: pivot })?;
        pivot_row.clear();
        pivot_row.extend(row.iter().map(|entry| star.times(entry)));
        for (index, row) in entries.chunks_exact_mut(side).enumerate() {
            if index == pivot {
                row.clone_from_slice(&pivot_row);
            } else if !row[pivot].is_zero() {
                let into_pivot = core::mem::replace(&mut row[pivot], A::zero());
                for (entry, onward) in row.iter_mut().zip(&pivot_row) {
                    *entry = entry.plus(&into_pivot.times(onward));
                }
            }
        }
    }
    Ok(())
}
