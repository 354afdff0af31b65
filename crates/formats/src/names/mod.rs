//! Dense ids for the names in a file.

mod numbers;

use std::sync::OnceLock;

use cflreach_support::NameTable;

use self::numbers::NumberTable;
use crate::word;

/// Names, numbered from 0 in the order in which they first appear.
///
/// As long as all names are numbers, each takes about eight bytes, and their text is made only
/// when [`name`](Self::name) first asks for it.
///
/// ```
/// let mut names = cflreach_formats::Names::new();
/// assert_eq!([names.insert("x"), names.insert("900"), names.insert("x")], [0, 1, 0]);
/// assert_eq!((names.name(1), names.id("y")), ("900", None));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Names {
    /// The names before the first that is no number.
    leading_numbers: Vec<u32>,
    leading_numbers_as_text: OnceLock<NameTable>,
    /// The names from there on. Only the words among them are interned.
    others: NameTable,
    by_number: NumberTable,
    /// The labels that a drawing shows in place of some names, and the ids of those.
    captions: (NameTable, Vec<u32>),
}

/// A name, ready to be looked up.
#[derive(Clone, Copy)]
pub(crate) enum Key<'a> {
    /// At most nine digits, without a leading zero.
    Number(u32),
    /// Any other name, and its hash.
    Word(&'a str, u32),
}

impl<'a> Key<'a> {
    #[inline(always)]
    pub(crate) fn of(name: &'a str) -> Self {
        match word::small_number(name) {
            Some(number) => Self::Number(number),
            None => Self::Word(name, NameTable::hash(name)),
        }
    }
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
        self.insert_key(Key::of(name))
    }

    /// The id of `name`, if it is known.
    pub fn id(&self, name: &str) -> Option<u32> {
        self.find(Key::of(name))
    }

    /// The id of the first vertex that a DOT or GraphML file gives this label, where the vertices
    /// are [named by their ids](crate::VertexNames). It takes time linear in the labels.
    pub fn id_by_label(&self, label: &str) -> Option<u32> {
        let (labels, ids) = &self.captions;
        labels.iter().position(|known| known == label).map(|at| ids[at])
    }

    /// The name that differs from `name` only by case or by a typo, if one does. It takes linear time.
    pub fn nearest(&self, name: &str) -> Option<&str> {
        crate::spelling::nearest(name, self.iter())
    }

    /// The name with this id.
    ///
    /// # Panics
    /// If there is none.
    #[inline]
    pub fn name(&self, id: u32) -> &str {
        match (id as usize).checked_sub(self.leading_numbers.len()) {
            Some(at) => self.others.name(at as u32),
            None => self.leading_numbers_as_text.get_or_init(|| self.spell()).name(id),
        }
    }

    /// The number of names.
    #[inline]
    pub fn len(&self) -> usize {
        self.leading_numbers.len() + self.others.len()
    }

    /// Whether there are no names.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The names, by id.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len() as u32).map(|id| self.name(id))
    }

    /// The names as numbers, if each is one as programs print it. It takes linear time.
    ///
    /// ```
    /// let mut names = cflreach_formats::Names::new();
    /// assert_eq!((names.insert("-7"), names.integers()), (0, Some(vec![-7])));
    /// assert_eq!((names.insert("07"), names.integers()), (1, None));
    /// ```
    pub fn integers(&self) -> Option<Vec<i64>> {
        let parsed = |name: &str| {
            name.parse().ok().filter(|&number: &i64| itoa::Buffer::new().format(number) == name)
        };
        self.leading_numbers
            .iter()
            .map(|&number| Some(number.into()))
            .chain(self.others.iter().map(parsed))
            .collect()
    }

    /// No names, with room for the words of `other`.
    pub(crate) fn with_room_for(other: &Self) -> Self {
        Self { others: NameTable::with_room_for(&other.others), ..Self::default() }
    }

    /// Names that are few and soon dropped, and so must be quick to set up.
    #[cfg(feature = "rayon")]
    pub(crate) fn for_one_block() -> Self {
        Self { by_number: NumberTable::for_one_block(), ..Self::default() }
    }

    #[inline(always)]
    pub(crate) fn insert_key(&mut self, key: Key<'_>) -> u32 {
        match key {
            Key::Number(number) => {
                self.by_number.get_paged(number).unwrap_or_else(|| self.insert_unpaged(number))
            }
            Key::Word(name, hash) => self.insert_word(name, hash),
        }
    }

    #[inline(always)]
    pub(crate) fn find(&self, key: Key<'_>) -> Option<u32> {
        match key {
            Key::Number(number) => self.by_number.get(number),
            Key::Word(name, hash) => {
                Some(self.leading_numbers.len() as u32 + self.others.find_hashed(name, hash)?)
            }
        }
    }

    /// The id of `number`, if it is among those that are quickest to find.
    #[inline(always)]
    pub(crate) fn find_paged(&self, number: u32) -> Option<u32> {
        self.by_number.get_paged(number)
    }

    /// Gives `number` the next id, whether it has one already or not. It cannot be found by it.
    #[inline(always)]
    pub(crate) fn push_number(&mut self, number: u32) -> u32 {
        let id = self.next_id();
        if self.has_words() {
            push_spelled(&mut self.others, number);
        } else {
            self.leading_numbers.push(number);
            if let Some(text) = self.leading_numbers_as_text.get_mut() {
                push_spelled(text, number);
            }
        }
        id
    }

    /// Inserts all of `other`, and gives the id here of each of its ids.
    pub(crate) fn merge(&mut self, other: &Self) -> Vec<u32> {
        let mut ids = Vec::with_capacity(other.len());
        ids.extend(other.leading_numbers.iter().map(|&n| self.insert_key(Key::Number(n))));
        ids.extend(other.others.iter().map(|name| self.insert(name)));
        ids
    }

    /// The name with this id, without making the text of numbers.
    pub(crate) fn key(&self, id: u32) -> Key<'_> {
        let number = self.leading_numbers.get(id as usize);
        number.map_or_else(|| Key::of(self.name(id)), |&number| Key::Number(number))
    }

    pub(crate) fn has_words(&self) -> bool {
        !self.others.is_empty()
    }

    /// The id and the name of all words, and perhaps of some numbers.
    pub(crate) fn words(&self) -> impl Iterator<Item = (u32, &str)> {
        (self.leading_numbers.len() as u32..).zip(self.others.iter())
    }

    pub(crate) fn add_caption(&mut self, id: u32, label: &str) {
        self.captions.0.push(label);
        self.captions.1.push(id);
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let lists = size_of_val(&self.leading_numbers[..]) + self.others.heap_bytes();
        lists + self.by_number.heap_bytes()
    }

    fn insert_unpaged(&mut self, number: u32) -> u32 {
        let next_id = self.next_id();
        let id = self.by_number.insert_unpaged(number, next_id);
        if id == next_id {
            self.push_number(number);
        }
        id
    }

    fn insert_word(&mut self, name: &str, hash: u32) -> u32 {
        self.find(Key::Word(name, hash)).unwrap_or_else(|| self.push_word(name, hash))
    }

    /// Gives the next id to a word that has none.
    pub(crate) fn push_word(&mut self, name: &str, hash: u32) -> u32 {
        let id = self.next_id();
        self.others.intern_new(name, hash);
        id
    }

    #[inline(always)]
    fn next_id(&self) -> u32 {
        u32::try_from(self.len() + 1).expect("fewer than 2^32 names") - 1
    }

    fn spell(&self) -> NameTable {
        let mut text = NameTable::default();
        self.leading_numbers.iter().for_each(|&number| push_spelled(&mut text, number));
        text
    }
}

#[inline]
fn push_spelled(table: &mut NameTable, number: u32) {
    table.push(itoa::Buffer::new().format(number));
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::Names;

    /// The numbers lie on both sides of where pages end, which moves as the names grow.
    #[test]
    fn names_get_the_ids_that_a_hash_map_would_give() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut names, mut expected) = (Names::new(), HashMap::new());
        for step in 0..1_600_000 {
            let name = match step % 8 {
                0 => ((1 << 24) + random.u32(..1 << 20)).to_string(),
                1 if step > 1_500_000 => format!("0{}", random.u32(..100)),
                1 => (999_999_000 + random.u32(..2000)).to_string(),
                _ => step.to_string(),
            };
            assert_eq!(names.id(&name), expected.get(&name).copied());
            let (id, next) = (names.insert(&name), expected.len() as u32);
            assert!(step < 1000 || names.name(id) == name);
            assert_eq!(id, *expected.entry(name).or_insert(next));
        }
        assert!(expected.iter().all(|(name, &id)| names.name(id) == name));
    }
}
