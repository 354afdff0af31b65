//! The strong components that some sources reach, in topological order.

use std::convert::Infallible;

use cflreach_tc::{ComponentSearch, Groups, Visitor};

use crate::{Graph, NONE};

pub(crate) struct Components {
    /// The members of each component, from the last component to the first.
    members: Groups<u32>,
    component_of: Vec<u32>,
}

impl Components {
    pub(crate) fn new<L>(graph: &Graph<L>, sources: &[u32]) -> Self {
        let count = graph.vertex_count();
        let found = Self { members: Groups::new(), component_of: vec![NONE; count] };
        let mut collector = Collector { graph, found };
        let mut search = ComponentSearch::new(count);
        for &source in sources {
            let Ok(()) = search.run(source, &mut collector);
        }
        collector.found
    }

    /// The members of each component, of which the first is where the search came in.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.members.key_count() as u32).rev().map(|component| &self.members[component])
    }

    #[inline]
    pub(crate) fn are_together(&self, a: u32, b: u32) -> bool {
        self.component_of[a as usize] == self.component_of[b as usize]
    }
}

struct Collector<'a, L> {
    graph: &'a Graph<L>,
    found: Components,
}

impl<L> Visitor for Collector<'_, L> {
    type Error = Infallible;

    const KNOWS_ALL_EDGES: bool = true;

    fn successors(&mut self, vertex: u32, edges: &mut Vec<u32>) -> Result<(), Infallible> {
        edges.extend(self.graph.successors(vertex).iter().rev());
        Ok(())
    }

    fn component(&mut self, members: &[u32], _: &mut [u32]) -> Result<(), Infallible> {
        let found = &mut self.found;
        for &member in members {
            found.component_of[member as usize] = found.members.key_count() as u32;
        }
        found.members.push(members.iter().copied());
        Ok(())
    }
}
