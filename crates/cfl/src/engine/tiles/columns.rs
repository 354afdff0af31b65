//! The order of the columns, and the edges of the graph as matrices in that order.

use cflreach_bmm::SparseMatrix;
use cflreach_support::{Id, IdVec, id_type};
use cflreach_tc::Groups;

use super::depth_first::DepthFirst;
use super::shape::{Shape, TailEdges};
use crate::engine::selection::Selection;
use crate::product::{Bracket, Product};
use crate::{Edge, EdgeWalk};

/// Lanes begin at a multiple of this, which is the width of a tile.
const LANE_ALIGNMENT: usize = 512;
/// Vertices are moved as deep as their edges allow if this many times fewer edges then skip a
/// depth. On the mesh fe_ocean they are 6 times fewer, and the rows become 3 times shorter. On the
/// other networks they are under 2 times fewer, and the rows would become up to 3 times longer.
const LOWER_IF_SKIPS_FALL_BY: u64 = 4;

id_type! {
    /// The edges that close one bracket, or those of one step of a tail.
    pub(super) struct Matrix;
}

impl Matrix {
    pub(super) fn of_tail(edges: TailEdges) -> Self {
        Self(edges.to_u32())
    }

    pub(super) fn closing(bracket: Bracket, shape: &Shape) -> Self {
        Self(shape.tail_edges.len() as u32 + bracket.to_u32())
    }
}

/// Each vertex has a column in each lane. Lane 0 holds the vertices at which a run can end.
pub(super) struct Columns {
    column_of: Vec<u32>,
    vertex_at: Vec<u32>,
    matrices: IdVec<Matrix, SparseMatrix>,
}

impl Columns {
    /// The distance from a vertex's column in one lane to that in the next.
    pub(super) fn lane_width(vertex_count: usize) -> usize {
        vertex_count.next_multiple_of(LANE_ALIGNMENT).max(LANE_ALIGNMENT)
    }

    /// The vertices in the order of their columns.
    pub(super) fn order(product: &Product<'_>, shape: &Shape) -> Vec<u32> {
        let late = shape.late_terminals.iter().copied();
        by_depth(&Selection::new(product.graph(), product.alphabet(), late).lists())
    }

    pub(super) fn new(product: &Product<'_>, shape: &Shape, vertex_at: Vec<u32>) -> Self {
        let mut column_of = vec![0; vertex_at.len()];
        (0..).zip(&vertex_at).for_each(|(column, &vertex)| column_of[vertex as usize] = column);

        let mut columns = Self { column_of, vertex_at, matrices: IdVec::default() };
        let mut ones = IdVec::filled(shape.tail_edges.len() + product.bracket_count(), Vec::new());
        columns.for_each_one(product, shape, |matrix, one, _| ones[matrix].push(one));
        columns.matrices = ones
            .values_mut()
            .iter_mut()
            .map(std::mem::take)
            .map(SparseMatrix::from_pairs)
            .collect();
        columns
    }

    /// Calls `visit` with each one of each matrix, by ascending row, and the edge that it stands for.
    pub(super) fn for_each_one(
        &self,
        product: &Product<'_>,
        shape: &Shape,
        mut visit: impl FnMut(Matrix, (u32, u32), Edge),
    ) {
        let mut visit =
            |matrix, row, walk: EdgeWalk| visit(matrix, (row, self.of(walk.end())), walk.edge);
        for (edges, terminals) in shape.tail_edges.iter() {
            let selection =
                Selection::new(product.graph(), product.alphabet(), terminals.iter().copied());
            for (row, &vertex) in (0..).zip(&self.vertex_at) {
                selection.for_each_walk(vertex, |walk| visit(Matrix::of_tail(edges), row, walk));
            }
        }
        for (row, &vertex) in (0..).zip(&self.vertex_at) {
            product.for_each_closing_edge(vertex, |bracket, walk| {
                visit(Matrix::closing(bracket, shape), row, walk)
            });
        }
    }

    /// The same columns, with each matrix transposed.
    pub(super) fn transposed(&self) -> Self {
        let transposed = |matrix: &SparseMatrix| {
            SparseMatrix::from_pairs(matrix.pairs().map(|(a, b)| (b, a)).collect())
        };
        let matrices = self.matrices.values().iter().map(transposed).collect();
        Self { column_of: self.column_of.clone(), vertex_at: self.vertex_at.clone(), matrices }
    }

    /// The first column of `lane`.
    #[inline]
    pub(super) fn lane_start(&self, lane: u8) -> u32 {
        u32::from(lane) * Self::lane_width(self.vertex_at.len()) as u32
    }

    /// The column of `vertex` in lane 0.
    #[inline]
    pub(super) fn of(&self, vertex: u32) -> u32 {
        self.column_of[vertex as usize]
    }

    /// The vertex of each column of lane 0.
    #[inline]
    pub(super) fn vertices(&self) -> &[u32] {
        &self.vertex_at
    }

    #[inline]
    pub(super) fn matrix(&self, matrix: Matrix) -> &SparseMatrix {
        &self.matrices[matrix]
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let matrices = self.matrices.values().iter().map(SparseMatrix::heap_bytes);
        2 * size_of_val(&*self.vertex_at) + self.matrices.heap_bytes() + matrices.sum::<usize>()
    }
}

/// The vertices by their longest distance from a root, without the edges that close cycles.
///
/// Vertices that a row has together are mostly at similar depths, so they fall into few tiles. And
/// a vertex comes before those that it reaches, whose rows its own row covers.
fn by_depth(ends: &Groups<u32>) -> Vec<u32> {
    let count = ends.key_count();
    let (mut search, mut finished) = (DepthFirst::new(count), Vec::with_capacity(count));
    for root in 0..count as u32 {
        search.run(root, |vertex, edges| edges.extend(&ends[vertex]), &mut finished);
    }
    let (mut depths, mut is_done) = (vec![0u32; count], vec![false; count]);
    for &vertex in finished.iter().rev() {
        is_done[vertex as usize] = true;
        let below = depths[vertex as usize] + 1;
        for &end in ends[vertex].iter().filter(|&&end| !is_done[end as usize]) {
            depths[end as usize] = depths[end as usize].max(below);
        }
    }

    // In a mesh, a root at a notch of the border belongs beside its neighbours, and not on top.
    let (mut lowered, mut skipping) = (depths.clone(), [0u64; 2]);
    for &vertex in &finished {
        let depth = depths[vertex as usize];
        let children =
            || ends[vertex].iter().map(|&end| end as usize).filter(|&end| depths[end] > depth);
        let lowest = children().map(|child| lowered[child] - 1).min().unwrap_or(depth);
        lowered[vertex as usize] = lowest;
        for child in children() {
            skipping[0] += u64::from(depths[child] - depth > 1);
            skipping[1] += u64::from(lowered[child] - lowest > 1);
        }
    }
    let depths = if LOWER_IF_SKIPS_FALL_BY * skipping[1] < skipping[0] { lowered } else { depths };

    let depth_count = depths.iter().max().map_or(0, |&deepest| deepest as usize + 1);
    let with_depth = finished.iter().rev().map(|&vertex| (depths[vertex as usize], vertex));
    Groups::from_pairs(depth_count, with_depth).pairs().map(|(_, vertex)| vertex).collect()
}
