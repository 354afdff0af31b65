//! The order in which a depth-first search finishes the vertices of a graph.

pub(super) struct DepthFirst {
    is_met: Vec<bool>,
    /// Each open vertex, and where its unexplored edges begin.
    path: Vec<(u32, usize)>,
    edges: Vec<u32>,
}

impl DepthFirst {
    pub(super) fn new(vertex_count: usize) -> Self {
        Self { is_met: vec![false; vertex_count], path: Vec::new(), edges: Vec::new() }
    }

    /// Appends the vertices that `root` reaches, and that no earlier run has met, to `finished`.
    /// Each comes after its successors, unless the edge to one closes a cycle.
    #[inline]
    pub(super) fn run(
        &mut self,
        root: u32,
        mut successors: impl FnMut(u32, &mut Vec<u32>),
        finished: &mut Vec<u32>,
    ) {
        self.edges.push(root);
        loop {
            while let Some(&(vertex, edges_from)) = self.path.last()
                && edges_from == self.edges.len()
            {
                finished.push(vertex);
                self.path.pop();
            }
            let Some(vertex) = self.edges.pop() else { return };
            if !std::mem::replace(&mut self.is_met[vertex as usize], true) {
                self.path.push((vertex, self.edges.len()));
                successors(vertex, &mut self.edges);
            }
        }
    }
}
