//! All pairs, by Gauss-Jordan elimination of a block of vertices at a time. Nearly all the work
//! is then in matrix products.

#[allow(unsafe_code)]
mod kernel;

use std::mem::replace;
use std::ops::Range;

use cflreach_semiring::{StarSemiring, star_of_matrix};
use cflreach_tc::Backend;

use self::kernel::{Kernel, TILE};
use crate::{Budget, Error, Graph};

const BLOCK: usize = 2 * TILE;

/// The sum of the paths between every two vertices: the star of the graph's matrix.
/// [`Solver::all_pairs`](crate::Solver::all_pairs) makes it.
///
/// ```
/// use cflreach_paths::{Graph, Solver, semiring::Shortest};
///
/// let ring = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 2.0), (2, 0, 4.0)]);
/// let distances = Solver::new().all_pairs(&ring.map(|&length| Shortest::new(length)))?;
/// assert_eq!(distances.row(1)[0].get(), 6.0);
/// # Ok::<(), cflreach_paths::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AllPairs<A> {
    vertex_count: usize,
    entries: Vec<A>,
}

impl<A> AllPairs<A> {
    pub(crate) fn new(graph: &Graph<A>, budget: &Budget) -> Result<Self, Error>
    where
        A: StarSemiring + 'static,
    {
        // Isolated vertices pad the matrix to whole tiles.
        let vertex_count = graph.vertex_count();
        let small = vertex_count <= BLOCK;
        let side = if small { vertex_count } else { vertex_count.next_multiple_of(TILE) };
        let bytes = (side + 3 * BLOCK).saturating_mul(side).saturating_mul(size_of::<A>());
        budget.check(bytes)?;

        let mut entries = vec![A::zero(); side * side];
        for (tail, head, label) in graph.edges() {
            let entry = &mut entries[tail as usize * side + head as usize];
            *entry = entry.plus(label);
        }
        if small {
            star_of_matrix(&mut entries, side)
                .map_err(|pivot| Error::singular(pivot.row() as u32))?;
            return Ok(Self { vertex_count, entries });
        }

        let kernel = Kernel::new(Backend::best());
        for first in (0..side).step_by(BLOCK) {
            budget.report("eliminating", first as u64);
            budget.check(bytes)?;
            eliminate_block(&mut entries, side, first..side.min(first + BLOCK), &kernel)?;
        }
        entries.truncate(vertex_count * side);
        let mut columns = (0..side).cycle();
        entries.retain(|_| columns.next() < Some(vertex_count));
        Ok(Self { vertex_count, entries })
    }

    /// For each vertex, the sum of the paths from `source` to it.
    ///
    /// # Panics
    /// The vertex is out of range.
    pub fn row(&self, source: u32) -> &[A] {
        assert!((source as usize) < self.vertex_count, "vertex {source} is out of range");
        &self.entries[source as usize * self.vertex_count..][..self.vertex_count]
    }

    /// The matrix, with a row for each source. Nothing is copied.
    #[cfg(feature = "ndarray")]
    pub fn into_array(self) -> ndarray::Array2<A> {
        let shape = (self.vertex_count, self.vertex_count);
        ndarray::Array2::from_shape_vec(shape, self.entries).expect("the matrix is square")
    }
}

/// One step of `star_of_matrix`, with the vertices of `block` for its pivot.
fn eliminate_block<A: StarSemiring + 'static>(
    entries: &mut [A],
    side: usize,
    block: Range<usize>,
    kernel: &Kernel<A>,
) -> Result<(), Error> {
    let width = block.len();
    let mut entering = Vec::with_capacity(side * width);
    for row in entries.chunks_exact_mut(side) {
        entering.extend(row[block.clone()].iter_mut().map(|entry| replace(entry, A::zero())));
    }
    let mut star = entering[block.start * width..block.end * width].to_vec();
    star_of_matrix(&mut star, width)
        .map_err(|pivot| Error::singular((block.start + pivot.row()) as u32))?;

    block.clone().for_each(|vertex| entries[vertex * side + vertex] = A::one());
    let (above, rest) = entries.split_at_mut(block.start * side);
    let (pivot_rows, below) = rest.split_at_mut(width * side);
    let leaving: Vec<_> = pivot_rows.iter_mut().map(|entry| replace(entry, A::zero())).collect();
    kernel.add_product(pivot_rows, &star, &leaving, width);
    kernel.add_product(above, &entering[..block.start * width], pivot_rows, width);
    kernel.add_product(below, &entering[block.end * width..], pivot_rows, width);
    Ok(())
}
