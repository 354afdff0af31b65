//! A plain list of tuples.

/// It may have a tuple twice.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tuples {
    pub(crate) arity: usize,
    /// The values of one tuple after the other.
    pub(crate) values: Vec<u32>,
    pub(crate) count: usize,
}

impl Tuples {
    pub(crate) fn new(arity: usize) -> Self {
        Self { arity, ..Self::default() }
    }

    pub(crate) fn push(&mut self, tuple: &[u32]) {
        self.values.extend_from_slice(tuple);
        self.count += 1;
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> + Clone {
        (0..self.count).map(|at| &self.values[at * self.arity..][..self.arity])
    }
}
