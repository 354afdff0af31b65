//! Which of the exits that a component reaches are of use to some call above it.

use std::collections::BinaryHeap;

use cflreach_fastset::internal::{Meter, Unions};
use cflreach_fastset::{Exhausted, FastSet, RowBuilder, RowId, RowStore, elements_of_word};
use cflreach_support::{Id, IdVec};
use cflreach_tc::Groups;
use rustc_hash::{FxHashMap, FxHashSet};

use super::condensed::{CallEdge, Component, Condensed};
use crate::nested::NestedGraph;
use crate::nested::explored::Explored;
use crate::nested::graph::NodeCall;
use crate::nested::ids::{Bracket, Column, Resume};
use crate::nested::lists::Lists;
use crate::nested::summaries::Summaries;

/// What a caller must reach after a return for that return to be of use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Goal {
    Output,
    /// The caller wants all that it reaches through this call.
    AnyExit,
    Exits(RowId),
}

/// What is known of the columns that return with one bracket, for one resume and goal.
#[derive(Default)]
struct Verdicts {
    tried: FastSet,
    useful: FastSet,
}

#[derive(Clone, Copy, Debug, Default)]
struct Rows {
    /// The exits that it reaches. It is left empty if no entry reaches the component.
    reaches: RowId,
    /// A part of those.
    wants: RowId,
}

pub(super) struct Wants<'a> {
    graph: &'a Condensed,
    store: RowStore,
    rows: IdVec<Component, Rows>,
    /// Rows that a component has yet to take into its wants.
    inputs: Lists<Component, RowId>,
    /// The components with inputs. Those of this sweep are below the one that it has come to.
    this_sweep: BinaryHeap<Component>,
    next_sweep: Vec<Component>,
    sweep_at: Component,
    verdicts: FxHashMap<(Bracket, Resume, Goal), Verdicts>,
    /// The useful exits of an entry's row.
    useful: FxHashMap<(RowId, Bracket, Resume, Goal), RowId>,
    common: FxHashMap<[RowId; 2], RowId>,
    returns: FxHashSet<[u32; 3]>,
    unions: Unions,
    builder: RowBuilder,
    /// What the work has cost since the meter was last told, in words read.
    work: u64,
    verdict_bytes: usize,
}

impl<'a> Wants<'a> {
    pub(super) fn find<G: NestedGraph>(
        graph: &'a Condensed,
        summaries: &mut Summaries<G>,
    ) -> Result<Self, Exhausted> {
        let mut wants = Self {
            graph,
            store: RowStore::new(),
            rows: IdVec::filled(graph.len(), Rows::default()),
            inputs: Lists::default(),
            this_sweep: BinaryHeap::new(),
            next_sweep: Vec::new(),
            sweep_at: Component::default(),
            verdicts: FxHashMap::default(),
            useful: FxHashMap::default(),
            common: FxHashMap::default(),
            returns: FxHashSet::default(),
            unions: Unions::default(),
            builder: RowBuilder::new(),
            work: 0,
            verdict_bytes: 0,
        };
        let mut meter = Meter::new(summaries.budget(), "slicing");
        let other_bytes = summaries.heap_bytes() + graph.heap_bytes();
        let mut spend = |wants: &mut Self| {
            let work = 1 + std::mem::take(&mut wants.work) + wants.unions.take_work();
            meter.spend(work, || other_bytes + wants.heap_bytes())
        };
        wants.find_rows(&graph.columns(summaries), &mut spend)?;

        let explored = summaries.explored_mut();
        for edge in graph.calls() {
            let [caller, hub] =
                [graph.of_node(edge.caller), graph.of_slot(edge.hub)].map(|at| graph.standing(at));
            if caller.is_reached && hub.reaches_output {
                wants.enter(edge.call, Goal::Output, explored);
                spend(&mut wants)?;
            }
        }
        let by_caller = (0..)
            .zip(graph.calls())
            .map(|(at, edge): (u32, _)| (graph.of_node(edge.caller).to_u32(), at));
        let calls_in = Groups::from_pairs(graph.len(), by_caller);
        while let Some(component) = wants.next_with_inputs() {
            if wants.take_inputs(component) {
                for &call in &calls_in[component.to_u32()] {
                    wants.pass_into_callee(component, graph.calls()[call as usize], explored);
                    spend(&mut wants)?;
                }
            }
            spend(&mut wants)?;
        }
        Ok(wants)
    }

    /// Whether an edge between these components is on a path from a root to an output.
    #[inline]
    pub(super) fn uses_edge(&self, from: Component, to: Component) -> bool {
        let Rows { reaches, wants } = self.rows[from];
        let goal = if wants == reaches { Goal::AnyExit } else { Goal::Exits(wants) };
        self.graph.standing(from).is_reached && self.graph.standing(to).reaches_output
            || wants != RowId::EMPTY && reaches_goal(to, goal, self.graph, &self.rows, &self.store)
    }

    /// The useful returns, each as its exit, bracket and target.
    pub(super) fn into_returns(self) -> Vec<[u32; 3]> {
        self.returns.into_iter().collect()
    }

    /// Finds the exits that each component below an entry reaches.
    fn find_rows(
        &mut self,
        columns: &Groups<Column>,
        spend: &mut impl FnMut(&mut Self) -> Result<(), Exhausted>,
    ) -> Result<(), Exhausted> {
        let graph = self.graph;
        let mut is_in_callee = IdVec::filled(graph.len(), false);
        graph.calls().iter().for_each(|edge| is_in_callee[graph.of_node(edge.call.entry)] = true);
        for component in self.rows.ids().rev() {
            if is_in_callee[component] {
                graph.successors(component).iter().for_each(|&next| is_in_callee[next] = true);
            }
        }
        for component in self.rows.ids().filter(|&component| is_in_callee[component]) {
            columns[component.to_u32()]
                .iter()
                .for_each(|column| self.unions.insert(column.to_u32()));
            graph
                .successors(component)
                .iter()
                .for_each(|&next| self.unions.take(self.rows[next].reaches));
            self.rows[component].reaches = self.unions.finish(&mut self.store);
            spend(self)?;
        }
        Ok(())
    }

    /// Sweeps go with the edges, so that a component mostly has all its inputs when it is taken.
    fn next_with_inputs(&mut self) -> Option<Component> {
        if self.this_sweep.is_empty() {
            self.this_sweep.extend(self.next_sweep.drain(..));
        }
        self.sweep_at = self.this_sweep.pop()?;
        Some(self.sweep_at)
    }

    #[inline]
    fn add_input(&mut self, component: Component, row: RowId) {
        let Rows { reaches, wants } = self.rows[component];
        let last = self.inputs.of(component).last().copied();
        if wants == reaches
            || [RowId::EMPTY, wants].contains(&row)
            || last == Some(row)
            || last == Some(reaches)
        {
            return;
        }
        self.inputs.push(component, row);
        match last {
            Some(_) => {}
            None if component < self.sweep_at => self.this_sweep.push(component),
            None => self.next_sweep.push(component),
        }
    }

    /// Adds its inputs to the wants of `component`. If they grow, it passes them on, and says so.
    fn take_inputs(&mut self, component: Component) -> bool {
        let Rows { reaches, wants: old } = self.rows[component];
        let wants = if self.inputs.of(component).contains(&reaches) {
            reaches
        } else {
            self.unions.take(old);
            self.inputs.of(component).iter().for_each(|&row| self.unions.take(row));
            let all = self.unions.finish(&mut self.store);
            self.common_part(all, reaches)
        };
        self.inputs.clear(component);
        self.rows[component].wants = wants;
        for &next in self.graph.successors(component).iter().filter(|_| wants != old) {
            self.add_input(next, if wants == reaches { self.rows[next].reaches } else { wants });
        }
        wants != old
    }

    /// Lets the callee of `edge` want the exits whose returns lead to what `caller` wants.
    fn pass_into_callee<G: NestedGraph>(
        &mut self,
        caller: Component,
        edge: CallEdge,
        explored: &mut Explored<G>,
    ) {
        let (Rows { reaches, wants }, after) =
            (self.rows[caller], self.rows[self.graph.of_slot(edge.hub)].reaches);
        match if wants == reaches { after } else { self.common_part(wants, after) } {
            RowId::EMPTY => {}
            wanted if wanted == after => self.enter(edge.call, Goal::AnyExit, explored),
            wanted => self.enter(edge.call, Goal::Exits(wanted), explored),
        }
    }

    /// Lets the entry of `call` want the exits whose returns lead to `goal`, and notes those returns.
    fn enter<G: NestedGraph>(&mut self, call: NodeCall, goal: Goal, explored: &mut Explored<G>) {
        let entry = self.graph.of_node(call.entry);
        let key = (self.rows[entry].reaches, call.bracket, call.resume, goal);
        let useful = self.useful.get(&key).copied().unwrap_or_else(|| {
            let useful = self.useful_exits(key.0, call, goal, explored);
            *self.useful.entry(key).or_insert(useful)
        });
        self.add_input(entry, useful);
    }

    fn useful_exits<G: NestedGraph>(
        &mut self,
        row: RowId,
        NodeCall { bracket, resume, .. }: NodeCall,
        goal: Goal,
        explored: &mut Explored<G>,
    ) -> RowId {
        let (row, returning) = (self.store.row(row), explored.exits().returning_with(bracket));
        let words: Vec<(u32, u64)> = if returning.stored_words() < row.stored_words() {
            returning.words().map(|(place, word)| (place, word & row.word(place))).collect()
        } else {
            row.words().map(|(place, word)| (place, word & returning.word(place))).collect()
        };
        self.work += words.len() as u64;
        let verdicts = self.verdicts.entry((bracket, resume, goal)).or_default();
        self.verdict_bytes -= verdicts.tried.heap_bytes();
        for (place, word) in words {
            for column in elements_of_word(place, verdicts.tried.insert_word(place, word)) {
                let column = Column::from_u32(column);
                for target in explored.exits().targets(column, bracket) {
                    self.work += 8;
                    let mut nexts = explored
                        .graph_mut()
                        .resume(target, resume)
                        .map(|it| self.graph.of_node(it));
                    if nexts
                        .any(|next| reaches_goal(next, goal, self.graph, &self.rows, &self.store))
                    {
                        verdicts.useful.insert(column.to_u32());
                        self.returns.insert([
                            explored.exits().exit(column).to_u32(),
                            bracket.to_u32(),
                            target.to_u32(),
                        ]);
                    }
                }
            }
            self.builder.insert_words(place, &[word & verdicts.useful.word(place)]);
        }
        self.verdict_bytes += verdicts.tried.heap_bytes();
        self.builder.finish(&mut self.store)
    }

    fn common_part(&mut self, left: RowId, right: RowId) -> RowId {
        if left == right {
            return left;
        }
        *self.common.entry([left, right]).or_insert_with(|| {
            let (left, right) = (self.store.row(left), self.store.row(right));
            self.work += left.stored_words().min(right.stored_words()) as u64;
            self.builder.insert_intersection(left, right);
            self.builder.finish(&mut self.store)
        })
    }

    fn heap_bytes(&self) -> usize {
        self.store.heap_bytes()
            + self.rows.heap_bytes()
            + self.inputs.heap_bytes()
            + self.unions.heap_bytes()
            + 2 * self.verdict_bytes
            + self.verdicts.capacity() * size_of::<((Bracket, Resume, Goal), Verdicts)>()
            + 24 * (self.useful.capacity() + self.common.capacity() + self.returns.capacity())
    }
}

#[inline]
fn reaches_goal(
    component: Component,
    goal: Goal,
    graph: &Condensed,
    rows: &IdVec<Component, Rows>,
    store: &RowStore,
) -> bool {
    match goal {
        Goal::Output => graph.standing(component).reaches_output,
        Goal::AnyExit => rows[component].reaches != RowId::EMPTY,
        Goal::Exits(wanted) => store.row(wanted).intersects(store.row(rows[component].reaches)),
    }
}
