//! Transposition by square blocks of 64 words.

use crate::BitMatrix;

impl BitMatrix {
    /// The matrix with rows and columns exchanged, in O(rows · columns / 64) word operations.
    #[must_use]
    pub fn transpose(&self) -> Self {
        let mut transposed = Self::new(self.column_count(), self.row_count());
        for word in 0..self.stride() {
            for (band, first_row) in (0..self.row_count()).step_by(64).enumerate() {
                let mut block = [0; 64];
                for (slot, row) in block.iter_mut().zip(first_row..self.row_count()) {
                    *slot = self.row_words(row)[word];
                }
                if block == [0; 64] {
                    continue;
                }
                transpose_block(&mut block);
                for (bits, column) in block.into_iter().zip(word * 64..self.column_count()) {
                    transposed.row_words_mut(column)[band] = bits;
                }
            }
        }
        transposed
    }
}

/// Exchanges the two off-diagonal quarters of every square of side 64, 32, and so on down to 2.
fn transpose_block(block: &mut [u64; 64]) {
    for half in [32, 16, 8, 4, 2, 1] {
        let left_columns = u64::MAX / ((1 << half) + 1);
        for square in block.chunks_exact_mut(2 * half) {
            let (upper, lower) = square.split_at_mut(half);
            for (above, below) in upper.iter_mut().zip(lower) {
                let differing = (*above >> half ^ *below) & left_columns;
                *above ^= differing << half;
                *below ^= differing;
            }
        }
    }
}
