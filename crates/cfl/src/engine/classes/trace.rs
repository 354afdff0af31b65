//! From a pair back to edges that it rests on.
//!
//! Each head and each bracket keeps all the values that it has had. A pair that first appears in one has a path
//! through that one's body, over values that are older. A breadth-first search finds it, and the pairs on that
//! path are traced in turn.

use std::sync::Arc;

use cflreach_fastset::DenseSet;
use cflreach_fastset::internal::Meter;
use cflreach_tc::Groups;
use rustc_hash::{FxHashMap, FxHashSet};

use super::block::{Block, Side, Value};
use super::bracket::{Walk, walks};
use super::layout::Layout;
use super::values::{Time, Values};
use crate::engine::strategy::{Stop, Task};
use crate::grammar::Terminal;
use crate::machine::{Equations, Form, Term};

/// The values that each head and bracket has had, oldest first.
#[derive(Default)]
pub(super) struct History(FxHashMap<Term, Vec<(Time, Value)>>);

impl History {
    /// Takes note of the values that are new.
    pub(super) fn record(&mut self, values: &mut Values<'_>) {
        for (&term, &step) in &values.program.of_term {
            if matches!(values.program.terms.form(term), Form::Head(..) | Form::Paired { .. }) {
                let (versions, time) = (self.0.entry(term).or_default(), values.changed_at(step));
                if time > versions.last().map_or(0, |version| version.0) {
                    values.other_bytes +=
                        values.blocks(step).iter().map(|it| it.heap_bytes()).sum::<usize>();
                    versions.push((time, values.blocks(step).clone()));
                }
            }
        }
    }
}

/// A block, as a search walks it: the row classes of each vertex, and the vertices of each column class.
struct Index {
    block: Arc<Block>,
    rows_of: Groups<u32>,
    columns: Groups<u32>,
}

/// A term, and a pair that it has.
type Claim = (Term, u32, u32);

pub(super) struct Tracer<'a> {
    task: &'a Task<'a, 'a>,
    equations: &'a Equations,
    history: History,
    /// By term and version. Edges have only the version 0.
    indexes: FxHashMap<(Term, usize), Arc<[Index]>>,
    walks: FxHashMap<Terminal, Arc<[Walk]>>,
    /// For each node of the search, one more than the node before it, and the arc between them. All 0 at rest.
    parents: Vec<(u32, u32)>,
    meter: Meter,
    bytes: usize,
}

impl<'a> Tracer<'a> {
    pub(super) fn new(
        task: &'a Task<'a, 'a>,
        equations: &'a Equations,
        history: History,
        bytes: usize,
    ) -> Self {
        let ((indexes, walks, parents), meter) =
            (Default::default(), Meter::new(task.budget, "tracing"));
        Self { task, equations, history, indexes, walks, parents, meter, bytes }
    }

    /// The ends of the edges on a path from `from` to `to`, if there is one.
    pub(super) fn trace(&mut self, from: u32, to: u32) -> Result<Option<Vec<(u32, u32)>>, Stop> {
        let Some((_, mut waiting)) = self.search(self.equations.root, Time::MAX, from, &[to])?
        else {
            return Ok(None);
        };
        let (mut traced, mut edges) = (FxHashSet::default(), Vec::new());
        while let Some(claim @ (term, from, to)) = waiting.pop() {
            match *self.equations.terms.form(term) {
                _ if !traced.insert(claim) => {}
                Form::Head(head, _) => {
                    let time = self.first_time(claim);
                    waiting.extend(
                        self.search(self.equations.of[head].whole, time, from, &[to])?
                            .expect("a path")
                            .1,
                    );
                }
                Form::Paired { open, inside, close } => {
                    let (time, opening, closing) =
                        (self.first_time(claim), self.walks_of(open), self.walks_of(close));
                    let closing = Vec::from_iter(closing.iter().filter(|walk| walk.to == to));
                    for first in opening.iter().filter(|walk| walk.from == from) {
                        let ends = closing
                            .iter()
                            .filter(|last| last.index == first.index)
                            .map(|last| last.from);
                        if let Some((end, claims)) =
                            self.search(inside, time, first.to, &Vec::from_iter(ends))?
                        {
                            edges.extend([(from, first.to), (end, to)]);
                            waiting.extend(claims);
                            break;
                        }
                    }
                }
                _ => edges.push((from, to)),
            }
        }
        Ok(Some(edges))
    }

    /// When a head or a bracket first had the pair.
    fn first_time(&self, (term, from, to): Claim) -> Time {
        let has_pair = |block: &Arc<Block>| {
            let classes = |side, vertex| {
                block.members(side).iter().filter(move |it| it.0 == vertex).map(|it| it.1)
            };
            if !block.class_of(Side::Rows).is_empty() {
                return block.contains(from, to);
            }
            let columns = DenseSet::from_iter(classes(Side::Columns, to));
            classes(Side::Rows, from)
                .any(|row| block.links(Side::Rows)[row].iter().any(|&it| columns.contains(it)))
        };
        let versions = &self.history.0[&term];
        versions[versions.partition_point(|(_, blocks)| !blocks.iter().any(has_pair))].0
    }

    /// One of `ends` that `term` pairs `from` with, by the values from before `time`, and the arcs on the way.
    fn search(
        &mut self,
        term: Term,
        time: Time,
        from: u32,
        ends: &[u32],
    ) -> Result<Option<(u32, Vec<Claim>)>, Stop> {
        if ends.is_empty() {
            return Ok(None);
        }
        let (layout, width) = (
            Layout::of(term, &self.equations.terms, |_, _| false),
            self.task.graph().vertex_count(),
        );
        let mut arcs_from = vec![Vec::new(); layout.state_count as usize];
        for (arc, &(state, label, next)) in (0..).zip(&layout.arcs) {
            let indexes = label.map(|label| self.indexes_of(label, time));
            let met =
                vec![[DenseSet::new(), DenseSet::new()]; indexes.as_ref().map_or(0, |it| it.len())];
            arcs_from[state as usize].push((arc, indexes, met, next as usize * width));
        }
        let node_count = width * layout.state_count as usize;
        self.meter.look(if node_count < 1 << 32 {
            self.bytes + 12 * node_count
        } else {
            usize::MAX
        })?;
        self.parents.resize(self.parents.len().max(node_count), (0, 0));
        let (parents, mut queue, mut done) = (&mut self.parents, vec![from], 0);
        parents[from as usize].0 = from + 1;
        let goal = |end: u32| layout.exit * width as u32 + end;
        while ends.iter().all(|&end| parents[goal(end) as usize].0 == 0) && done < queue.len() {
            let (node, known) = (queue[done], queue.len());
            let vertex = node % width as u32;
            for (arc, indexes, met, first) in &mut arcs_from[node as usize / width] {
                let mut reach = |vertex: u32| {
                    if parents[*first + vertex as usize].0 == 0 {
                        parents[*first + vertex as usize] = (node + 1, *arc);
                        queue.push(*first as u32 + vertex);
                    }
                };
                let Some(indexes) = indexes else {
                    reach(vertex);
                    continue;
                };
                for (index, [rows, columns]) in indexes.iter().zip(met) {
                    for &row in index.rows_of[vertex].iter().filter(|&&row| rows.insert(row)) {
                        let new = index.block.links(Side::Rows)[row]
                            .iter()
                            .filter(|&&it| columns.insert(it));
                        new.for_each(|&column| {
                            index.columns[column].iter().for_each(|&it| reach(it))
                        });
                    }
                }
            }
            done += 1;
            self.meter.spend(1 + (queue.len() - known) as u64, || self.bytes + 12 * node_count)?;
        }
        let found = ends.iter().find(|&&end| parents[goal(end) as usize].0 != 0).map(|&end| {
            let (mut node, mut claims) = (goal(end), Vec::new());
            while node != from {
                let (before, arc) = (parents[node as usize].0 - 1, parents[node as usize].1);
                claims.extend(
                    layout.arcs[arc as usize]
                        .1
                        .map(|it| (it, before % width as u32, node % width as u32)),
                );
                node = before;
            }
            (end, claims)
        });
        queue.into_iter().for_each(|node| parents[node as usize] = (0, 0));
        Ok(found)
    }

    /// The latest value of `term` from before `time`.
    fn indexes_of(&mut self, term: Term, time: Time) -> Arc<[Index]> {
        let count = self.task.graph().vertex_count();
        let versions = self.history.0.get(&term).map_or(&[][..], |versions| versions);
        let older = versions.partition_point(|version| version.0 < time);
        let made = self.indexes.entry((term, older)).or_insert_with(|| {
            let blocks = match self.equations.terms.form(term) {
                Form::Edges(terminals) => {
                    vec![
                        Block::of_edges(
                            count,
                            walks(self.task.problem, terminals).map(|it| (it.0.from, it.0.to)),
                        )
                        .into(),
                    ]
                }
                _ => versions[..older].last().map(|version| version.1.clone()).unwrap_or_default(),
            };
            let index = |block: Arc<Block>| {
                let columns =
                    block.members(Side::Columns).iter().map(|&(vertex, class)| (class, vertex));
                let columns = Groups::from_pairs(block.class_count(Side::Columns), columns);
                let rows_of = Groups::from_pairs(count, block.members(Side::Rows).iter().copied());
                self.bytes += rows_of.heap_bytes() + columns.heap_bytes();
                Index { block, rows_of, columns }
            };
            blocks.into_iter().map(index).collect()
        });
        Arc::clone(made)
    }

    fn walks_of(&mut self, terminal: Terminal) -> Arc<[Walk]> {
        let all = || walks(self.task.problem, &[terminal]).map(|it| it.0).collect();
        Arc::clone(self.walks.entry(terminal).or_insert_with(all))
    }
}
