//! Dense ids for values.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::hash::BuildHasher;

use cflreach_support::spread;
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

const ABSENT: u32 = u32::MAX;
/// A row of one value is that value with the top bit set.
const MOST_VALUES: usize = 1 << 31;

/// What an id stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value<'a> {
    /// A number or a symbol that is spelled as an integer is.
    Integer(i64),
    /// Any other symbol or number, in the number's one spelling. So is `nil`.
    Text(&'a [u8]),
    Record(&'a [u32]),
    /// Of an algebraic data type. Its first field is the name of the branch.
    Branch(&'a [u32]),
}

impl<'a> Value<'a> {
    #[inline]
    pub(crate) fn of_text(text: &'a [u8]) -> Self {
        let digits = text.strip_prefix(b"-").unwrap_or(text);
        let is_plain = matches!(digits, [b'1'..=b'9', ..] if digits.len() <= 18) || text == b"0";
        let digit =
            |sum: i64, byte: &u8| byte.is_ascii_digit().then(|| 10 * sum + i64::from(byte - b'0'));
        match is_plain.then(|| digits.iter().try_fold(0, digit)).flatten() {
            Some(size) => Self::Integer(if digits.len() < text.len() { -size } else { size }),
            None => Self::Text(text),
        }
    }

    #[inline]
    fn as_index(self) -> Option<usize> {
        if let Self::Integer(number) = self { number.try_into().ok() } else { None }
    }

    /// A text of up to seven bytes, as one word that no other text has.
    #[inline]
    fn as_word(self) -> Option<u64> {
        let Self::Text(text) = self else { return None };
        let quad = |bytes: &[u8; 4]| u64::from(u32::from_le_bytes(*bytes));
        let bytes = match text.first_chunk().zip(text.last_chunk()) {
            _ if text.len() > 7 => return None,
            Some((first, last)) => quad(first) | quad(last) << (8 * (text.len() - 4)),
            None => text.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        Some(bytes | (text.len() as u64) << 56)
    }

    #[inline]
    fn hash(self) -> u32 {
        match self {
            Self::Integer(number) => FxBuildHasher.hash_one(number) as u32,
            Self::Text(text) => FxBuildHasher.hash_one(text) as u32,
            Self::Record(fields) | Self::Branch(fields) => FxBuildHasher.hash_one(fields) as u32,
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Entry {
    Integer(i64),
    Text { start: usize, length: u32 },
    Record { start: usize, length: u32, is_branch: bool },
}

/// The values of a program's tuples, each with an id. Ids count from 0.
///
/// A value is known by its text, so the number 7 and the symbol `7` are one. No column holds both.
///
/// ```
/// let mut values = cflreach_datalog::Values::new();
/// assert_eq!([values.insert("x"), values.insert("7"), values.insert("x")], [0, 1, 0]);
/// assert_eq!((values.name(1), values.id("y")), ("7".into(), None));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Values {
    entries: Vec<Entry>,
    texts: Vec<u8>,
    fields: Vec<u32>,
    /// The ids that `by_number` lacks, and some that it has, each with its hash.
    ids: HashTable<(u32, u32)>,
    /// The ids of some small numbers, which spares their hashing.
    by_number: Vec<u32>,
    /// The ids of short texts, which need no look at the text itself.
    by_word: FxHashMap<u64, u32>,
}

impl Values {
    /// No values.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of values.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The id of the symbol or number with this text, which is the next one if it is new.
    ///
    /// # Panics
    /// If this would be value number 2³¹.
    pub fn insert(&mut self, text: &str) -> u32 {
        self.intern(Value::of_text(text.as_bytes()))
    }

    /// The id of the symbol or number with this text, if it is known.
    pub fn id(&self, text: &str) -> Option<u32> {
        self.find(Value::of_text(text.as_bytes()))
    }

    /// The text of a value. A record is written as `[1, a]`, and a branch as `$Name(1, a)`.
    ///
    /// # Panics
    /// If there is no such value.
    pub fn name(&self, id: u32) -> Cow<'_, str> {
        match self.text(id) {
            Cow::Borrowed(text) => String::from_utf8_lossy(text),
            Cow::Owned(text) => String::from_utf8_lossy(&text).into_owned().into(),
        }
    }

    /// Whether the value is a record or a branch, and no symbol or number.
    pub fn is_compound(&self, id: u32) -> bool {
        matches!(self.entries[id as usize], Entry::Record { .. })
    }

    pub(crate) fn text(&self, id: u32) -> Cow<'_, [u8]> {
        if let Value::Text(text) = self.get(id) {
            return text.into();
        }
        let (mut text, mut waiting) = (Vec::new(), vec![Ok(id)]);
        while let Some(next) = waiting.pop() {
            let (open, fields, close) = match next.map(|id| self.get(id)) {
                Err(sign) => (sign, &[][..], &b""[..]),
                Ok(Value::Text(plain)) => (plain, &[][..], &b""[..]),
                Ok(Value::Integer(number)) => {
                    text.extend(itoa::Buffer::new().format(number).as_bytes());
                    continue;
                }
                Ok(Value::Record(fields)) => (&b"["[..], fields, &b"]"[..]),
                Ok(Value::Branch(fields)) => {
                    text.push(b'$');
                    text.extend(&*self.text(fields[0]));
                    let length = usize::from(fields.len() > 1);
                    (&b"("[..length], &fields[1..], &b")"[..length])
                }
            };
            text.extend(open);
            waiting.extend((!close.is_empty()).then_some(Err(close)));
            for (at, &field) in fields.iter().enumerate().rev() {
                waiting.push(Ok(field));
                waiting.extend((at > 0).then_some(Err(&b", "[..])));
            }
        }
        text.into()
    }

    #[inline]
    pub(crate) fn get(&self, id: u32) -> Value<'_> {
        match self.entries[id as usize] {
            Entry::Integer(number) => Value::Integer(number),
            Entry::Text { start, length } => Value::Text(&self.texts[start..][..length as usize]),
            Entry::Record { start, length, is_branch } => {
                let fields = &self.fields[start..][..length as usize];
                if is_branch { Value::Branch(fields) } else { Value::Record(fields) }
            }
        }
    }

    pub(crate) fn find(&self, value: Value<'_>) -> Option<u32> {
        self.find_small(value).or_else(|| self.find_hashed(value, value.hash()))
    }

    #[inline]
    fn find_small(&self, value: Value<'_>) -> Option<u32> {
        match value.as_word() {
            Some(word) => self.by_word.get(&word).copied(),
            None => self.by_number.get(value.as_index()?).copied().filter(|&id| id != ABSENT),
        }
    }

    #[inline]
    fn find_hashed(&self, value: Value<'_>, hash: u32) -> Option<u32> {
        let is_same = |&(id, known): &(u32, u32)| known == hash && self.get(id) == value;
        self.ids.find(spread(hash), is_same).map(|&(id, _)| id)
    }

    #[inline]
    pub(crate) fn intern(&mut self, value: Value<'_>) -> u32 {
        self.find_small(value).unwrap_or_else(|| self.intern_other(value))
    }

    fn intern_other(&mut self, value: Value<'_>) -> u32 {
        if let Some(word) = value.as_word() {
            let id = self.push(value);
            self.by_word.insert(word, id);
            return id;
        }
        let hash = value.hash();
        let known = self.find_hashed(value, hash);
        let id = known.unwrap_or_else(|| self.push(value));
        if let Some(small) = value.as_index().filter(|&small| small < 16 * self.len()) {
            self.by_number.resize(self.by_number.len().max(small + 1), ABSENT);
            self.by_number[small] = id;
        } else if known.is_none() {
            self.ids.insert_unique(spread(hash), (id, hash), |&(_, hash)| spread(hash));
        }
        id
    }

    /// Interns a value of another table, where `ids` has the id here of each of its fields.
    pub(crate) fn import(&mut self, value: Value<'_>, ids: &[u32]) -> u32 {
        let own = |fields: &[u32]| Vec::from_iter(fields.iter().map(|&it| ids[it as usize]));
        match value {
            Value::Record(fields) => self.intern(Value::Record(&own(fields))),
            Value::Branch(fields) => self.intern(Value::Branch(&own(fields))),
            plain => self.intern(plain),
        }
    }

    fn push(&mut self, value: Value<'_>) -> u32 {
        assert!(self.len() < MOST_VALUES - 1, "fewer than 2^31 values");
        let length = |length: usize| u32::try_from(length).expect("a value is shorter than 4 GiB");
        let entry = match value {
            Value::Integer(number) => Entry::Integer(number),
            Value::Text(text) => {
                self.texts.extend_from_slice(text);
                Entry::Text { start: self.texts.len() - text.len(), length: length(text.len()) }
            }
            Value::Record(fields) | Value::Branch(fields) => {
                let (start, is_branch) = (self.fields.len(), matches!(value, Value::Branch(_)));
                self.fields.extend_from_slice(fields);
                Entry::Record { start, length: length(fields.len()), is_branch }
            }
        };
        let id = self.len() as u32;
        self.entries.push(entry);
        id
    }

    /// Gives the value `order[n]` the id n. Returns the new id of each old one.
    pub(crate) fn reorder(&mut self, order: &[u32]) -> Vec<u32> {
        let mut ids = vec![0; order.len()];
        (0..).zip(order).for_each(|(new, &old)| ids[old as usize] = new);
        self.entries = order.iter().map(|&old| self.entries[old as usize]).collect();
        self.ids.iter_mut().for_each(|(id, _)| *id = ids[*id as usize]);
        let small = self.by_number.iter_mut().filter(|id| **id != ABSENT);
        small.chain(self.by_word.values_mut()).for_each(|id| *id = ids[*id as usize]);
        ids
    }

    /// The value as a number, if it is one, or a typed literal of RDF with one.
    pub(crate) fn float<F: std::str::FromStr>(&self, id: u32) -> Option<F> {
        let text = self.name(id);
        let literal = text.strip_prefix('"').and_then(|rest| rest.split_once("\"^^"));
        literal.map_or(&*text, |(number, _)| number).parse().ok()
    }

    /// Numbers by their size, and after them all else by its text. `None` if one is NaN.
    #[inline]
    pub(crate) fn compare_numbers(&self, left: u32, right: u32) -> Option<Ordering> {
        if let (Value::Integer(left), Value::Integer(right)) = (self.get(left), self.get(right)) {
            return Some(left.cmp(&right));
        }
        // Large integers may be equal as floats.
        let exact = || self.float::<i128>(left).zip(self.float::<i128>(right));
        match (self.float::<f64>(left), self.float::<f64>(right)) {
            (Some(one), Some(other)) if one == other => {
                Some(exact().map_or(Ordering::Equal, |(one, other)| one.cmp(&other)))
            }
            (Some(one), Some(other)) => one.partial_cmp(&other),
            (None, None) => Some(self.text(left).cmp(&self.text(right))),
            (one, other) => Some(one.is_none().cmp(&other.is_none())),
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let words = self.fields.len() + self.by_number.len();
        size_of_val(&self.entries[..])
            + self.texts.len()
            + 4 * words
            + 9 * self.ids.capacity()
            + 17 * self.by_word.capacity()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A number may be too large for `by_number` when it first comes, and small enough later.
    #[test]
    fn a_value_keeps_its_id_wherever_it_is_held() {
        cflreach_testing::check_seeds(20, |seed| {
            let mut random = fastrand::Rng::with_seed(seed);
            let (mut values, mut texts) = (Values::new(), Vec::new());
            for _ in 0..400 {
                let text = match random.bool() {
                    true => random.i32(-20..600).to_string(),
                    false => {
                        (0..random.usize(..10)).map(|_| ['\0', 'a'][random.usize(..2)]).collect()
                    }
                };
                let known = texts.iter().position(|it| *it == text).map(|id| id as u32);
                assert_eq!(values.id(&text), known);
                assert_eq!(values.insert(&text), known.unwrap_or(texts.len() as u32));
                texts.extend(known.is_none().then_some(text));
            }
            values.reorder(&Vec::from_iter((0..texts.len() as u32).rev()));
            assert!((0..).zip(texts.iter().rev()).all(|(id, text)| values.id(text) == Some(id)));
        });
    }
}
