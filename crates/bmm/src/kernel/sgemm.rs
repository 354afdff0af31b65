//! The route through arithmetic: multiply zeros and ones as floats, and keep what is positive.
//!
//! The operands are expanded a tile at a time. A tile's sums are whole numbers no larger than
//! its side, so `f32` holds them exactly whatever the size of the matrices.

use std::ops::Range;

use cflreach_fastset::Exhausted;

use super::Band;

const TILE: usize = 2048;

pub(super) fn buffer_bytes(band: &Band) -> usize {
    let [m, k, n] =
        [band.rows(), band.right.row_count(), band.right.column_count()].map(|s| s.min(TILE));
    (m * k + k * n + m * n) * size_of::<f32>()
}

pub(super) fn add_product(band: &mut Band) -> Result<(), Exhausted> {
    let (stride, left_stride) = (band.right.stride(), band.left_stride());
    let (mut left, mut right, mut counts) = (Vec::new(), Vec::new(), Vec::new());
    for rows in tiles(band.rows()) {
        for inner in tiles(band.right.row_count()) {
            expand(&mut left, band.left, left_stride, &rows, &inner);
            for columns in tiles(band.right.column_count()) {
                band.budget.check(0)?;
                expand(&mut right, &band.right.words, stride, &inner, &columns);
                multiply(&left, &right, &mut counts, [rows.len(), inner.len(), columns.len()]);
                for (row, counts) in rows.clone().zip(counts.chunks_exact(columns.len())) {
                    let sum = &mut band.sum[row * stride + columns.start / 64..];
                    for (word, counts) in sum.iter_mut().zip(counts.chunks(64)) {
                        for (bit, &count) in counts.iter().enumerate() {
                            *word |= u64::from(count > 0.5) << bit;
                        }
                    }
                }
            }
        }
    }
    Ok(())
}

fn tiles(length: usize) -> impl Iterator<Item = Range<usize>> {
    (0..length).step_by(TILE).map(move |start| start..length.min(start + TILE))
}

fn expand(
    floats: &mut Vec<f32>,
    words: &[u64],
    stride: usize,
    rows: &Range<usize>,
    columns: &Range<usize>,
) {
    floats.clear();
    for row in rows.clone() {
        let words = &words[row * stride..][..stride];
        floats.extend(columns.clone().map(|c| f32::from((words[c / 64] >> (c % 64)) as u8 & 1)));
    }
}

fn multiply(left: &[f32], right: &[f32], product: &mut Vec<f32>, [m, k, n]: [usize; 3]) {
    assert!(left.len() == m * k && right.len() == k * n);
    product.resize(m * n, 0.0);
    let (a, b, c) = (left.as_ptr(), right.as_ptr(), product.as_mut_ptr());
    let (k_step, n_step) = (k as isize, n as isize);
    // SAFETY: the three buffers are row-major and have exactly the sizes m × k, k × n and m × n.
    // The product is borrowed mutably, so it overlaps neither operand.
    unsafe { matrixmultiply::sgemm(m, k, n, 1.0, a, k_step, 1, b, n_step, 1, 0.0, c, n_step, 1) }
}
