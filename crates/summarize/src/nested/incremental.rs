//! Rows that are kept up to date while the graph changes.

use cflreach_fastset::{Budget, Exhausted, Relation, RelationBuilder, RowId};
use rustc_hash::FxHashMap;

use super::hubs::WATCHER;
use super::{Call, Method, NestedGraph, Solver, grown};

/// The exits that some watched nodes reach, in a [`NestedGraph`] that changes.
///
/// Change the graph, [`refresh`](Self::refresh) or [`retract`](Self::retract) the nodes that the
/// change touches, and [`update`](Self::update). A gain costs the rows that change, and where
/// they are many a search of all nodes that lead to them. A loss costs one pass over all nodes,
/// and solving again those that lead to it. Once its budget has run out, each update fails.
#[derive(Clone, Debug)]
pub struct Incremental<G> {
    solver: Solver<G>,
    /// For each source, its node and its watcher.
    watchers: Vec<Option<(u32, u32)>>,
    retracted: usize,
}

impl<G: NestedGraph> Incremental<G> {
    /// Watches nothing yet.
    pub fn new(graph: G, budget: Budget) -> Self {
        let mut solver = Solver::new(graph, Method::Closure, budget);
        solver.explored.is_changing = true;
        Self { solver, watchers: Vec::new(), retracted: 0 }
    }

    /// The graph.
    pub fn graph(&self) -> &G {
        self.solver.graph()
    }

    /// The graph, whose steps, exits and returns may change.
    pub fn graph_mut(&mut self) -> &mut G {
        &mut self.solver.explored.graph
    }

    /// From the next update on, pairs `source` with the exits that `node` reaches.
    pub fn watch(&mut self, source: u32, node: u32) {
        let watcher = self.solver.explored.hub_at(Call::new(node, WATCHER, source));
        *grown(&mut self.watchers, source) = Some((node, watcher));
    }

    /// Takes note that the steps or the exit of `node`, or the returns of that exit, have grown.
    pub fn refresh(&mut self, node: u32) {
        let Solver { explored, waves, .. } = &mut self.solver;
        explored.revisit(node);
        let Some(column) =
            explored.graph.exit(node).and_then(|exit| explored.exits.known_column(exit))
        else {
            return;
        };
        for bracket in explored.exits.reread(column, &explored.graph) {
            waves.feeder.refeed(column, bracket, explored, &waves.classes, &waves.store);
        }
    }

    /// Takes note that the steps or the exits of `nodes`, or the returns of those exits, have
    /// shrunk. Each node with such an exit must be among them, and nothing else may have changed
    /// since the last update. The pairs that the next update finds again count as new.
    pub fn retract(&mut self, nodes: &[u32]) {
        if self.solver.failure.is_some() {
            return;
        }
        let dropped = self.solver.retract(nodes);
        self.retracted += dropped.len();
        let explored = &mut self.solver.explored;
        for exit in nodes.iter().filter_map(|&node| explored.graph.exit(node)) {
            if let Some(column) = explored.exits.known_column(exit) {
                explored.exits.reread(column, &explored.graph);
            }
        }
        for source in 0..self.watchers.len() {
            if let Some((node, watcher)) = self.watchers[source]
                && dropped.contains(self.solver.explored.hubs[watcher as usize].call.entry)
            {
                self.watch(source as u32, node);
            }
        }
    }

    /// The share of its tables that holds only retracted nodes. Starting afresh frees it.
    pub fn waste(&self) -> f64 {
        self.retracted as f64 / self.solver.explored.classes.len().max(1) as f64
    }

    /// Brings the rows up to date.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn update(&mut self) -> Result<(), Exhausted> {
        self.solver.failure.map_or(Ok(()), Err)?;
        self.solver.waves.feeder.changed.clear();
        self.solver.settle()
    }

    /// The pairs that the last update added, in time linear in the distinct sets of them.
    pub fn new_pairs(&self) -> NewPairs {
        let mut changed = self.solver.waves.feeder.changed.clone();
        // The first change of each watcher has the row from before the update.
        changed.sort_by_key(|&(hub, _)| self.solver.explored.hubs[hub as usize].call.resume);
        changed.dedup_by_key(|&mut (hub, _)| hub);
        let (mut pairs, mut known) = (NewPairs::default(), FxHashMap::default());
        let (explored, store) = (&self.solver.explored, &self.solver.waves.store);
        for (hub, old) in changed {
            let source = explored.hubs[hub as usize].call.resume;
            let new = self.row(source);
            let targets = known.entry((old, new)).or_insert_with(|| {
                let start = pairs.targets.len();
                pairs.targets.extend(
                    store
                        .row(new)
                        .difference(store.row(old))
                        .map(|column| explored.exits.exit(column)),
                );
                start..pairs.targets.len()
            });
            pairs.sources.push((source, targets.clone()));
        }
        pairs
    }

    /// Whether the pair was there at the last update, in O(log nodes).
    pub fn contains(&self, source: u32, exit: u32) -> bool {
        let column = self.solver.explored.exits.known_column(exit);
        column.is_some_and(|column| self.solver.waves.store.row(self.row(source)).contains(column))
    }

    /// A copy of all pairs at the last update, in time linear in their shared form.
    pub fn relation(&self) -> Relation {
        let (exits, store) = (&self.solver.explored.exits, &self.solver.waves.store);
        let (mut relation, mut copies) = (RelationBuilder::new(), FxHashMap::default());
        for column in 0..exits.len() as u32 {
            relation.column(exits.exit(column));
        }
        for source in 0..self.watchers.len() as u32 {
            let row = *copies
                .entry(self.row(source))
                .or_insert_with_key(|&row| relation.store_mut().insert(store.row(row)));
            relation.set_row(source, row);
        }
        relation.build()
    }

    fn row(&self, source: u32) -> RowId {
        let watched = self.watchers.get(source as usize).copied().flatten();
        watched.map_or(RowId::EMPTY, |(_, hub)| self.solver.waves.feeder.row(hub))
    }
}

/// The pairs that an update added. Sources that gained the same targets share their list.
#[derive(Clone, Debug, Default)]
pub struct NewPairs {
    sources: Vec<(u32, std::ops::Range<usize>)>,
    targets: Vec<u32>,
}

impl NewPairs {
    /// The number of pairs, in O(sources that gained some).
    pub fn count(&self) -> u64 {
        self.sources.iter().map(|(_, targets)| targets.len() as u64).sum()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.targets.is_empty()
    }

    /// The pairs, in the order of their sources.
    pub fn iter(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        self.sources
            .iter()
            .flat_map(|(from, targets)| self.targets[targets.clone()].iter().map(|&to| (*from, to)))
    }
}

impl FromIterator<(u32, u32)> for NewPairs {
    fn from_iter<I: IntoIterator<Item = (u32, u32)>>(pairs: I) -> Self {
        let mut new = Self::default();
        for (from, to) in pairs {
            match new.sources.last_mut() {
                Some((last, targets)) if *last == from => targets.end += 1,
                _ => new.sources.push((from, new.targets.len()..new.targets.len() + 1)),
            }
            new.targets.push(to);
        }
        new
    }
}
