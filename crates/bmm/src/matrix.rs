//! The matrix type and everything that takes one pass over it.

use std::fmt;
use std::ops::Range;

use cflreach_fastset::{Backend, Row};

use crate::error::{Cause, Error};

/// A Boolean matrix, stored by rows with 64 entries to a word.
///
/// ```
/// use cflreach_bmm::BitMatrix;
///
/// let mut matrix = BitMatrix::new(2, 100);
/// assert!(matrix.insert(1, 99));
/// assert_eq!(matrix.transpose().pairs().collect::<Vec<_>>(), [(99, 1)]);
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct BitMatrix {
    rows: usize,
    columns: usize,
    /// Each row starts a new word. Bits past the last column are zero.
    pub(crate) words: Vec<u64>,
}

impl BitMatrix {
    /// A matrix of zeros. Either side may be 0.
    ///
    /// # Panics
    /// If it does not fit in memory. [`try_new`](Self::try_new) reports that instead.
    pub fn new(rows: usize, columns: usize) -> Self {
        let words = rows.checked_mul(columns.div_ceil(64)).expect("the matrix is too large");
        Self { rows, columns, words: vec![0; words] }
    }

    /// A matrix of zeros.
    ///
    /// # Errors
    /// It does not fit in memory.
    pub fn try_new(rows: usize, columns: usize) -> Result<Self, Error> {
        let length = rows.saturating_mul(columns.div_ceil(64));
        let mut words = Vec::new();
        words.try_reserve_exact(length).map_err(|_| Error(Cause::TooLarge((rows, columns))))?;
        words.resize(length, 0);
        Ok(Self { rows, columns, words })
    }

    /// The square matrix with ones on its diagonal.
    pub fn identity(size: usize) -> Self {
        let mut matrix = Self::new(size, size);
        for index in 0..size {
            matrix.insert(index, index);
        }
        matrix
    }

    /// The matrix whose entries are `entry(row, column)`, asked row by row.
    pub fn from_fn(
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> bool,
    ) -> Self {
        let mut matrix = Self::new(rows, columns);
        for row in 0..rows {
            let words = matrix.row_words_mut(row);
            for column in 0..columns {
                words[column / 64] |= u64::from(entry(row, column)) << (column % 64);
            }
        }
        matrix
    }

    /// The matrix with ones at the given `(row, column)` positions.
    ///
    /// # Errors
    /// A position is outside the matrix, or the matrix does not fit in memory.
    pub fn from_pairs(
        rows: usize,
        columns: usize,
        pairs: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, Error> {
        let mut matrix = Self::try_new(rows, columns)?;
        for position @ (row, column) in pairs {
            if row >= rows || column >= columns {
                return Err(Error(Cause::Outside { position, shape: (rows, columns) }));
            }
            matrix.insert(row, column);
        }
        Ok(matrix)
    }

    /// The matrix with the words at `places` of each of `rows`. It has 64 columns for each place,
    /// and its column 0 is the first one of the first place.
    ///
    /// ```
    /// use cflreach_bmm::{BitMatrix, RowBuilder};
    ///
    /// let mut builder = RowBuilder::new();
    /// builder.extend([3, 70, 200]);
    /// let matrix = builder.finish_with(|row| BitMatrix::from_rows(&[row], 1..3));
    /// assert!(matrix.pairs().eq([(0, 6)]));
    /// ```
    ///
    /// # Panics
    /// If it does not fit in memory.
    pub fn from_rows(rows: &[Row<'_>], places: Range<u32>) -> Self {
        let mut matrix = Self::new(rows.len(), 64 * places.len());
        for (at, row) in rows.iter().enumerate() {
            let words = matrix.row_words_mut(at);
            row.for_each_stretch(places.clone(), |first, stretch| {
                words[(first - places.start) as usize..][..stretch.len()].copy_from_slice(stretch);
            });
        }
        matrix
    }

    /// The bytes that a matrix of this shape takes, or `usize::MAX` if there are more.
    pub fn bytes_for(rows: usize, columns: usize) -> usize {
        rows.saturating_mul(columns.div_ceil(64)).saturating_mul(8)
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn column_count(&self) -> usize {
        self.columns
    }

    /// Rows and columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.rows, self.columns)
    }

    /// Whether the entry is one. Positions outside the matrix are not.
    #[inline]
    pub fn contains(&self, row: usize, column: usize) -> bool {
        row < self.rows && column < self.columns && {
            let (word, bit) = self.locate(row, column);
            self.words[word] & bit != 0
        }
    }

    /// Sets the entry to one, and says whether it was zero.
    ///
    /// # Panics
    /// If the position is outside the matrix.
    #[inline]
    pub fn insert(&mut self, row: usize, column: usize) -> bool {
        let (word, bit) = self.locate(row, column);
        let was_zero = self.words[word] & bit == 0;
        self.words[word] |= bit;
        was_zero
    }

    /// Sets the entry to zero, and says whether it was one.
    ///
    /// # Panics
    /// If the position is outside the matrix.
    #[inline]
    pub fn remove(&mut self, row: usize, column: usize) -> bool {
        let (word, bit) = self.locate(row, column);
        let was_one = self.words[word] & bit != 0;
        self.words[word] &= !bit;
        was_one
    }

    /// The columns at which `row` has a one, ascending.
    ///
    /// # Panics
    /// If there is no such row.
    pub fn row(&self, row: usize) -> impl Iterator<Item = usize> + '_ {
        self.row_words(row).iter().enumerate().flat_map(|(index, &word)| {
            let non_zero = |rest: u64| (rest != 0).then_some(rest);
            std::iter::successors(non_zero(word), move |rest| non_zero(rest & (rest - 1)))
                .map(move |rest| index * 64 + rest.trailing_zeros() as usize)
        })
    }

    /// The words of `row`: column `c` is bit `c % 64` of word `c / 64`. Spare bits are zero.
    ///
    /// # Panics
    /// If there is no such row.
    #[inline]
    pub fn row_words(&self, row: usize) -> &[u64] {
        assert!(row < self.rows, "row {row} is outside a matrix of {} rows", self.rows);
        &self.words[row * self.stride()..][..self.stride()]
    }

    /// The positions of all ones, row by row.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        (0..self.rows).flat_map(|row| self.row(row).map(move |column| (row, column)))
    }

    /// The number of ones.
    pub fn count_ones(&self) -> u64 {
        Backend::best().count(&self.words)
    }

    /// Adds `other` entry by entry, and says whether that changed anything.
    ///
    /// # Errors
    /// The shapes differ.
    pub fn union_with(&mut self, other: &Self) -> Result<bool, Error> {
        if self.shape() != other.shape() {
            return Err(Error(Cause::Sum(self.shape(), other.shape())));
        }
        let mut gained = 0;
        for (word, added) in self.words.iter_mut().zip(&other.words) {
            gained |= added & !*word;
            *word |= added;
        }
        Ok(gained != 0)
    }

    /// Words in a row.
    #[inline]
    pub(crate) fn stride(&self) -> usize {
        self.columns.div_ceil(64)
    }

    #[inline]
    pub(crate) fn row_words_mut(&mut self, row: usize) -> &mut [u64] {
        let stride = self.stride();
        &mut self.words[row * stride..][..stride]
    }

    #[inline]
    fn locate(&self, row: usize, column: usize) -> (usize, u64) {
        let (rows, columns) = self.shape();
        assert!(
            row < rows && column < columns,
            "({row}, {column}) is outside a {rows} × {columns} matrix"
        );
        (row * self.stride() + column / 64, 1 << (column % 64))
    }
}

impl fmt::Debug for BitMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "BitMatrix {} × {} ", self.rows, self.columns)?;
        f.debug_set().entries(self.pairs()).finish()
    }
}
