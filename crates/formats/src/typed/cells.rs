//! The values of a typed column, and the names that they stand for.

use std::borrow::Cow;

use crate::Names;
use crate::names::Key;

/// In place of a vertex's id: the cell is null, or its name has no id yet.
pub(crate) const NULL: u32 = u32::MAX;
pub(crate) const NEW: u32 = u32::MAX - 1;
/// Each whole float below this is the only one for its integer.
const EXACT_FLOATS: f64 = (1u64 << 53) as f64;

#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "arrow"), expect(dead_code))]
pub(crate) enum Cell<'a> {
    Null,
    Integer(i128),
    Real(f64),
    Text(&'a str),
}

impl<'a> Cell<'a> {
    /// Its name. So 7, 7.0 and "7" are one id, and NaN and the empty text are null, as they would be in a CSV file.
    #[inline]
    pub(crate) fn text(self) -> Option<Cow<'a, str>> {
        match self {
            Self::Null | Self::Text("") => None,
            Self::Text(text) => Some(text.into()),
            Self::Integer(number) => Some(itoa::Buffer::new().format(number).to_owned().into()),
            Self::Real(number) if number.is_nan() => None,
            Self::Real(number) if number.fract() == 0.0 && number.abs() < EXACT_FLOATS => {
                Self::Integer(number as i128).text()
            }
            Self::Real(number) => Some(format!("{number:?}").into()),
        }
    }

    #[inline(always)]
    pub(crate) fn with_key<T>(self, use_key: impl FnOnce(Key<'_>) -> T) -> Option<T> {
        match self {
            Self::Integer(number @ 0..1_000_000_000) => Some(use_key(Key::Number(number as u32))),
            Self::Integer(number) => Some(use_key(Key::of(itoa::Buffer::new().format(number)))),
            _ => self.text().map(|text| use_key(Key::of(&text))),
        }
    }
}

/// Some rows of one column.
pub(crate) trait Cells: Send + Sync {
    fn get(&self, row: usize) -> Cell<'_>;

    /// Something cheap that only equal cells of these rows share, if there is such a thing.
    fn token(&self, _row: usize) -> Option<u128> {
        None
    }

    /// For each of the first `len` rows its id in `names`, [`NEW`] or [`NULL`].
    fn find_in(&self, names: &Names, len: usize) -> Vec<u32> {
        (0..len)
            .map(|row| self.get(row).with_key(|key| names.find(key).unwrap_or(NEW)).unwrap_or(NULL))
            .collect()
    }
}

/// Texts one after the other, where the empty one is null.
#[derive(Default)]
pub(super) struct Texts {
    text: String,
    ends: Vec<usize>,
}

impl Texts {
    /// Makes `text` that of `row`, unless it has one. Rows before it that have none are null.
    pub(super) fn put(&mut self, row: usize, text: &str) {
        if row >= self.ends.len() {
            self.ends.resize(row, self.text.len());
            self.text.push_str(text);
            self.ends.push(self.text.len());
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.ends[..])
    }
}

impl Cells for Texts {
    fn get(&self, row: usize) -> Cell<'_> {
        let start = || row.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.ends.get(row).map_or(Cell::Null, |&end| Cell::Text(&self.text[start()..end]))
    }
}
