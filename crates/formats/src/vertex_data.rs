//! What is known of vertices, beside their names.

use serde::{Deserialize, Serialize};

use crate::Names;

/// A file may give each vertex attributes of its own, and each column takes room for all vertices.
const MOST_COLUMNS: usize = 256;

/// Columns of text about vertices, such as where each stands in a program. It comes from the attributes of
/// nodes in a graph's file, or [from a table](crate::GraphReader::read_vertex_data). It keeps at most 256 columns.
///
/// ```
/// use cflreach_formats::{GraphReader, Source};
///
/// let source = Source::new("flow.dot", "digraph { a -> b [label=x]; b [role=sink] }".as_bytes());
/// let data = GraphReader::new().read_labelled(source, None)?.data;
/// let role = data.column("role").expect("a column");
/// assert_eq!((role.value(0), role.vertices_with("sink")), (None, vec![1]));
/// # Ok::<(), cflreach_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct VertexData {
    columns: Vec<DataColumn>,
}

/// One column of [`VertexData`]. A vertex has no value, one, or several if a table has several rows for it.
#[derive(Clone, Debug, Default)]
pub struct DataColumn {
    name: String,
    values: Names,
    /// For each vertex the id of its first value plus one, or 0.
    first: Vec<u32>,
    /// Vertices, each with the id of a later value.
    later: Vec<(u32, u32)>,
}

/// A column as a saved file has it.
#[derive(Deserialize, Serialize)]
pub(crate) struct StoredColumn {
    name: String,
    values: Vec<String>,
    /// Vertices, each with a place in `values`.
    cells: Vec<(u32, u32)>,
}

impl VertexData {
    /// The columns, in the order in which they came.
    pub fn columns(&self) -> &[DataColumn] {
        &self.columns
    }

    /// The column called `name`, or else one whose name differs only by case.
    pub fn column(&self, name: &str) -> Option<&DataColumn> {
        let exact = self.columns.iter().find(|column| column.name == name);
        exact.or_else(|| {
            self.columns.iter().find(|column| column.name.to_lowercase() == name.to_lowercase())
        })
    }

    /// Gives `vertex` this `value` in `column`, in place of its first one. An empty value is none.
    pub fn set(&mut self, vertex: u32, column: &str, value: &str) {
        if let Some(at) = self.position(column) {
            self.columns[at].set(vertex, value);
        }
    }

    /// Takes in `other`, whose values go first where both have one.
    pub fn extend(&mut self, other: Self) {
        for column in other.columns {
            let Some(own) = self.position(&column.name).map(|at| &mut self.columns[at]) else {
                continue;
            };
            if own.first.is_empty() {
                *own = column;
                continue;
            }
            column.cells().for_each(|(vertex, _)| own.set(vertex, ""));
            own.later.retain(|&(vertex, _)| column.value(vertex).is_none());
            column.cells().for_each(|(vertex, id)| own.add(vertex, column.values.name(id)));
        }
    }

    /// Where the column called `name` is, which is made if there is room.
    pub(crate) fn position(&mut self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.name == name).or_else(|| {
            let new = DataColumn { name: name.to_owned(), ..DataColumn::default() };
            self.columns.extend((self.columns.len() < MOST_COLUMNS).then_some(new));
            self.columns.iter().rposition(|column| column.name == name)
        })
    }

    /// Gives `vertex` one more value in the column at a [position](Self::position).
    pub(crate) fn add(&mut self, vertex: u32, position: usize, value: &str) {
        self.columns[position].add(vertex, value);
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let bytes =
            |it: &DataColumn| it.values.heap_bytes() + 4 * it.first.len() + 8 * it.later.len();
        self.columns.iter().map(bytes).sum()
    }

    pub(crate) fn stored(&self) -> Vec<StoredColumn> {
        let stored = |column: &DataColumn| StoredColumn {
            name: column.name.clone(),
            values: column.values.iter().map(String::from).collect(),
            cells: column.cells().collect(),
        };
        self.columns.iter().map(stored).collect()
    }

    /// `None` if a cell is of no value, or of none of `vertex_count` vertices.
    pub(crate) fn restored(columns: Vec<StoredColumn>, vertex_count: u32) -> Option<Self> {
        let mut data = Self::default();
        for StoredColumn { name, values, cells } in columns {
            let position = data.position(&name)?;
            for (vertex, value) in cells {
                data.add(
                    vertex,
                    position,
                    values.get(value as usize).filter(|_| vertex < vertex_count)?,
                );
            }
        }
        Some(data)
    }
}

impl DataColumn {
    /// What its file calls it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The first value of `vertex`, in O(1).
    pub fn value(&self, vertex: u32) -> Option<&str> {
        Some(self.values.name(self.first.get(vertex as usize)?.checked_sub(1)?))
    }

    /// The distinct values.
    pub fn values(&self) -> &Names {
        &self.values
    }

    /// The vertices that have `value`, ascending. It takes O(vertices).
    pub fn vertices_with(&self, value: &str) -> Vec<u32> {
        let wanted = self.values.id(value);
        let mut found =
            Vec::from_iter(self.cells().filter(|cell| Some(cell.1) == wanted).map(|cell| cell.0));
        found.sort_unstable();
        found.dedup();
        found
    }

    /// Vertices, each with the id of a value. The first values come first.
    fn cells(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        let first =
            (0..).zip(&self.first).filter_map(|(vertex, id)| Some((vertex, id.checked_sub(1)?)));
        first.chain(self.later.iter().copied())
    }

    fn set(&mut self, vertex: u32, value: &str) {
        self.first.resize(self.first.len().max(vertex as usize + 1), 0);
        self.first[vertex as usize] =
            if value.is_empty() { 0 } else { self.values.insert(value) + 1 };
    }

    fn add(&mut self, vertex: u32, value: &str) {
        match self.first.get(vertex as usize) {
            _ if value.is_empty() => {}
            None | Some(0) => self.set(vertex, value),
            Some(_) => self.later.push((vertex, self.values.insert(value))),
        }
    }
}
