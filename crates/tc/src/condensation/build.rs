//! How a condensation is made.

use cflreach_fastset::internal::Meter;
use cflreach_fastset::{Budget, DenseSet};
use cflreach_support::Id;

use super::{Component, Condensation, Omitted};
use crate::{ComponentSearch, Error, Groups, Visitor};

/// Makes a [`Condensation`] of any acyclic graph whose nodes hold targets. It is for the other
/// cflreach crates, and no part of the stable API.
#[derive(Debug)]
pub struct CondensationBuilder {
    successors: Groups<Component>,
    targets: Vec<(u32, Component)>,
    /// For each vertex, its place in `targets` plus one, or 0.
    place_of: Vec<u32>,
    /// Each further node that holds a target, after the place of that target.
    shared: Vec<(u32, Component)>,
}

impl Default for CondensationBuilder {
    fn default() -> Self {
        Self {
            successors: Groups::new(),
            targets: Vec::new(),
            place_of: Vec::new(),
            shared: Vec::new(),
        }
    }
}

impl CondensationBuilder {
    /// Adds the next node, which has edges to some earlier ones. Rows list the targets in the order in
    /// which they are first given.
    pub fn push(&mut self, targets: &[u32], successors: impl Iterator<Item = u32>) {
        let node = Component::from_u32(self.successors.key_count() as u32);
        self.successors.push(successors.map(Component::from_u32));
        for &target in targets {
            if self.place_of.len() <= target as usize {
                self.place_of.resize(target as usize + 1, 0);
            }
            match self.place_of[target as usize].checked_sub(1) {
                Some(place) => self.shared.push((place, node)),
                None => {
                    self.targets.push((target, node));
                    self.place_of[target as usize] = self.targets.len() as u32;
                }
            }
        }
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        self.successors.heap_bytes()
            + 8 * (self.targets.len() + self.shared.len())
            + 4 * self.place_of.len()
    }

    /// The pairs of each of `sources`, which ascend, with the targets that its node reaches.
    pub fn build(self, sources: impl Iterator<Item = (u32, u32)>) -> Condensation {
        let Self { mut successors, mut targets, mut shared, .. } = self;
        // A target that several nodes hold gets a component of its own, below all others.
        shared.sort_unstable();
        let leaves = shared.chunk_by(|a, b| a.0 == b.0).count() as u32;
        let raised = |node: Component| Component::from_u32(node.to_u32() + leaves);
        targets.iter_mut().for_each(|(_, holder)| *holder = raised(*holder));
        if leaves > 0 {
            let mut to_leaves = Vec::new();
            for (leaf, holders) in
                (0..).map(Component::from_u32).zip(shared.chunk_by(|a, b| a.0 == b.0))
            {
                let first = std::mem::replace(&mut targets[holders[0].0 as usize].1, leaf);
                let holders = holders.iter().map(|&(_, holder)| raised(holder)).chain([first]);
                to_leaves.extend(holders.map(|holder| (holder.to_u32(), leaf)));
            }
            let edges = successors.pairs().map(|(from, to)| (from + leaves, raised(to)));
            let count = successors.key_count() + leaves as usize;
            successors = Groups::from_pairs(count, edges.chain(to_leaves.iter().copied()));
        }
        let sources = sources.map(|(source, node)| (source, raised(Component::from_u32(node))));
        Condensation {
            successors,
            sources: sources.collect(),
            targets,
            acyclic: DenseSet::new(),
            omitted: Omitted::None,
        }
    }
}

/// The search is the one that makes a closure, so the targets come in the same order.
pub(crate) fn condense(edges: &Groups<u32>, budget: &Budget) -> Result<Condensation, Error> {
    let vertices = 0..edges.key_count() as u32;
    let mut condensing = Condensing {
        edges,
        builder: CondensationBuilder::default(),
        component_of: vec![0; vertices.len()],
        acyclic: DenseSet::new(),
        meter: Meter::new(budget, "finding components"),
    };
    let mut search = ComponentSearch::new(vertices.len());
    vertices.clone().try_for_each(|root| search.run(root, &mut condensing))?;
    let Condensing { builder, component_of, acyclic, .. } = condensing;
    Ok(Condensation { acyclic, ..builder.build(vertices.zip(component_of)) })
}

struct Condensing<'a> {
    edges: &'a Groups<u32>,
    builder: CondensationBuilder,
    component_of: Vec<u32>,
    acyclic: DenseSet,
    meter: Meter,
}

impl Visitor for Condensing<'_> {
    type Error = Error;

    const KNOWS_ALL_EDGES: bool = true;

    fn successors(&mut self, vertex: u32, edges: &mut Vec<u32>) -> Result<(), Error> {
        let successors = &self.edges[vertex];
        successors.iter().try_for_each(|&to| Error::check_vertex(to, self.component_of.len()))?;
        edges.extend(successors);
        Ok(())
    }

    fn component(&mut self, members: &[u32], leaving: &mut [u32]) -> Result<(), Error> {
        let component = self.builder.successors.key_count() as u32;
        members.iter().for_each(|&member| self.component_of[member as usize] = component);
        if let [only] = *members
            && !self.edges[only].contains(&only)
        {
            self.acyclic.insert(only);
        }
        leaving.iter_mut().for_each(|to| *to = self.component_of[*to as usize]);
        leaving.sort_unstable();
        self.builder.push(members, leaving.chunk_by(u32::eq).map(|repeats| repeats[0]));
        Ok(self.meter.spend(1, || self.edges.heap_bytes() + self.builder.heap_bytes())?)
    }
}
