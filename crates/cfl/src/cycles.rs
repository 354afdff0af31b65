//! The strong components of a graph that is given as lists.

use std::convert::Infallible;

use cflreach_tc::{ComponentSearch, Groups, Visitor};

/// Calls `visit` with the members of each strong component of `edges` and the ends of the edges that
/// leave it, after all components that it reaches.
pub(crate) fn for_each_component(edges: &Groups<u32>, visit: impl FnMut(&[u32], &mut [u32])) {
    struct Listed<'a, F>(&'a Groups<u32>, F);

    impl<F: FnMut(&[u32], &mut [u32])> Visitor for Listed<'_, F> {
        type Error = Infallible;

        const KNOWS_ALL_EDGES: bool = true;

        #[inline]
        fn successors(&mut self, node: u32, edges: &mut Vec<u32>) -> Result<(), Infallible> {
            edges.extend(&self.0[node]);
            Ok(())
        }

        #[inline]
        fn component(&mut self, members: &[u32], leaving: &mut [u32]) -> Result<(), Infallible> {
            self.1(members, leaving);
            Ok(())
        }
    }

    let (mut search, mut listed) = (ComponentSearch::new(edges.key_count()), Listed(edges, visit));
    let nodes = 0..edges.key_count() as u32;
    let mut roots = nodes.clone().filter(|&node| !edges[node].is_empty());
    let Ok(()) = roots.try_for_each(|node| search.run(node, &mut listed));
    // In a sparse graph many nodes have no edge at all, and need no search.
    nodes.filter(|&node| !search.is_finished(node)).for_each(|node| listed.1(&[node], &mut []));
}

/// Which nodes can come back to themselves.
pub(crate) fn on_cycles(edges: &Groups<u32>) -> Vec<bool> {
    let mut is_on_cycle = vec![false; edges.key_count()];
    for_each_component(edges, |members, _| {
        for &member in members {
            is_on_cycle[member as usize] = members.len() > 1 || edges[member].contains(&member);
        }
    });
    is_on_cycle
}
