//! Transitions that share their targets, which keep `post*` as small as the system.

use std::sync::OnceLock;

use cflreach_fastset::{Budget, Exhausted};
use cflreach_tc::Groups;

use crate::Symbol;
use crate::search::Worklist;

pub(super) type Transition = (u32, Symbol, u32);

/// Where a transition of an automaton leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Target {
    Vertex(u32),
    Junction(u32),
}

impl Default for Target {
    fn default() -> Self {
        Self::Vertex(0)
    }
}

/// A *junction* stands for a set of vertices of an automaton: all that its links lead to. A
/// transition to it stands for one to each of them.
///
/// Each junction that is used leads to a vertex, and each such vertex is part of some configuration.
#[derive(Clone, Debug, Default)]
pub(super) struct Junctions {
    /// Each (vertex, symbol, junction).
    pub(super) transitions: Vec<Transition>,
    /// Each (junction, target).
    pub(super) links: Vec<(u32, Target)>,
    pub(super) count: usize,
    listed: OnceLock<Vec<Transition>>,
}

impl Junctions {
    /// For each junction, where its links lead.
    pub(super) fn onward(&self) -> Groups<Target> {
        Groups::from_pairs(self.count, self.links.iter().copied())
    }

    /// The vertices to which some link leads.
    pub(super) fn ends(&self) -> impl Iterator<Item = u32> + '_ {
        self.links.iter().filter_map(|&(_, target)| match target {
            Target::Vertex(vertex) => Some(vertex),
            Target::Junction(_) => None,
        })
    }

    /// The transitions between vertices that these stand for, in order. They are listed only once.
    pub(super) fn listed(&self, budget: &Budget) -> Result<&[Transition], Exhausted> {
        if let Some(listed) = self.listed.get() {
            return Ok(listed);
        }
        let by_junction = self.transitions.iter().map(|&(from, symbol, to)| (to, (from, symbol)));
        let arriving = Groups::from_pairs(self.count, by_junction);
        // (vertex, junction): the junction stands for the vertex.
        let (mut facts, mut backwards) = (Worklist::new(budget), Vec::new());
        for &(junction, target) in &self.links {
            match target {
                Target::Vertex(vertex) => facts.push((vertex, junction)),
                Target::Junction(next) => backwards.push((next, junction)),
            }
        }
        let backwards = Groups::from_pairs(self.count, backwards.iter().copied());
        let mut listed = Vec::new();
        while let Some((to, junction)) = facts.pop(listed.capacity() * size_of::<Transition>())? {
            listed.extend(arriving[junction].iter().map(|&(from, symbol)| (from, symbol, to)));
            backwards[junction].iter().for_each(|&earlier| facts.push((to, earlier)));
        }
        listed.sort_unstable();
        Ok(self.listed.get_or_init(|| listed))
    }

    /// The same, with other numbers for the vertices.
    pub(super) fn renumbered(mut self, renumber: impl Fn(u32) -> u32) -> Self {
        self.transitions.iter_mut().for_each(|(from, ..)| *from = renumber(*from));
        for (_, target) in &mut self.links {
            if let Target::Vertex(vertex) = target {
                *vertex = renumber(*vertex);
            }
        }
        Self { listed: OnceLock::new(), ..self }
    }

    pub(super) fn bytes(&self) -> usize {
        self.transitions.capacity() * size_of::<Transition>()
            + self.links.capacity() * size_of::<(u32, Target)>()
    }
}
