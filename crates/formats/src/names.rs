//! Dense ids for the names in a file.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::record::{Dialect, Records};
use crate::{Error, Text, word};

/// Numbers below this are looked up in a plain table, of which only the used pages exist.
const TABLE_BELOW: usize = 1 << 24;
const PAGE: usize = 1 << 8;

/// Names, numbered from 0 in the order in which they first appear.
///
/// ```
/// let mut names = cflreach_formats::Names::new();
/// assert_eq!([names.insert("x"), names.insert("900"), names.insert("x")], [0, 1, 0]);
/// assert_eq!((names.name(1), names.id("y")), ("900", None));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Names {
    text: String,
    ends: Vec<usize>,
    /// For each page of small numbers, where it begins in `by_number`, plus one.
    pages: Vec<u32>,
    /// Ids plus one.
    by_number: Vec<u32>,
    by_hash: HashTable<(u32, u32)>,
}

impl Names {
    /// No names.
    pub fn new() -> Self {
        Self::default()
    }

    /// The id of `name`, which is the next one if it is new.
    ///
    /// # Panics
    /// If this would be name number 2³² − 1.
    #[inline]
    pub fn insert(&mut self, name: &str) -> u32 {
        match small_number(name) {
            Some(number) => self.insert_number(number, || name),
            None => self.insert_hashed(name),
        }
    }

    /// As `insert`, for a name that is `number` without a leading zero.
    #[inline(always)]
    pub(crate) fn insert_number<'a>(&mut self, number: usize, name: impl Fn() -> &'a str) -> u32 {
        match self.slot(number).map(|slot| self.by_number[slot]) {
            Some(entry @ 1..) => entry - 1,
            _ => self.insert_new_number(number, name()),
        }
    }

    fn insert_new_number(&mut self, number: usize, name: &str) -> u32 {
        if number >= TABLE_BELOW {
            return self.insert_hashed(name);
        }
        let slot = self.slot(number).unwrap_or_else(|| self.add_page(number));
        let id = self.push(name);
        self.by_number[slot] = id + 1;
        id
    }

    /// The id of `name`, if it is known.
    pub fn id(&self, name: &str) -> Option<u32> {
        match small_number(name) {
            Some(number) => self.by_number[self.slot(number)?].checked_sub(1),
            None => self.find(name, hash(name)),
        }
    }

    /// The ids of the names that `text` lists, one a line.
    ///
    /// # Errors
    /// A line holds something else.
    pub fn read_ids(&self, text: &Text) -> Result<Vec<u32>, Error> {
        let mut records = Records::within(text, Dialect::TabsOrBlanks(1), 0..text.as_str().len());
        let mut ids = Vec::new();
        while records.advance()? {
            let [name] = records.fields() else { return Err(records.error("expected one name")) };
            let unknown = || records.error(format_args!("the graph has no vertex `{name}`"));
            ids.push(self.id(name).ok_or_else(unknown)?);
        }
        Ok(ids)
    }

    /// The name with this id.
    ///
    /// # Panics
    /// If there is none.
    #[inline]
    pub fn name(&self, id: u32) -> &str {
        let start = id.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[id as usize]]
    }

    /// The number of names.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no names.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The names, by id.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len() as u32).map(|id| self.name(id))
    }

    /// Inserts all of `other`, and gives the id here of each of its ids.
    pub(crate) fn merge(&mut self, other: &Self) -> Vec<u32> {
        other.iter().map(|name| self.insert(name)).collect()
    }

    #[inline]
    fn slot(&self, number: usize) -> Option<usize> {
        Some(self.pages.get(number / PAGE)?.checked_sub(1)? as usize + number % PAGE)
    }

    #[cold]
    fn add_page(&mut self, number: usize) -> usize {
        let start = self.by_number.len();
        self.pages.resize(self.pages.len().max(number / PAGE + 1), 0);
        self.pages[number / PAGE] = start as u32 + 1;
        self.by_number.resize(start + PAGE, 0);
        start + number % PAGE
    }

    #[inline]
    fn find(&self, name: &str, hash: u32) -> Option<u32> {
        let same = |&(id, known): &(u32, u32)| known == hash && self.name(id) == name;
        self.by_hash.find(widen(hash), same).map(|&(id, _)| id)
    }

    fn insert_hashed(&mut self, name: &str) -> u32 {
        let hash = hash(name);
        self.find(name, hash).unwrap_or_else(|| {
            let id = self.push(name);
            self.by_hash.insert_unique(widen(hash), (id, hash), |&(_, hash)| widen(hash));
            id
        })
    }

    fn push(&mut self, name: &str) -> u32 {
        self.text.push_str(name);
        self.ends.push(self.text.len());
        u32::try_from(self.ends.len()).expect("fewer than 2^32 names") - 1
    }
}

#[inline]
fn hash(name: &str) -> u32 {
    FxBuildHasher.hash_one(name) as u32
}

#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[inline]
fn small_number(name: &str) -> Option<usize> {
    word::small_number(name).filter(|&number| number < TABLE_BELOW)
}
