//! Transitive closure by products of blocks.

use std::ops::Range;

use crate::error::{Cause, Error};
use crate::{BitMatrix, Multiplier};

/// The result, its quarters at every level, and the products between them.
const MATRICES_HELD: usize = 3;

impl Multiplier {
    /// The reflexive and transitive closure: entry (u, v) says whether zero or more steps lead
    /// from u to v. Multiply it by `matrix` for one or more steps.
    ///
    /// This is the recursive block method of Fischer and Meyer, and of Munro (both 1971). It
    /// costs about as much as one product of matrices of this size, and three times the space.
    ///
    /// ```
    /// use cflreach_bmm::{BitMatrix, Multiplier};
    ///
    /// let path = BitMatrix::from_fn(100, 100, |u, v| v == u + 1);
    /// assert_eq!(Multiplier::new().closure(&path)?.count_ones(), 5050);
    /// # Ok::<(), cflreach_bmm::Error>(())
    /// ```
    ///
    /// # Errors
    /// The matrix is not square, or the budget ran out.
    pub fn closure(&self, matrix: &BitMatrix) -> Result<BitMatrix, Error> {
        let (rows, columns) = matrix.shape();
        if rows != columns {
            return Err(Error(Cause::NotSquare((rows, columns))));
        }
        self.budget.check(BitMatrix::bytes_for(rows, columns).saturating_mul(MATRICES_HELD))?;
        self.close(matrix.clone())
    }

    /// Recurses to a depth of log₂(size / 64).
    fn close(&self, mut matrix: BitMatrix) -> Result<BitMatrix, Error> {
        let size = matrix.row_count();
        if size <= 64 {
            warshall(&mut matrix.words);
            return Ok(matrix);
        }
        let middle = matrix.stride() / 2 * 64;
        let (low, high) = (0..middle, middle..size);

        // Paths whose inner vertices are all low.
        let mut low_low = self.close(block(&matrix, &low, &low))?;
        let going_up = self.multiply(&low_low, &block(&matrix, &low, &high))?;
        let step_down = block(&matrix, &high, &low);
        let going_down = self.multiply(&step_down, &low_low)?;
        let mut high_high = block(&matrix, &high, &high);
        self.multiply_accumulate(&mut high_high, &step_down, &going_up)?;

        // All paths.
        let high_high = self.close(high_high)?;
        let low_high = self.multiply(&going_up, &high_high)?;
        self.multiply_accumulate(&mut low_low, &low_high, &going_down)?;
        paste(&mut matrix, middle, 0, &self.multiply(&high_high, &going_down)?);
        paste(&mut matrix, 0, 0, &low_low);
        paste(&mut matrix, 0, middle, &low_high);
        paste(&mut matrix, middle, middle, &high_high);
        Ok(matrix)
    }
}

/// Closes a matrix whose rows are single words.
fn warshall(rows: &mut [u64]) {
    for via in 0..rows.len() {
        rows[via] |= 1 << via;
        let onward = rows[via];
        for row in rows.iter_mut() {
            *row |= onward & (*row >> via & 1).wrapping_neg();
        }
    }
}

/// A copy of a block. `columns` starts at a word, and ends at a word or with the matrix.
fn block(matrix: &BitMatrix, rows: &Range<usize>, columns: &Range<usize>) -> BitMatrix {
    let mut block = BitMatrix::new(rows.len(), columns.len());
    let words = columns.start / 64..columns.end.div_ceil(64);
    for (index, row) in rows.clone().enumerate() {
        block.row_words_mut(index).copy_from_slice(&matrix.row_words(row)[words.clone()]);
    }
    block
}

fn paste(matrix: &mut BitMatrix, first_row: usize, first_column: usize, block: &BitMatrix) {
    for row in 0..block.row_count() {
        matrix.row_words_mut(first_row + row)[first_column / 64..][..block.stride()]
            .copy_from_slice(block.row_words(row));
    }
}
