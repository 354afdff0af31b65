//! The front of the product: shapes, threads, and the choice of kernel.

use cflreach_fastset::{Backend, Budget, Exhausted};

use crate::BitMatrix;
use crate::error::{Cause, Error};
use crate::kernel::{Band, Kernel};

/// The most rows that share one set of Four Russians tables.
const BAND_ROWS: usize = 8192;

/// Settings for products and closures.
///
/// ```
/// use cflreach_bmm::{Backend, BitMatrix, Kernel, Multiplier};
///
/// let below = BitMatrix::from_fn(70, 70, |row, column| row < column);
/// let plain = Multiplier::new().with_kernel(Kernel::FourRussians).with_backend(Backend::PORTABLE);
/// assert_eq!(plain.multiply(&below, &below)?, below.multiply(&below)?);
/// # Ok::<(), cflreach_bmm::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Multiplier {
    kernel: Kernel,
    backend: Backend,
    early_exit: bool,
    pub(crate) budget: Budget,
}

impl Default for Multiplier {
    fn default() -> Self {
        Self {
            kernel: Kernel::Auto,
            backend: Backend::best(),
            early_exit: true,
            budget: Budget::new(),
        }
    }
}

impl Multiplier {
    /// The automatic kernel on the best back end, with no limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Forces a kernel.
    #[must_use]
    pub fn with_kernel(mut self, kernel: Kernel) -> Self {
        self.kernel = kernel;
        self
    }

    /// Forces a back end. [`Kernel::Sgemm`] makes its own choice.
    #[must_use]
    pub fn with_backend(mut self, backend: Backend) -> Self {
        self.backend = backend;
        self
    }

    /// Whether work on a block of the result stops once it is all ones. Only a measurement of
    /// the kernels' raw speed has reason to turn this off, so it is no part of the stable API.
    #[doc(hidden)]
    #[must_use]
    pub fn with_early_exit(mut self, early_exit: bool) -> Self {
        self.early_exit = early_exit;
        self
    }

    /// Limits each operation. New matrices and the kernels' buffers count as memory.
    #[must_use]
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.budget = budget;
        self
    }

    /// The product `left · right` over (OR, AND). For m × k by k × n it takes at most
    /// O(m · k · n / 384) word operations, and fewer if `left` is sparse or the result is full.
    ///
    /// # Errors
    /// `left` has not as many columns as `right` has rows, or the budget ran out.
    pub fn multiply(&self, left: &BitMatrix, right: &BitMatrix) -> Result<BitMatrix, Error> {
        let (rows, columns) = product_shape(left, right)?;
        let bytes = BitMatrix::bytes_for(rows, columns);
        self.budget.check(bytes)?;
        let mut product = BitMatrix::try_new(rows, columns)?;
        self.add_product(&mut product, left, right, bytes)?;
        Ok(product)
    }

    /// Adds `left · right` to `sum`, and says whether that changed anything. It costs no more
    /// than [`multiply`](Self::multiply).
    ///
    /// # Errors
    /// The shapes do not fit, which leaves `sum` as it was; or the budget ran out, which leaves
    /// it with a part of the product added.
    pub fn multiply_accumulate(
        &self,
        sum: &mut BitMatrix,
        left: &BitMatrix,
        right: &BitMatrix,
    ) -> Result<bool, Error> {
        let shape = product_shape(left, right)?;
        if shape != sum.shape() {
            return Err(Error(Cause::Sum(sum.shape(), shape)));
        }
        let before = self.backend.count(&sum.words);
        self.add_product(sum, left, right, 0)?;
        Ok(self.backend.count(&sum.words) != before)
    }

    fn add_product(
        &self,
        sum: &mut BitMatrix,
        left: &BitMatrix,
        right: &BitMatrix,
        bytes_held: usize,
    ) -> Result<(), Exhausted> {
        if sum.words.is_empty() || left.words.is_empty() {
            return Ok(());
        }
        let threads = useful_threads(left.words.len().saturating_mul(right.stride()));
        let rows = left.row_count().div_ceil(threads).min(BAND_ROWS);
        let (sum_words, left_words) = (rows * sum.stride(), rows * left.stride());
        let add_band = |(sum, left): (&mut [u64], &[u64])| {
            let band = Band { sum, left, right, early_exit: self.early_exit, budget: &self.budget };
            let (kernel, backend) = (self.kernel, self.backend);
            band.add_product(kernel, backend, |buffers| bytes_held + threads * buffers)
        };
        #[cfg(feature = "rayon")]
        if threads > 1 {
            use rayon::prelude::*;
            let sums = sum.words.par_chunks_mut(sum_words);
            return sums.zip(left.words.par_chunks(left_words)).try_for_each(add_band);
        }
        sum.words.chunks_mut(sum_words).zip(left.words.chunks(left_words)).try_for_each(add_band)
    }
}

fn product_shape(left: &BitMatrix, right: &BitMatrix) -> Result<(usize, usize), Error> {
    if left.column_count() == right.row_count() {
        Ok((left.row_count(), right.column_count()))
    } else {
        Err(Error(Cause::Product(left.shape(), right.shape())))
    }
}

/// How many threads repay their start on a product of so many pairs of words.
fn useful_threads(word_pairs: usize) -> usize {
    const WORD_PAIRS_PER_THREAD: usize = 1 << 16;
    let wanted = word_pairs / WORD_PAIRS_PER_THREAD;
    if wanted < 2 {
        return 1;
    }
    #[cfg(feature = "rayon")]
    return wanted.min(rayon::current_num_threads());
    #[cfg(not(feature = "rayon"))]
    1
}

impl BitMatrix {
    /// The product `self · right`, by [`Multiplier::multiply`] with its defaults.
    ///
    /// # Errors
    /// `self` has not as many columns as `right` has rows.
    pub fn multiply(&self, right: &Self) -> Result<Self, Error> {
        Multiplier::new().multiply(self, right)
    }

    /// Adds `left · right` to `self`, by [`Multiplier::multiply_accumulate`] with its defaults,
    /// and says whether that changed anything.
    ///
    /// # Errors
    /// The shapes do not fit.
    pub fn multiply_accumulate(&mut self, left: &Self, right: &Self) -> Result<bool, Error> {
        Multiplier::new().multiply_accumulate(self, left, right)
    }

    /// The reflexive and transitive closure, by [`Multiplier::closure`] with its defaults.
    ///
    /// # Errors
    /// The matrix is not square.
    pub fn closure(&self) -> Result<Self, Error> {
        Multiplier::new().closure(self)
    }
}
