//! The steps that a pair rests on, found again from a log of the edges in their order.
//!
//! Each summary follows from edges that were logged before it. So a search among those alone
//! explains it, and explanations never go round in a circle.

use std::ops::ControlFlow;

use cflreach_fastset::{Budget, Exhausted, elements_of_word};
use rustc_hash::FxHashMap;

use super::explored::Explored;
use super::lists::Lists;
use super::{Call, Method, NONE, NestedGraph, Solver, Step, grown};

#[derive(Clone, Copy, Debug)]
struct Logged {
    from: u32,
    to: u32,
    /// The edges before this position explain it.
    needs: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Log {
    edges: Vec<Logged>,
    /// The call behind each edge from a node to a hub, by ascending position.
    calls: Vec<(u32, Call)>,
    round_began: u32,
}

impl Log {
    pub(super) fn begin_round(&mut self) {
        self.round_began = self.edges.len() as u32;
    }

    pub(super) fn step(&mut self, from: u32, step: Step, to: u32) {
        let position = self.edges.len() as u32;
        self.edges.push(Logged { from, to, needs: position });
        if let Step::Call(call) = step {
            self.calls.push((position, call));
        }
    }

    pub(super) fn summary(&mut self, hub: u32, to: u32) {
        self.edges.push(Logged { from: hub, to, needs: self.round_began });
    }

    pub(super) fn heap_bytes(&self) -> usize {
        2 * size_of_val(&*self.edges) + size_of_val(&*self.calls)
    }
}

/// The steps of one path from `root` to a node with `output`, and of the calls on it, or `None`
/// if there is no such path. Each is a pair of nodes: a local edge, a call and its entry, or an
/// exit and where it returns to. They come in no order.
///
/// It takes one [`Solver::search`], and one breadth-first search for each distinct call.
///
/// # Errors
/// The budget runs out.
pub fn trace<G: NestedGraph>(
    graph: G,
    root: u32,
    output: u32,
    budget: &Budget,
) -> Result<Option<Vec<(u32, u32)>>, Exhausted> {
    let mut solver = Solver::new(graph, Method::Adaptive, budget.clone());
    solver.explored.log = Some(Log::default());
    let is_goal =
        |found| if found == output { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    if solver.search([root], is_goal)?.is_continue() {
        return Ok(None);
    }
    let (bytes, explored) = (solver.heap_bytes(), &mut solver.explored);
    let mut tracer = Tracer::new(explored.log.take().unwrap_or_default());
    tracer
        .follow(explored, root, NONE, |explored, node| explored.graph.output(node) == Some(output));
    let mut explained = FxHashMap::default();
    while let Some((call, resumed, bound)) = tracer.unexplained.pop() {
        // An explanation that used later edges may rest on this very call.
        if explained.get(&(call, resumed)).is_some_and(|&earlier| earlier <= bound) {
            continue;
        }
        explained.insert((call, resumed), bound);
        budget.check(bytes + explained.len() * 64)?;
        let exit = tracer.follow(explored, call.entry, bound, |explored, node| {
            explored.returns_to(node, call, resumed)
        });
        tracer.steps.extend(exit.map(|exit| (exit, resumed)));
    }
    Ok(Some(tracer.steps))
}

impl<G: NestedGraph> Explored<G> {
    /// Whether `call`, having come to `node`, can go on at `resumed`.
    fn returns_to(&mut self, node: u32, call: Call, resumed: u32) -> bool {
        let column = self.graph.exit(node).and_then(|exit| self.exits.known_column(exit));
        column.into_iter().flat_map(|column| self.exits.positions(column, call.bracket)).any(
            |position| {
                let (place, targets) = self.exits.targets(position);
                elements_of_word(place, targets)
                    .any(|target| self.graph.resume(target, call.resume) == resumed)
            },
        )
    }
}

struct Tracer {
    log: Log,
    /// For each slot, the positions of the edges that leave it, in ascending order.
    leaving: Lists,
    /// For each slot, the last search that met it and the edge by which it did.
    met: Vec<(u32, u32)>,
    searches: u32,
    steps: Vec<(u32, u32)>,
    /// Calls with the nodes at which they go on, and the position before which to explain them.
    unexplained: Vec<(Call, u32, u32)>,
}

impl Tracer {
    fn new(log: Log) -> Self {
        let mut leaving = Lists::default();
        (0..).zip(&log.edges).for_each(|(position, edge)| leaving.push(edge.from, position));
        Self {
            log,
            leaving,
            met: Vec::new(),
            searches: 0,
            steps: Vec::new(),
            unexplained: Vec::new(),
        }
    }

    /// Records a shortest path from `start` to a goal by edges before `bound`, and returns its end.
    fn follow<G: NestedGraph>(
        &mut self,
        explored: &mut Explored<G>,
        start: u32,
        bound: u32,
        is_goal: impl Fn(&mut Explored<G>, u32) -> bool,
    ) -> Option<u32> {
        self.searches += 1;
        let (mut queue, mut next) = (vec![explored.node_slot(start)], 0);
        *grown(&mut self.met, queue[0]) = (self.searches, NONE);
        loop {
            let slot = *queue.get(next)?;
            next += 1;
            if let Ok(node) = explored.node_at(slot)
                && is_goal(explored, node)
            {
                self.record(explored, slot, node);
                return Some(node);
            }
            for &position in self.leaving.of(slot).iter().take_while(|&&position| position < bound)
            {
                let to = self.log.edges[position as usize].to;
                let met = grown(&mut self.met, to);
                if met.0 != self.searches {
                    *met = (self.searches, position);
                    queue.push(to);
                }
            }
        }
    }

    /// Walks back from `slot`, which holds `node`, to the start of the last search.
    fn record<G: NestedGraph>(&mut self, explored: &Explored<G>, mut slot: u32, mut node: u32) {
        let mut bound = 0;
        while let position = self.met[slot as usize].1
            && let Some(edge) = self.log.edges.get(position as usize)
        {
            (slot, bound) = (edge.from, bound.max(edge.needs));
            let Ok(from) = explored.node_at(slot) else { continue };
            match self.log.calls.binary_search_by_key(&position, |call| call.0) {
                Ok(at) => {
                    let call = self.log.calls[at].1;
                    self.steps.push((from, call.entry));
                    self.unexplained.push((call, node, bound));
                }
                Err(_) => self.steps.push((from, node)),
            }
            (node, bound) = (from, 0);
        }
    }
}
