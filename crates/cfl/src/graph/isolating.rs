//! Taking vertices out of all paths.

use super::Graph;

impl Graph {
    /// Removes the edges of `vertices`, so that only the empty path touches them. All vertices, labels and
    /// [ids of edges](Self::edge_ids) stay as they are. It takes O(vertices + edges).
    ///
    /// ```
    /// let mut graph: cflreach_cfl::Graph = [(0, 1, "a"), (1, 2, "a"), (0, 2, "b")].into_iter().collect();
    /// graph.isolate([1]);
    /// assert!(graph.edges().flat_map(|edge| graph.edge_ids(edge)).map(|id| id.index()).eq([2]));
    /// ```
    pub fn isolate(&mut self, vertices: impl IntoIterator<Item = u32>) {
        let isolated = self.vertex_set(vertices);
        let keeps = |from, to| !isolated.contains(from) && !isolated.contains(to);
        self.identities.retain(&self.outgoing, keeps);
        self.outgoing.retain(keeps);
        self.incoming.take();
        self.edge_count = self.vertices().map(|from| self.outgoing.of(from).len()).sum();
    }
}
