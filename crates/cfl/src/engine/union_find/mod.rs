//! Dyck reachability on bidirected graphs, where it is an equivalence and union-find solves it
//! (Chatterjee, Choudhary and Pavlogiannis, 2018). As built, O(m log n).

use std::collections::hash_map::Entry;

use cflreach_fastset::internal::Meter;
use cflreach_fastset::{Budget, Exhausted, Partition, Relation, RelationBuilder, RowId};
use cflreach_summarize::nested::{NestedGraph, Step};
use rustc_hash::FxHashMap;

use super::report::Statistics;
use super::strategy::{Stop, Strategy, Task};
use crate::machine::{Action, Machine};
use crate::product::Product;

/// How many vertices are tried first, so that most other graphs are turned down at once.
const SAMPLE: usize = 64;
/// The bracket that stands for an edge outside all brackets.
const LOCAL: u32 = u32::MAX;

/// The opening edges of a bidirected graph, each as (inner end, bracket, outer end).
type MirroredEdges = Vec<(u32, u32, u32)>;

#[derive(Debug)]
pub(crate) struct UnionFind(MirroredEdges);

impl UnionFind {
    /// The engine, if the task is for all pairs of a bidirected problem.
    pub(crate) fn new(task: &Task<'_, '_>) -> Option<Self> {
        task.is_whole().then(|| mirrored_edges(task.machine(), &mut task.product()))?.map(Self)
    }
}

impl Strategy for UnionFind {
    fn pairs(&self, task: &Task<'_, '_>, _: &mut Statistics) -> Result<Relation, Stop> {
        let relation = equivalence(&classes(task.graph().vertex_count(), &self.0, task.budget)?);
        task.budget.check(relation.heap_bytes())?;
        Ok(relation)
    }
}

/// The opening edges, if the machine is `S -> (x | open S close | ...)*` and each edge has its
/// mirror image: a plain one for a plain one, and the closing edge for an opening one.
fn mirrored_edges(machine: &Machine, product: &mut Product<'_>) -> Option<MirroredEdges> {
    let vertex_count = product.graph().vertex_count();
    let is_dyck = |action| matches!(action, Action::Edge(_) | Action::Bracket { .. });
    let is_loop =
        matches!(&machine.states[..], [only] if only.accepting) && machine.actions().all(is_dyck);
    if !is_loop || product.node_count() != vertex_count {
        return None;
    }
    // With one state, nodes are vertices. Edges are (inner end, bracket, outer end).
    let edges_at = |product: &mut Product<'_>, vertices: &mut dyn Iterator<Item = u32>| {
        let (mut opening, mut closing, mut steps, mut returns) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for vertex in vertices {
            product.steps(vertex, &mut steps);
            for step in steps.drain(..) {
                match step {
                    Step::Call(call) => opening.push((call.entry, call.bracket, vertex)),
                    Step::Local(to) => {
                        opening.push((to, LOCAL, vertex));
                        closing.push((vertex, LOCAL, to));
                    }
                    _ => return None,
                }
            }
            product.returns(vertex, &mut returns);
            closing.extend(returns.drain(..).map(|(bracket, to)| (vertex, bracket, to)));
        }
        for edges in [&mut opening, &mut closing] {
            edges.sort_unstable();
            edges.dedup();
        }
        Some((opening, closing))
    };
    let mut sample = (0..vertex_count as u32).step_by(1 + vertex_count / SAMPLE);
    for edge in edges_at(product, &mut sample)?.0.into_iter().take(SAMPLE) {
        edges_at(product, &mut [edge.0].into_iter())?.1.binary_search(&edge).ok()?;
    }
    let (opening, closing) = edges_at(product, &mut (0..vertex_count as u32))?;
    (opening == closing).then_some(opening)
}

/// Congruence closure: equivalent inner ends of one bracket have equivalent outer ends.
fn classes(
    vertex_count: usize,
    edges: &MirroredEdges,
    budget: &Budget,
) -> Result<Vec<u32>, Exhausted> {
    let mut meter = Meter::new(budget, "joining");
    // Each edge is in at most one list and the table, and each vertex has a list and a leader.
    let bytes = 48 * edges.len() + 28 * vertex_count;
    meter.look(bytes)?;
    let mut partition = Partition::new(vertex_count);
    let mut brackets_at = vec![Vec::new(); vertex_count];
    let (mut outer_of, mut equal) = (FxHashMap::default(), Vec::new());
    let mut waiting = edges.to_vec();
    loop {
        meter.spend(1 + waiting.len() as u64, || bytes)?;
        for (inner, bracket, outer) in waiting.drain(..) {
            match outer_of.entry((inner, bracket)) {
                _ if bracket == LOCAL => equal.push((inner, outer)),
                Entry::Occupied(known) => equal.push((*known.get(), outer)),
                Entry::Vacant(free) => {
                    brackets_at[inner as usize].push((bracket, *free.insert(outer)))
                }
            }
        }
        let Some((left, right)) = equal.pop() else { break };
        let mut roots = [left, right].map(|vertex| partition.find(vertex));
        roots.sort_by_key(|&root| brackets_at[root as usize].len());
        let [small, large] = roots;
        if small != large {
            partition.join(small, large);
            let moved = std::mem::take(&mut brackets_at[small as usize]);
            waiting.extend(moved.into_iter().map(|(bracket, outer)| (large, bracket, outer)));
        }
    }
    Ok((0..vertex_count as u32).map(|vertex| partition.find(vertex)).collect())
}

fn equivalence(class_of: &[u32]) -> Relation {
    let mut vertices: Vec<u32> = (0..class_of.len() as u32).collect();
    vertices.sort_by_key(|&vertex| class_of[vertex as usize]);
    let mut relation = RelationBuilder::new();
    for class in vertices.chunk_by(|&a, &b| class_of[a as usize] == class_of[b as usize]) {
        let columns = relation.column(class[0])..relation.column(class[0]) + class.len() as u32;
        for &vertex in class {
            relation.column(vertex);
            relation.set_row_and_range(vertex, RowId::EMPTY, columns.clone());
        }
    }
    relation.build()
}
