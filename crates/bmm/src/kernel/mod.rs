//! The kernels. Each adds the product of a band of rows and a whole matrix to a band of sums.

mod four_russians;
mod row_unions;
#[allow(unsafe_code)]
mod sgemm;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod shuffles;
pub(crate) mod tiles;
#[allow(unsafe_code)]
mod vector;

use cflreach_fastset::{Backend, Budget, Exhausted};

use crate::BitMatrix;
use four_russians::FourRussians;
use row_unions::RowUnions;

/// A way to multiply. All give the same result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kernel {
    /// Whichever of the next three has the least to do, for each band of rows.
    #[default]
    Auto,
    /// Each one of the left operand adds a row of the right operand to a sum held in registers.
    RowUnions,
    /// Each byte of the left operand looks up a union of up to eight rows in a table
    /// (Arlazarov, Dinic, Kronrod and Faradzev, 1970).
    FourRussians,
    /// Four Russians with tables in registers, read by byte shuffles. It has no early exit.
    /// Without AVX-512 VBMI, or room for a copy of the result, it is `FourRussians`.
    Shuffles,
    /// A product of `f32` matrices, then a threshold. Exact at every size, and slow.
    Sgemm,
}

/// Fewer rows than this, on either side, do not repay rearranging the operands.
const FEWEST_FOR_SHUFFLES: usize = 512;

/// The same consecutive rows of the sum and of the left operand. No side is zero.
pub(crate) struct Band<'a> {
    pub(crate) sum: &'a mut [u64],
    pub(crate) left: &'a [u64],
    pub(crate) right: &'a BitMatrix,
    pub(crate) early_exit: bool,
    pub(crate) budget: &'a Budget,
}

impl Band<'_> {
    /// `total_bytes` turns the size of this band's buffers into the memory to ask for.
    pub(crate) fn add_product(
        mut self,
        kernel: Kernel,
        backend: Backend,
        total_bytes: impl Fn(usize) -> usize,
    ) -> Result<(), Exhausted> {
        let room_for = |buffers| self.budget.check(total_bytes(buffers));
        let tables = four_russians::buffer_bytes(&self);
        let kernel = match kernel {
            Kernel::Auto if room_for(tables).is_ok() => self.best_kernel(backend),
            forced => forced,
        };
        #[cfg(target_arch = "x86_64")]
        if kernel == Kernel::Shuffles
            && let Some(shuffles) = shuffles::Shuffles::new(backend)
            && room_for(shuffles.buffer_bytes(&self)).is_ok()
        {
            return shuffles.add_product(&mut self);
        }
        // With the spare bits set, a full block is all ones wherever it lies.
        self.fill_spare_bits(true);
        let outcome = match kernel {
            Kernel::Auto | Kernel::RowUnions => vector::run(backend, RowUnions(&mut self)),
            Kernel::FourRussians | Kernel::Shuffles => room_for(tables)
                .and_then(|()| vector::run(backend, FourRussians(&mut self, backend))),
            Kernel::Sgemm => {
                room_for(sgemm::buffer_bytes(&self)).and_then(|()| sgemm::add_product(&mut self))
            }
        };
        self.fill_spare_bits(false);
        outcome
    }

    fn rows(&self) -> usize {
        self.sum.len() / self.right.stride()
    }

    fn left_stride(&self) -> usize {
        self.right.row_count().div_ceil(64)
    }

    fn best_kernel(&self, backend: Backend) -> Kernel {
        let ones = backend.count(self.left);
        if ones <= four_russians::unions(self) {
            return Kernel::RowUnions;
        }
        // Only the tables in memory stop early. That pays if, with ones scattered at random, an
        // entry would be set many times over.
        let density = backend.count(&self.right.words) as f64
            / (self.right.row_count() as f64 * self.right.column_count() as f64);
        let fills_up = self.early_exit && ones as f64 / self.rows() as f64 * density > 16.0;
        let is_large = self.rows().min(self.right.row_count()) >= FEWEST_FOR_SHUFFLES;
        if is_large && !fills_up { Kernel::Shuffles } else { Kernel::FourRussians }
    }

    fn fill_spare_bits(&mut self, value: bool) {
        let used = self.right.column_count() % 64;
        if used != 0 {
            let (spare, stride) = (u64::MAX << used, self.right.stride());
            for last in self.sum[stride - 1..].iter_mut().step_by(stride) {
                *last = if value { *last | spare } else { *last & !spare };
            }
        }
    }
}
