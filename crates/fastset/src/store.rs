//! Rows, each distinct one stored once.

use hashbrown::HashTable;

use crate::{Backend, Row};

/// The name of a row in a [`RowStore`]. Rows that were not stored unshared are equal
/// exactly if their ids are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RowId(u32);

impl RowId {
    /// The row without columns, which every store has.
    pub const EMPTY: Self = Self(0);

    /// The id as a number below [`RowStore::row_count`], for side tables.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Header {
    words_at: usize,
    /// Where the keys begin; in a dense row, the place of the first word.
    keys_at: usize,
    len: u64,
    word_count: u32,
    sparse: bool,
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
    /// Each row with half of its hash, so that the table grows without reading rows.
    table: HashTable<(RowId, u32)>,
}

impl RowStore {
    /// A store that holds only [`RowId::EMPTY`].
    pub fn new() -> Self {
        let headers = vec![Header::default()];
        Self { headers, keys: Vec::new(), words: Vec::new(), table: HashTable::new() }
    }

    /// The row called `id`.
    ///
    /// # Panics
    /// It may, if `id` is from another store.
    #[inline]
    pub fn row(&self, id: RowId) -> Row<'_> {
        let Header { words_at, keys_at, len, word_count, sparse } = self.headers[id.index()];
        let words = &self.words[words_at..][..word_count as usize];
        if sparse {
            Row { keys: &self.keys[keys_at..][..words.len()], words, first: 0, len }
        } else {
            Row { keys: &[], words, first: keys_at as u32, len }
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

    /// Stores a row of another store, in time linear in its stored words.
    ///
    /// # Panics
    /// If this would be row number 2³².
    pub fn insert(&mut self, row: Row<'_>) -> RowId {
        if row.is_empty() {
            return RowId::EMPTY;
        }
        let places = row.keys.iter().fold(row.first, |sum, &key| sum.wrapping_add(key));
        let hash = Backend::best().hash(row.words).wrapping_add(places.into());
        let hash = (spread(hash as u32 ^ (hash >> 32) as u32) >> 32) as u32;
        let same = |&(id, known): &(RowId, u32)| {
            known == hash && {
                let old = self.row(id);
                old.first == row.first && old.words == row.words && old.keys == row.keys
            }
        };
        if let Some(&(id, _)) = self.table.find(spread(hash), same) {
            return id;
        }
        let id = self.insert_unshared(row);
        self.table.insert_unique(spread(hash), (id, hash), |&(_, hash)| spread(hash));
        id
    }

    /// Stores a row that is known to be new, without the cost of hashing. An equal row that
    /// is stored later gets another id.
    ///
    /// # Panics
    /// If this would be row number 2³².
    #[inline]
    pub fn insert_unshared(&mut self, row: Row<'_>) -> RowId {
        let id = RowId(u32::try_from(self.headers.len()).expect("fewer than 2^32 rows"));
        let sparse = !row.keys.is_empty();
        self.headers.push(Header {
            words_at: self.words.len(),
            keys_at: if sparse { self.keys.len() } else { row.first as usize },
            len: row.len,
            word_count: row.words.len() as u32,
            sparse,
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
        let (mut rows, mut keys, mut words) = (1, 0, 0);
        for (old, name) in renamed.iter_mut().enumerate().filter(|(_, name)| **name != 0) {
            let mut header = self.headers[old];
            let count = header.word_count as usize;
            self.words.copy_within(header.words_at..header.words_at + count, words);
            header.words_at = words;
            words += count;
            if header.sparse {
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
            + self.table.len() * 16
    }
}

impl Default for RowStore {
    fn default() -> Self {
        Self::new()
    }
}

#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
