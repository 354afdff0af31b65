//! Conversions to and from `ndarray`.

use ndarray::{Array2, ArrayBase, Data, Ix2};

use crate::BitMatrix;

/// Packs an array or a view, whatever its strides.
impl<S: Data<Elem = bool>> From<&ArrayBase<S, Ix2>> for BitMatrix {
    fn from(array: &ArrayBase<S, Ix2>) -> Self {
        Self::from_fn(array.nrows(), array.ncols(), |row, column| array[(row, column)])
    }
}

/// Unpacks into an array in row-major order.
impl From<&BitMatrix> for Array2<bool> {
    fn from(matrix: &BitMatrix) -> Self {
        Self::from_shape_fn(matrix.shape(), |(row, column)| matrix.contains(row, column))
    }
}
