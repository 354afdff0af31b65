//! `sum += left * right` on matrices stored row by row, with the best code for the algebra.

use std::any::Any;
use std::array::from_fn;
use std::ptr::{from_mut, from_ref};

use cflreach_semiring::{Algebra, NonNegative, Shortest};
use cflreach_tc::Backend;
#[cfg(target_arch = "x86_64")]
use cflreach_tc::InstructionSet;

/// The rows and columns of a sum must be multiples of this.
pub(super) const TILE: usize = 32;

struct Operands<'a, A> {
    sum: &'a mut [A],
    left: &'a [A],
    right: &'a [A],
    /// The columns of `left`, and the rows of `right`.
    depth: usize,
    columns: usize,
}

impl<'a, A> Operands<'a, A> {
    /// # Safety
    /// `A` must be a transparent wrapper of `f64`, and whatever is written to the sum a valid `A`.
    unsafe fn into_numbers(self) -> Operands<'a, f64> {
        let Self { sum, left, right, depth, columns } = self;
        let (sum, left, right) = (from_mut(sum), from_ref(left), from_ref(right));
        // SAFETY: the layouts agree, by the caller's promise, and the borrows carry over.
        let (sum, left, right) = unsafe {
            (&mut *(sum as *mut [f64]), &*(left as *const [f64]), &*(right as *const [f64]))
        };
        Operands { sum, left, right, depth, columns }
    }
}

type Routine<A> = fn(Operands<'_, A>, Backend);

pub(super) struct Kernel<A> {
    routine: Routine<A>,
    backend: Backend,
}

impl<A: Algebra + 'static> Kernel<A> {
    pub(super) fn new(backend: Backend) -> Self {
        let special: [&dyn Any; 3] = [
            &(min_plus as Routine<Shortest>),
            &(non_negative as Routine<NonNegative>),
            &(real as Routine<f64>),
        ];
        let routine = special.iter().find_map(|routine| routine.downcast_ref::<Routine<A>>());
        Self { routine: routine.copied().unwrap_or(general), backend }
    }

    /// `left` has `depth` columns, and `right` as many rows.
    pub(super) fn add_product(&self, sum: &mut [A], left: &[A], right: &[A], depth: usize) {
        let (rows, columns) = (left.len() / depth, right.len() / depth);
        assert!(sum.len() == rows * columns && rows % TILE == 0 && columns % TILE == 0);
        (self.routine)(Operands { sum, left, right, depth, columns }, self.backend);
    }
}

fn general<A: Algebra>(Operands { sum, left, right, depth, columns }: Operands<'_, A>, _: Backend) {
    for (sum_row, left_row) in sum.chunks_exact_mut(columns).zip(left.chunks_exact(depth)) {
        for (factor, right_row) in left_row.iter().zip(right.chunks_exact(columns)) {
            if !factor.is_zero() {
                for (entry, onward) in sum_row.iter_mut().zip(right_row) {
                    *entry = entry.plus(&factor.times(onward));
                }
            }
        }
    }
}

fn real(Operands { sum, left, right, depth, columns }: Operands<'_, f64>, _: Backend) {
    let rows = sum.len() / columns;
    assert!(left.len() >= rows * depth && right.len() >= depth * columns);
    let (sum, left, right) = (sum.as_mut_ptr(), left.as_ptr(), right.as_ptr());
    let [narrow, wide] = [depth, columns].map(|stride| stride as isize);
    // SAFETY: the strides describe rows × depth, depth × columns and rows × columns matrices,
    // which the slices were just found to hold, and `sum` is borrowed exclusively.
    unsafe {
        matrixmultiply::dgemm(
            rows, depth, columns, 1.0, left, narrow, 1, right, wide, 1, 1.0, sum, wide, 1,
        );
    }
}

fn non_negative(operands: Operands<'_, NonNegative>, backend: Backend) {
    // The processor's 0 × ∞ is NaN, where the algebra's is 0.
    if operands.left.iter().chain(operands.right).any(Algebra::is_unbounded) {
        return general(operands, backend);
    }
    // SAFETY: `NonNegative` is a transparent wrapper of `f64`, and adding products of finite
    // non-negative numbers to one keeps it in range.
    real(unsafe { operands.into_numbers() }, backend);
}

/// The sum ∞ − ∞ is NaN. Each minimum below then keeps its other operand, as the algebra does.
fn min_plus(operands: Operands<'_, Shortest>, backend: Backend) {
    // SAFETY: `Shortest` is a transparent wrapper of `f64`, and no NaN is stored.
    let operands = unsafe { operands.into_numbers() };
    match backend.instruction_set() {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a `Backend` proves that the processor has its instructions.
        InstructionSet::Avx512 => unsafe { x86::min_plus_avx512(operands) },
        #[cfg(target_arch = "x86_64")]
        // SAFETY: as above.
        InstructionSet::Avx2 => unsafe { x86::min_plus_avx2(operands) },
        _ => tiled::<f64, 1, 4>(
            operands,
            |[x]| x,
            |x| [x],
            |best, a, b| {
                if a + b < best { a + b } else { best }
            },
        ),
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Operands, tiled};

    #[target_feature(enable = "avx512f")]
    pub(super) fn min_plus_avx512(operands: Operands<'_, f64>) {
        // SAFETY: the two types have one size, and both allow every bit pattern.
        let (load, store) = unsafe {
            (|x| transmute::<[f64; 8], __m512d>(x), |x| transmute::<__m512d, [f64; 8]>(x))
        };
        tiled::<_, 8, 4>(operands, load, store, |best, a, b| {
            _mm512_min_pd(_mm512_add_pd(a, b), best)
        });
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn min_plus_avx2(operands: Operands<'_, f64>) {
        // SAFETY: the two types have one size, and both allow every bit pattern.
        let (load, store) = unsafe {
            (|x| transmute::<[f64; 4], __m256d>(x), |x| transmute::<__m256d, [f64; 4]>(x))
        };
        tiled::<_, 4, 2>(operands, load, store, |best, a, b| {
            _mm256_min_pd(_mm256_add_pd(a, b), best)
        });
    }
}

/// Keeps a tile of the sum in registers over the whole depth. A tile is `ROWS` rows of `WIDTH`
/// vectors `V`, each of `LANES` numbers. `step(sum, a, b)` is `sum + a * b` in the algebra.
#[inline(always)]
fn tiled<V: Copy, const LANES: usize, const WIDTH: usize>(
    Operands { sum, left, right, depth, columns }: Operands<'_, f64>,
    load: impl Fn([f64; LANES]) -> V,
    store: impl Fn(V) -> [f64; LANES],
    step: impl Fn(V, V, V) -> V,
) {
    const ROWS: usize = 4;
    let across = columns / (LANES * WIDTH);
    let sum = sum.as_chunks_mut::<LANES>().0.as_chunks_mut::<WIDTH>().0;
    let right = right.as_chunks::<LANES>().0.as_chunks::<WIDTH>().0;
    let mut strip: Vec<[V; WIDTH]> = Vec::with_capacity(depth);
    for column in 0..across {
        // Packed, the strip stays in the first-level cache whatever the length of a row.
        strip.clear();
        strip.extend(right[column..].iter().step_by(across).map(|part| part.map(&load)));
        for (sum, left) in sum.chunks_exact_mut(ROWS * across).zip(left.chunks_exact(ROWS * depth))
        {
            let left: [_; ROWS] = from_fn(|row| &left[row * depth..][..strip.len()]);
            let mut tile = [strip[0]; ROWS];
            for (row, part) in tile.iter_mut().enumerate() {
                for (vector, &numbers) in part.iter_mut().zip(&sum[row * across + column]) {
                    *vector = load(numbers);
                }
            }
            for (k, onward) in strip.iter().enumerate() {
                for row in 0..ROWS {
                    let factor = load([left[row][k]; LANES]);
                    for place in 0..WIDTH {
                        tile[row][place] = step(tile[row][place], factor, onward[place]);
                    }
                }
            }
            for (row, part) in tile.iter().enumerate() {
                for (numbers, &vector) in sum[row * across + column].iter_mut().zip(part) {
                    *numbers = store(vector);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::fmt::Debug;

    use quickcheck::{Arbitrary, Gen};

    use super::*;

    fn matches_the_general_code<A: Algebra + Debug + 'static>(elements: &[A]) {
        let mut random = Gen::from_size_and_seed(100, 6);
        let (rows, depth, columns) = (TILE, 3, 2 * TILE);
        let [start, left, right] = [rows * columns, rows * depth, depth * columns].map(|length| {
            let element = |_| elements[usize::arbitrary(&mut random) % elements.len()].clone();
            (0..length).map(element).collect::<Vec<_>>()
        });
        let product = |kernel: Kernel<A>| {
            let mut sum = start.clone();
            kernel.add_product(&mut sum, &left, &right, depth);
            sum
        };
        let expected = product(Kernel { routine: general, backend: Backend::PORTABLE });
        for backend in Backend::available() {
            assert_eq!(product(Kernel::new(backend)), expected, "{backend}");
        }
    }

    #[test]
    fn every_back_end_matches_the_general_code() {
        let numbers = [0.0, 0.25, 0.5, 1.0, 7.0, f64::INFINITY, -2.0, f64::NEG_INFINITY];
        matches_the_general_code(&numbers.map(Shortest::new));
        matches_the_general_code(&[0.0, 0.25, 7.0].map(NonNegative::new));
        matches_the_general_code(&[0.0, 0.25, 7.0, f64::INFINITY].map(NonNegative::new));
        matches_the_general_code(&[0.0, 0.25, 7.0, -2.0]);
    }
}
