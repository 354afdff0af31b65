//! Columns of text that are held in memory.

use rustc_hash::FxHashMap;

use super::{Batch, Batches, Cell, Cells, ROWS_AT_ONCE, Selection, TypedTable};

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

    fn heap_bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.ends[..])
    }
}

impl Cells for Texts {
    fn get(&self, row: usize) -> Cell<'_> {
        let start = || row.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.ends.get(row).map_or(Cell::Null, |&end| Cell::Text(&self.text[start()..end]))
    }
}

/// It is filled a row at a time, and any row may bring a new column.
#[derive(Default)]
pub struct TextTable {
    places: FxHashMap<String, usize>,
    columns: Vec<(String, Texts)>,
    len: usize,
}

impl TextTable {
    /// Sets a cell of the unfinished row, and gives the place of its `column`.
    pub fn put(&mut self, column: &str, text: &str) -> usize {
        let place = self.places.get(column).copied().unwrap_or_else(|| {
            self.places.insert(column.to_owned(), self.columns.len());
            self.columns.push((column.to_owned(), Texts::default()));
            self.columns.len() - 1
        });
        self.columns[place].1.put(self.len, text);
        place
    }

    /// Gives the number of rows.
    pub fn end_row(&mut self) -> usize {
        self.len += 1;
        self.len
    }

    pub fn heap_bytes(&self) -> usize {
        self.columns.iter().map(|column| column.1.heap_bytes()).sum()
    }
}

/// The rows of a column from this one on.
struct Rest<'a>(&'a Texts, usize);

impl Cells for Rest<'_> {
    fn get(&self, row: usize) -> Cell<'_> {
        self.0.get(self.1 + row)
    }
}

impl TypedTable for TextTable {
    fn columns(&self) -> Vec<(String, Option<String>)> {
        self.columns.iter().map(|column| (column.0.clone(), None)).collect()
    }

    fn batches(&self, selection: Selection<'_>) -> Result<Batches<'_>, String> {
        let columns = selection.columns.to_vec();
        Ok(Box::new((0..self.len).step_by(ROWS_AT_ONCE).map(move |first| {
            let columns =
                columns.iter().map(|&at| Box::new(Rest(&self.columns[at].1, first)) as _).collect();
            Ok(Batch { len: ROWS_AT_ONCE.min(self.len - first), columns })
        })))
    }
}
