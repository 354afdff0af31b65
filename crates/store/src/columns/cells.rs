//! The values of a typed column, and the names that they stand for.

use std::borrow::Cow;

/// Each whole float below this is the only one for its integer.
const EXACT_FLOATS: f64 = (1u64 << 53) as f64;

#[derive(Clone, Copy)]
pub enum Cell<'a> {
    Null,
    Integer(i128),
    Real(f64),
    Text(&'a str),
}

impl<'a> Cell<'a> {
    /// Its name. So 7, 7.0 and "7" are one id, and NaN and the empty text are null, as they would be in a CSV file.
    #[inline]
    pub fn text(self) -> Option<Cow<'a, str>> {
        match self {
            Self::Null | Self::Text("") => None,
            Self::Text(text) => Some(text.into()),
            Self::Integer(number) => Some(number.to_string().into()),
            Self::Real(number) if number.is_nan() => None,
            Self::Real(number) if number.fract() == 0.0 && number.abs() < EXACT_FLOATS => {
                Self::Integer(number as i128).text()
            }
            Self::Real(number) => Some(format!("{number:?}").into()),
        }
    }
}

/// Some rows of one column.
pub trait Cells: Send + Sync {
    fn get(&self, row: usize) -> Cell<'_>;

    /// Something cheap that only equal cells of these rows share, if there is such a thing.
    fn token(&self, _row: usize) -> Option<u128> {
        None
    }

    /// If it is a column of numbers, each that is whole and fits. Any other, and a null, is `u32::MAX`.
    fn small_numbers(&self) -> Option<Vec<u32>> {
        None
    }
}
