//! Rows that are kept up to date while the graph changes.

use cflreach_fastset::{Budget, Exhausted, Relation, RelationBuilder, RowId, RowStore};
use cflreach_support::{Id, IdVec, id_type};
use rustc_hash::FxHashMap;

use super::explored::Explored;
use super::hubs::HubKey;
use super::ids::{Bracket, Class, Column, Exit, Hub, Node, Target};
use super::lists::Lists;
use super::summaries::Summaries;
use super::{Method, NestedGraph, NewPairs, Step, Tuning};

id_type! {
    /// The name under which a node is watched.
    struct Source;
}

/// The exits that some watched nodes reach, in a [`NestedGraph`] that changes. For a graph with a
/// grammar, use `Solution` in `cflreach-cfl`, which is built on this.
///
/// Change the graph, tell it what has changed, and [`update`](Self::update). A gain costs the rows
/// that change, and where they are many a search of all nodes that lead to them. A loss costs
/// solving again the nodes that lead to it. Once its budget has run out, each update fails.
///
/// | The graph has | Call | Which reads |
/// |---|---|---|
/// | One more step | [`add_step`](Self::add_step) | Nothing |
/// | One more return | [`add_return`](Self::add_return) | The exit of the nodes |
/// | More of anything | [`refresh`](Self::refresh) | All steps and returns of the node |
/// | Less of anything | [`retract`](Self::retract) | All that led to the nodes |
#[derive(Clone, Debug)]
pub struct Incremental<G> {
    summaries: Summaries<G>,
    /// For each source, its node and its watcher.
    watchers: IdVec<Source, Option<(Node, Hub)>>,
    /// The first `listed_hubs` hubs, by their bracket, without the watchers.
    hubs_with: Lists<Bracket, Hub>,
    listed_hubs: usize,
}

impl<G: NestedGraph> Incremental<G> {
    /// Watches nothing yet.
    pub fn new(graph: G, budget: Budget) -> Self {
        Self {
            summaries: Summaries::new(Explored::new(graph, true), Method::Closure, &budget),
            watchers: IdVec::default(),
            hubs_with: Lists::default(),
            listed_hubs: 0,
        }
    }

    /// As [`Solver::with_tuning`](super::Solver::with_tuning), and no part of the stable API.
    #[doc(hidden)]
    #[must_use]
    pub fn with_tuning(mut self, tuning: Tuning) -> Self {
        self.summaries.tune(tuning);
        self
    }

    /// Sets the budget of all later updates.
    pub fn set_budget(&mut self, budget: &Budget) {
        self.summaries.set_budget(budget);
    }

    /// The graph.
    pub fn graph(&self) -> &G {
        &self.summaries.explored().graph().0
    }

    /// The graph, whose steps, exits and returns may change.
    pub fn graph_mut(&mut self) -> &mut G {
        &mut self.summaries.explored_mut().graph_mut().0
    }

    /// From the next update on, pairs `source` with the exits that `node` reaches.
    pub fn watch(&mut self, source: u32, node: u32) {
        let (explored, node) = (self.summaries.explored_mut(), Node::from_u32(node));
        let entry = explored.enter(node);
        let watcher = explored.hub(HubKey::watcher(entry, source), 0);
        *self.watchers.grown(Source(source)) = Some((node, watcher));
    }

    /// Takes note that `node` has gained `step`, in O(1).
    pub fn add_step(&mut self, node: u32, step: Step) {
        self.summaries.explored_mut().add_step(Node::from_u32(node), step.into());
    }

    /// Takes note that an exit has gained a return. `nodes` must be all nodes that have this exit,
    /// if only since now. It takes a search back from them, or a look at each hub with `bracket`,
    /// whichever is less.
    pub fn add_return(&mut self, nodes: &[u32], bracket: u32, target: u32) {
        let (explored, bracket) = (self.summaries.explored_mut(), Bracket::from_u32(bracket));
        let nodes = nodes.iter().map(|&node| Node::from_u32(node));
        // An exit that is new has its returns read, the new one too, when it gets its column.
        if let Some(column) = nodes.clone().find_map(|node| explored.column_at(node)) {
            explored.add_return(column, bracket, Target::from_u32(target));
            let classes: Vec<Class> =
                nodes.clone().filter_map(|node| explored.class_at(node)).collect();
            self.feed_again(column, bracket, Some(&classes));
        }
        nodes.for_each(|node| self.summaries.explored_mut().add_exit(node));
    }

    /// Takes note that the steps or the exit of `node`, or the returns of that exit, have grown.
    pub fn refresh(&mut self, node: u32) {
        let (explored, node) = (self.summaries.explored_mut(), Node::from_u32(node));
        explored.expand_again(node);
        let Some(column) = explored.column_at(node) else { return };
        let old = explored.exits().returns(column);
        explored.read_returns_again(column);
        let mut gained = explored.exits().returns(column);
        gained.retain(|one| old.binary_search(one).is_err());
        gained.dedup_by_key(|&mut (bracket, _)| bracket);
        gained.into_iter().for_each(|(bracket, _)| self.feed_again(column, bracket, None));
    }

    /// Gives the returns that `column` has gained with `bracket` to the hubs that have its old ones.
    /// `holders` are the classes of all nodes with its exit, if those are known.
    fn feed_again(&mut self, column: Column, bracket: Bracket, holders: Option<&[Class]>) {
        if self.summaries.has_failed() {
            return;
        }
        let (explored, waves) = self.summaries.explored_and_waves();
        for hub in (self.listed_hubs as u32..explored.hubs().len() as u32).map(Hub::from_u32) {
            let key = explored.hubs().key(hub);
            if key.watched_source().is_none() {
                self.hubs_with.push(key.bracket, hub);
            }
        }
        self.listed_hubs = explored.hubs().len();
        let all = self.hubs_with.of(bracket);
        let near = holders.and_then(|holders| waves.hubs_reaching(holders, all.len(), explored));
        for &hub in near.as_deref().unwrap_or(all) {
            if explored.hubs().key(hub).bracket == bracket {
                explored
                    .give(|giving| waves.feeder().feed_again(hub, column, giving, waves.rows()));
            }
        }
    }

    /// Takes note that the steps or the exits of `nodes`, or the returns of those exits, have
    /// shrunk. Each node with such an exit must be among them, and nothing else may have changed
    /// since the last update. The pairs that the next update finds again count as new.
    pub fn retract(&mut self, nodes: &[u32]) {
        if self.summaries.has_failed() {
            return;
        }
        let (explored, waves) = self.summaries.explored_and_waves();
        let nodes = nodes.iter().map(|&node| Node::from_u32(node));
        let classes: Vec<Class> =
            nodes.clone().filter_map(|node| explored.class_at(node)).collect();
        let starved = waves.drop_reaching(classes, explored);
        let mut columns: Vec<Column> = nodes.filter_map(|node| explored.column_at(node)).collect();
        columns.dedup();
        columns.into_iter().for_each(|column| explored.read_returns_again(column));
        for hub in starved {
            if let Some(source) = self.summaries.explored().hubs().key(hub).watched_source()
                && let Some((node, watcher)) = self.watchers[Source(source)]
                && watcher == hub
            {
                self.watch(source, node.to_u32());
            }
        }
    }

    /// The share of its tables that holds only retracted nodes. Starting afresh frees it.
    pub fn waste(&self) -> f64 {
        let classes = self.summaries.explored().classes();
        classes.dropped_slots() as f64 / classes.len().max(1) as f64
    }

    /// Brings the rows up to date.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn update(&mut self) -> Result<(), Exhausted> {
        self.summaries.unless_failed(|summaries| {
            summaries.explored_and_waves().1.feeder_mut().clear_changed_watchers();
            summaries.settle()?;
            summaries.explored_and_waves().1.feeder_mut().clear_starved_watchers();
            Ok(())
        })
    }

    /// The pairs that the last update added, in time linear in the distinct sets of them.
    pub fn new_pairs(&self) -> NewPairs {
        let (explored, store) = (self.summaries.explored(), self.store());
        let source_of =
            |&(hub, old): &(Hub, RowId)| Some((explored.hubs().key(hub).watched_source()?, old));
        let changes = self.summaries.waves().feeder().changed_watchers().iter();
        let mut changes: Vec<(u32, RowId)> = changes.filter_map(source_of).collect();
        // The first change of each watcher has the row from before the update.
        changes.sort_by_key(|&(source, _)| source);
        changes.dedup_by_key(|&mut (source, _)| source);
        let (mut pairs, mut known) = (NewPairs::default(), FxHashMap::default());
        for (source, old) in changes {
            let new = self.row(source);
            let targets = known.entry((old, new)).or_insert_with(|| {
                let columns = store.row(new).difference(store.row(old)).map(Column::from_u32);
                pairs.add_targets(columns.map(|column| explored.exits().exit(column).to_u32()))
            });
            pairs.add_source(source, targets.clone());
        }
        pairs
    }

    /// Whether the pair was there at the last update, in O(log nodes).
    pub fn contains(&self, source: u32, exit: u32) -> bool {
        let column = self.summaries.explored().exits().known_column(Exit::from_u32(exit));
        column.is_some_and(|column| self.store().row(self.row(source)).contains(column.to_u32()))
    }

    /// A copy of all pairs at the last update that succeeded, in time linear in their shared form.
    pub fn relation(&self) -> Relation {
        let (explored, feeder) = (self.summaries.explored(), self.summaries.waves().feeder());
        let (exits, has_failed) = (explored.exits(), self.summaries.has_failed());
        // Of the rows of one source, the map keeps the last that it is given: the earliest.
        let former: FxHashMap<u32, RowId> = feeder
            .former_rows(has_failed)
            .rev()
            .filter_map(|(hub, row)| Some((explored.hubs().key(hub).watched_source()?, row)))
            .collect();
        let (mut relation, mut copies) = (RelationBuilder::new(), FxHashMap::default());
        for column in exits.columns() {
            relation.column(exits.exit(column).to_u32());
        }
        for Source(source) in self.watchers.ids() {
            let row = *copies
                .entry(former.get(&source).copied().unwrap_or_else(|| self.row(source)))
                .or_insert_with_key(|&row| relation.store_mut().insert(self.store().row(row)));
            relation.set_row(source, row);
        }
        relation.build()
    }

    fn store(&self) -> &RowStore {
        self.summaries.waves().rows().store()
    }

    fn row(&self, source: u32) -> RowId {
        let watched = self.watchers.get(Source(source)).copied().flatten();
        watched.map_or(RowId::EMPTY, |(_, watcher)| self.summaries.waves().feeder().row(watcher))
    }
}
