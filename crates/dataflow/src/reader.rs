//! Reads one function of the user's program into the graph.

use std::hash::Hash;

use cflreach_fastset::internal::Meter;
use cflreach_tc::Groups;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::graph::{Body, Graph, Link, Statement};
use crate::ids::{FunctionId, Span, StatementId};
use crate::names::Names;
use crate::{Direction, Error, Program};

/// What is held for a statement while its function is read, beside the statement.
const BYTES_PER_STATEMENT: usize = 64;

pub(crate) struct Reader<'a, P: Program> {
    pub(crate) program: &'a P,
    pub(crate) direction: Direction,
}

/// A function as the program gives it. A statement is known by its place in `statements`.
struct Draft<S> {
    statements: IndexSet<S, FxBuildHasher>,
    successors: Groups<u32>,
    entries: Vec<u32>,
    exits: Vec<u32>,
}

impl<P: Program> Reader<'_, P> {
    /// Reads `function`, and gives the ids of its `seeds`. `held` is the memory in use.
    pub(crate) fn read<F: Eq + Hash, E: From<P::Error>>(
        &self,
        function: FunctionId,
        seeds: &[P::Statement],
        (graph, names): (&mut Graph, &mut Names<P::Statement, P::Function, F>),
        (meter, held): (&mut Meter, usize),
    ) -> Result<Vec<StatementId>, Error<E>> {
        let failed = |error: P::Error| Error::Callback(error.into());
        let mut draft = self.begin(names.function(function), seeds).map_err(failed)?;
        while draft.successors.key_count() < draft.statements.len() {
            self.read_next(&mut draft).map_err(failed)?;
            let each = size_of::<P::Statement>() + BYTES_PER_STATEMENT;
            meter.spend(1, || held + draft.statements.len() * each)?;
        }
        if self.direction == Direction::Backward {
            draft.turn_round();
        }

        let order = draft.reverse_postorder();
        let statements = Span::new(graph.statements.len(), graph.statements.len() + order.len());
        let mut ids = vec![StatementId::default(); order.len()];
        order.iter().zip(statements.iter()).for_each(|(&place, id)| ids[place as usize] = id);
        let first_link = graph.links.len();
        for (&place, call) in order.iter().zip(statements.iter()) {
            let statement = &draft.statements[place as usize];
            let (edges_before, links_before) = (graph.targets.len(), graph.links.len());
            draft.successors[place].iter().for_each(|&to| _ = graph.targets.push(ids[to as usize]));
            for callee in self.program.callees(statement).map_err(failed)? {
                graph.links.push(Link {
                    caller: function,
                    call,
                    callee: names.add_function(callee),
                });
            }
            graph.statements.push(Statement {
                edges: Span::new(edges_before, graph.targets.len()),
                links: Span::new(links_before, graph.links.len()),
                is_exit: false,
            });
            names.statements.push(statement.clone());
        }
        let sorted = |places: &[u32]| {
            let mut ids = Vec::from_iter(places.iter().map(|&place| ids[place as usize]));
            ids.sort_unstable();
            ids.dedup();
            ids.into_iter().collect()
        };
        let links = Span::new(first_link, graph.links.len());
        let body = Body {
            statements,
            links,
            entries: sorted(&draft.entries),
            exits: sorted(&draft.exits),
        };
        body.exits.iter().for_each(|&exit| graph.statements[exit].is_exit = true);
        graph.bodies.grow_to(names.function_count());
        graph.bodies[function] = Some(body);
        let id = |seed| ids[draft.statements.get_index_of(seed).expect("a seed is a statement")];
        Ok(seeds.iter().map(id).collect())
    }

    fn begin(
        &self,
        function: &P::Function,
        seeds: &[P::Statement],
    ) -> Result<Draft<P::Statement>, P::Error> {
        let mut statements = IndexSet::from_iter(self.program.entries(function)?);
        let entries = Vec::from_iter(0..statements.len() as u32);
        statements.extend(seeds.iter().cloned());
        Ok(Draft { statements, successors: Groups::new(), entries, exits: Vec::new() })
    }

    fn read_next(&self, draft: &mut Draft<P::Statement>) -> Result<(), P::Error> {
        let place = draft.successors.key_count();
        let statement = draft.statements[place].clone();
        draft.exits.extend(self.program.is_exit(&statement)?.then_some(place as u32));
        let successors = self.program.successors(&statement)?.into_iter();
        draft.successors.push(successors.map(|next| draft.statements.insert_full(next).0 as u32));
        Ok(())
    }
}

impl<S> Draft<S> {
    fn turn_round(&mut self) {
        let edges = self.successors.pairs().map(|(from, to)| (to, from));
        self.successors = Groups::from_pairs(self.statements.len(), edges);
        std::mem::swap(&mut self.entries, &mut self.exits);
    }

    /// All statements, each before its successors unless the edge closes a loop.
    fn reverse_postorder(&self) -> Vec<u32> {
        let count = self.statements.len();
        let (mut is_met, mut order) = (vec![false; count], Vec::with_capacity(count));
        let mut is_new = |&place: &u32| !std::mem::replace(&mut is_met[place as usize], true);
        let mut path = Vec::new();
        for root in self.entries.iter().copied().chain(0..count as u32) {
            path.extend(is_new(&root).then(|| (root, self.successors[root].iter())));
            while let Some((place, untried)) = path.last_mut() {
                match untried.rfind(|next| is_new(next)) {
                    Some(&next) => path.push((next, self.successors[next].iter())),
                    None => {
                        order.push(*place);
                        path.pop();
                    }
                }
            }
        }
        order.reverse();
        order
    }
}
