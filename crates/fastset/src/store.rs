//! Rows, each distinct one stored once.

use hashbrown::HashTable;

use crate::{Backend, Row};
use cflreach_support::spread;

/// The name of a row in a [`RowStore`]. Rows that were not stored unshared are equal
/// exactly if their ids are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RowId(pub(crate) u32);

impl RowId {
    /// The row without columns, which every store has.
    pub const EMPTY: Self = Self(0);

    /// The id as a number below [`RowStore::row_count`], for side tables.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A prepared row of at least this many words keeps its own allocation, so that it is not copied
/// again. For shorter ones the allocator's overhead would be over a tenth of the row.
const APART_FROM: usize = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Form {
    #[default]
    Dense,
    List,
    /// In an allocation of its own.
    Apart,
}

#[derive(Clone, Copy, Debug, Default)]
struct Header {
    /// Where the words begin; for a row that is kept apart, its position among those.
    words_at: usize,
    /// Where the keys begin; in a dense row, the place of the first word.
    keys_at: usize,
    len: u64,
    word_count: u32,
    form: Form,
}

/// A [`Row`] that owns its words.
#[derive(Clone, Debug)]
struct OwnedRow {
    keys: Box<[u32]>,
    words: Box<[u64]>,
    first: u32,
    len: u64,
}

impl OwnedRow {
    #[inline]
    fn as_row(&self) -> Row<'_> {
        Row { keys: &self.keys, words: &self.words, first: self.first, len: self.len }
    }

    fn heap_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.keys) + size_of_val(&*self.words)
    }
}

/// A row on its way into a [`RowStore`]: see [`RowStore::prepare`].
#[derive(Clone, Debug)]
pub struct PreparedRow(Preparation);

#[derive(Clone, Debug)]
enum Preparation {
    Stored(RowId),
    New { row: OwnedRow, hash: u32 },
}

/// A row that is in the store already.
impl From<RowId> for PreparedRow {
    fn from(id: RowId) -> Self {
        Self(Preparation::Stored(id))
    }
}

/// Immutable rows of a relation, of which equal ones are kept once.
///
/// Real relations are very repetitive, so a table of [`RowId`]s over one store is often
/// hundreds of times smaller than its pairs. Rows come from a
/// [`RowBuilder`](crate::RowBuilder).
///
/// ```
/// use cflreach_fastset::{RowBuilder, RowStore};
///
/// let (mut store, mut builder) = (RowStore::new(), RowBuilder::new());
/// builder.extend([3, 70]);
/// let first = builder.finish(&mut store);
/// builder.extend([70, 3]);
/// assert_eq!(builder.finish(&mut store), first);
/// assert!(store.row(first).iter().eq([3, 70]));
/// ```
#[derive(Clone, Debug)]
pub struct RowStore {
    headers: Vec<Header>,
    keys: Vec<u32>,
    words: Vec<u64>,
    apart: Vec<OwnedRow>,
    apart_bytes: usize,
    /// Each row with half of its hash, so that the table grows without reading rows.
    table: HashTable<(RowId, u32)>,
}

impl RowStore {
    /// A store that holds only [`RowId::EMPTY`].
    pub fn new() -> Self {
        Self {
            headers: vec![Header::default()],
            keys: Vec::new(),
            words: Vec::new(),
            apart: Vec::new(),
            apart_bytes: 0,
            table: HashTable::new(),
        }
    }

    /// The row called `id`.
    ///
    /// # Panics
    /// It may, if `id` is from another store.
    #[inline]
    pub fn row(&self, id: RowId) -> Row<'_> {
        let Header { words_at, keys_at, len, word_count, form } = self.headers[id.index()];
        let words = || &self.words[words_at..][..word_count as usize];
        match form {
            Form::Dense => Row { keys: &[], words: words(), first: keys_at as u32, len },
            Form::List => {
                let keys = &self.keys[keys_at..][..word_count as usize];
                Row { keys, words: words(), first: 0, len }
            }
            Form::Apart => self.apart[words_at].as_row(),
        }
    }

    /// The number of columns in the row called `id`.
    ///
    /// # Panics
    /// It may, if `id` is from another store.
    #[inline]
    pub fn row_len(&self, id: RowId) -> usize {
        self.headers[id.index()].len as usize
    }

    /// The number of distinct rows, the empty one included.
    pub fn row_count(&self) -> usize {
        self.headers.len()
    }

    /// The rows whose ids have an index of `first` or more, in their order. It is no part of the
    /// stable API.
    #[doc(hidden)]
    pub fn rows_from(&self, first: usize) -> impl Iterator<Item = Row<'_>> {
        (first..self.row_count()).map(|index| self.row(RowId(index as u32)))
    }

    /// Stores a row of another store, in time linear in its stored words.
    ///
    /// # Panics
    /// If this would be row number 2³².
    pub fn insert(&mut self, row: Row<'_>) -> RowId {
        if row.is_empty() {
            return RowId::EMPTY;
        }
        let hash = hash(row);
        self.find(row, hash).unwrap_or_else(|| {
            let id = self.insert_unshared(row);
            self.share(id, hash)
        })
    }

    /// The costly half of [`insert`](Self::insert): it hashes `row`, looks for it, and copies it
    /// if it is new. Many threads can do that at once. [`commit`](Self::commit) does the rest, and
    /// must come before the next [`retain`](Self::retain).
    ///
    /// ```
    /// use cflreach_fastset::{RowBuilder, RowStore};
    ///
    /// let (mut store, mut builder) = (RowStore::new(), RowBuilder::new());
    /// let [first, second] = [(); 2].map(|()| {
    ///     builder.extend([3, 70]);
    ///     builder.finish_with(|row| store.prepare(row))
    /// });
    /// assert_eq!(store.commit(first), store.commit(second));
    /// ```
    pub fn prepare(&self, row: Row<'_>) -> PreparedRow {
        if row.is_empty() {
            return RowId::EMPTY.into();
        }
        let hash = hash(row);
        self.find(row, hash).map(PreparedRow::from).unwrap_or_else(|| {
            let Row { keys, words, first, len } = row;
            let row = OwnedRow { keys: keys.into(), words: words.into(), first, len };
            PreparedRow(Preparation::New { row, hash })
        })
    }

    /// Stores a row that this store has prepared. A long new row takes O(1) time.
    ///
    /// # Panics
    /// If this would be row number 2³².
    pub fn commit(&mut self, row: PreparedRow) -> RowId {
        let (row, hash) = match row.0 {
            Preparation::Stored(id) => return id,
            Preparation::New { row, hash } => (row, hash),
        };
        if let Some(id) = self.find(row.as_row(), hash) {
            return id;
        }
        let id = if row.words.len() < APART_FROM {
            self.insert_unshared(row.as_row())
        } else {
            let (words_at, len) = (self.apart.len(), row.len);
            self.apart_bytes += row.heap_bytes();
            self.apart.push(row);
            self.push_header(Header { words_at, len, form: Form::Apart, ..Header::default() })
        };
        self.share(id, hash)
    }

    #[inline]
    fn find(&self, row: Row<'_>, hash: u32) -> Option<RowId> {
        let same = |&(id, known): &(RowId, u32)| {
            known == hash && {
                let old = self.row(id);
                old.first == row.first && old.words == row.words && old.keys == row.keys
            }
        };
        self.table.find(spread(hash), same).map(|&(id, _)| id)
    }

    /// Lets later equal rows find the row `id`.
    #[inline]
    fn share(&mut self, id: RowId, hash: u32) -> RowId {
        self.table.insert_unique(spread(hash), (id, hash), |&(_, hash)| spread(hash));
        id
    }

    #[inline]
    fn push_header(&mut self, header: Header) -> RowId {
        let id = RowId(u32::try_from(self.headers.len()).expect("fewer than 2^32 rows"));
        self.headers.push(header);
        id
    }

    /// Stores a row that is known to be new, without the cost of hashing. An equal row that
    /// is stored later gets another id.
    ///
    /// # Panics
    /// If this would be row number 2³².
    #[inline]
    pub fn insert_unshared(&mut self, row: Row<'_>) -> RowId {
        let is_list = !row.keys.is_empty();
        let id = self.push_header(Header {
            words_at: self.words.len(),
            keys_at: if is_list { self.keys.len() } else { row.first as usize },
            len: row.len,
            word_count: row.words.len() as u32,
            form: if is_list { Form::List } else { Form::Dense },
        });
        self.keys.extend_from_slice(row.keys);
        self.words.extend_from_slice(row.words);
        id
    }

    /// Drops every row that `live` does not yield, and rewrites the ids that it does.
    /// All other ids become invalid. The memory is kept for new rows.
    pub fn retain<'a>(&mut self, live: impl IntoIterator<Item = &'a mut RowId>) {
        let live: Vec<&mut RowId> = live.into_iter().filter(|id| id.0 != 0).collect();
        let mut renamed = vec![0u32; self.headers.len()];
        live.iter().for_each(|id| renamed[id.index()] = 1);
        let (mut rows, mut keys, mut words, mut apart) = (1, 0, 0, 0);
        for (old, name) in renamed.iter_mut().enumerate().filter(|(_, name)| **name != 0) {
            let mut header = self.headers[old];
            let count = header.word_count as usize;
            if header.form == Form::Apart {
                self.apart.swap(header.words_at, apart);
                header.words_at = apart;
                apart += 1;
            } else {
                self.words.copy_within(header.words_at..header.words_at + count, words);
                header.words_at = words;
                words += count;
            }
            if header.form == Form::List {
                self.keys.copy_within(header.keys_at..header.keys_at + count, keys);
                header.keys_at = keys;
                keys += count;
            }
            self.headers[rows] = header;
            *name = rows as u32;
            rows += 1;
        }
        self.headers.truncate(rows);
        self.keys.truncate(keys);
        self.words.truncate(words);
        self.apart_bytes -= self.apart.drain(apart..).map(|row| row.heap_bytes()).sum::<usize>();
        self.table.retain(|(id, _)| {
            id.0 = renamed[id.index()];
            id.0 != 0
        });
        live.into_iter().for_each(|id| id.0 = renamed[id.index()]);
    }

    /// The bytes that the rows occupy.
    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.headers)
            + size_of_val(&*self.keys)
            + size_of_val(&*self.words)
            + self.apart_bytes
            + self.table.len() * 16
    }
}

impl Default for RowStore {
    fn default() -> Self {
        Self::new()
    }
}

#[inline]
fn hash(row: Row<'_>) -> u32 {
    let places = row.keys.iter().fold(row.first, |sum, &key| sum.wrapping_add(key));
    let hash = Backend::best().hash(row.words).wrapping_add(places.into());
    (spread(hash as u32 ^ (hash >> 32) as u32) >> 32) as u32
}
