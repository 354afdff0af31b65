//! The kernel for a sparse left operand: a row of the product is the union of the rows of the
//! right operand that it names. A strip of the sum stays in registers while they are added.

use cflreach_fastset::Exhausted;

use super::Band;
use super::vector::{Task, Vector, WORDS};
use crate::BitMatrix;

const ROWS_PER_BUDGET_CHECK: usize = 256;

pub(super) struct RowUnions<'a, 'b>(pub(super) &'a mut Band<'b>);

impl Task for RowUnions<'_, '_> {
    type Output = Result<(), Exhausted>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Self::Output {
        let band = self.0;
        let stride = band.right.stride();
        if stride < WORDS {
            return add_narrow_rows(band);
        }
        let mut start = 0;
        while start < stride {
            // The last strip may overlap the one before it: adding a row twice does no harm.
            let vectors = (stride - start).div_ceil(WORDS).min(stride / WORDS);
            let vectors = 1 << vectors.min(V::IN_REGISTERS).ilog2();
            start = start.min(stride - vectors * WORDS);
            match vectors {
                8 => add_strip::<V, 8>(band, start)?,
                4 => add_strip::<V, 4>(band, start)?,
                2 => add_strip::<V, 2>(band, start)?,
                _ => add_strip::<V, 1>(band, start)?,
            }
            start += vectors * WORDS;
        }
        Ok(())
    }
}

/// Computes `N` vectors of every row of the sum, from word `start` on.
#[inline(always)]
fn add_strip<V: Vector, const N: usize>(band: &mut Band, start: usize) -> Result<(), Exhausted> {
    let (stride, left_stride) = (band.right.stride(), band.left_stride());
    let rows = band.sum.chunks_exact_mut(stride).zip(band.left.chunks_exact(left_stride));
    for (row, (sum, left)) in rows.enumerate() {
        if row % ROWS_PER_BUDGET_CHECK == 0 {
            band.budget.check(0)?;
        }
        let strip = &mut sum[start..][..N * WORDS].as_chunks_mut::<WORDS>().0[..N];
        let mut held = [V::load(&[0; WORDS]); N];
        for lane in 0..N {
            held[lane] = V::load(&strip[lane]);
        }
        add_named_rows(&mut held, left, band.right, start, band.early_exit);
        for lane in 0..N {
            strip[lane] = held[lane].words();
        }
    }
    Ok(())
}

#[inline(always)]
fn add_named_rows<V: Vector, const N: usize>(
    held: &mut [V; N],
    names: &[u64],
    right: &BitMatrix,
    start: usize,
    early_exit: bool,
) {
    let stride = right.stride();
    for (index, &word) in names.iter().enumerate() {
        if word == 0 {
            continue;
        }
        let mut full = early_exit;
        for vector in held.iter() {
            full = full && vector.is_full();
        }
        if full {
            return;
        }
        let mut rest = word;
        while rest != 0 {
            let named = index * 64 + rest.trailing_zeros() as usize;
            rest &= rest - 1;
            let added = right.words[named * stride + start..][..N * WORDS].as_chunks::<WORDS>().0;
            for lane in 0..N {
                held[lane] = held[lane].or(V::load(&added[lane]));
            }
        }
    }
}

/// The same for rows that are shorter than a vector.
#[inline(always)]
fn add_narrow_rows(band: &mut Band) -> Result<(), Exhausted> {
    let (stride, left_stride) = (band.right.stride(), band.left_stride());
    let rows = band.sum.chunks_exact_mut(stride).zip(band.left.chunks_exact(left_stride));
    for (row, (sum, left)) in rows.enumerate() {
        if row % ROWS_PER_BUDGET_CHECK == 0 {
            band.budget.check(0)?;
        }
        for (index, mut rest) in left.iter().copied().enumerate() {
            if rest != 0 && band.early_exit && sum.iter().all(|&word| word == u64::MAX) {
                break;
            }
            while rest != 0 {
                let named = index * 64 + rest.trailing_zeros() as usize;
                rest &= rest - 1;
                for (word, added) in sum.iter_mut().zip(&band.right.words[named * stride..]) {
                    *word |= added;
                }
            }
        }
    }
    Ok(())
}
