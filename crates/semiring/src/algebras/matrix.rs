//! Square matrices as an algebra of their own.

use ndarray::{Array2, Zip};

use crate::{Idempotent, Semiring, Singular, Star, StarSemiring, operations, star_of_matrix};

/// An `N` × `N` matrix over any semiring. The product and the star take O(`N`³) operations.
///
/// The entries need A9D, without which the matrix product would not be associative.
///
/// ```
/// use cflreach_semiring::{Matrix, Star};
/// use ndarray::array;
///
/// let chain = Matrix::<f64, 2>::new(array![[0.0, 0.5], [1.0, 0.0]]).unwrap();
/// assert_eq!(chain.star().unwrap().into_array(), array![[2.0, 1.0], [2.0, 2.0]]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Matrix<A, const N: usize>(Array2<A>);

impl<A, const N: usize> Matrix<A, N> {
    /// Wraps `entries`, if its shape is `N` × `N`.
    pub fn new(entries: Array2<A>) -> Option<Self> {
        (entries.dim() == (N, N)).then_some(Self(entries))
    }

    /// The matrix with `entry(row, column)` at each place.
    pub fn from_fn(mut entry: impl FnMut(usize, usize) -> A) -> Self {
        Self(Array2::from_shape_fn((N, N), |(row, column)| entry(row, column)))
    }

    /// The entries.
    pub fn as_array(&self) -> &Array2<A> {
        &self.0
    }

    /// Gives up the entries.
    pub fn into_array(self) -> Array2<A> {
        self.0
    }
}

operations! {
    impl[A: Semiring, const N: usize] Matrix<A, N>;
    zero = Self::from_fn(|_, _| A::zero());
    one = Self::from_fn(|row, column| if row == column { A::one() } else { A::zero() });
    plus(a, b) = Self(Zip::from(&a.0).and(&b.0).map_collect(A::plus));
    times(a, b) = Self::from_fn(|row, column| {
        let terms = Zip::from(a.0.row(row)).and(b.0.column(column));
        terms.fold(A::zero(), |sum, a, b| sum.plus(&a.times(b)))
    });

    const ITERABLE: bool = A::ITERABLE;
}

impl<A: Semiring, const N: usize> Semiring for Matrix<A, N> {}
impl<A: Semiring + Idempotent, const N: usize> Idempotent for Matrix<A, N> {}

impl<A: StarSemiring, const N: usize> Star for Matrix<A, N> {
    fn star(&self) -> Result<Self, Singular> {
        let mut entries: alloc::vec::Vec<A> = self.0.iter().cloned().collect();
        star_of_matrix(&mut entries, N).map_err(|_| Singular)?;
        Ok(Self::from_fn(|row, column| entries[row * N + column].clone()))
    }
}
