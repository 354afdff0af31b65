//! Summaries of a machine without recursion: one matrix closure for each component, callees
//! first (Chaudhuri 2008, section 5).

use cflreach_bmm::{BitMatrix, Multiplier};
use cflreach_fastset::Budget;
use cflreach_tc::Groups;

use super::{ExitLists, outside};
use crate::{CallBox, Class, Component, Error, Rsm};

const MANY_EXITS: usize = 256;
const SAMPLED_EDGES: usize = 64;

/// The components, each after all that it calls, or an error with a cycle of calls.
pub(super) fn callees_first(rsm: &Rsm) -> Result<Vec<Component>, Error> {
    let count = rsm.components().len();
    let calls_to = Groups::from_pairs(count, rsm.boxes().map(|b| (rsm.callee(b).0, b)));
    let mut waiting = vec![0_u32; count];
    rsm.boxes().for_each(|call_box| waiting[rsm.caller(call_box).index()] += 1);

    let mut order: Vec<_> = rsm.components().filter(|c| waiting[c.index()] == 0).collect();
    let mut released = 0;
    while let Some(&callee) = order.get(released) {
        released += 1;
        for caller in calls_to[callee.0].iter().map(|&call_box| rsm.caller(call_box)) {
            waiting[caller.index()] -= 1;
            if waiting[caller.index()] == 0 {
                order.push(caller);
            }
        }
    }
    if order.len() == count {
        return Ok(order);
    }
    Err(outside(Class::Hierarchical, rsm, cycle_among(rsm, |c| waiting[c.index()] > 0)))
}

/// Each stuck component calls a stuck one, so following such calls must come round.
fn cycle_among(rsm: &Rsm, is_stuck: impl Fn(Component) -> bool) -> Vec<CallBox> {
    let mut onward = vec![None; rsm.components().len()];
    for call_box in rsm.boxes().filter(|&call_box| is_stuck(rsm.callee(call_box))) {
        onward[rsm.caller(call_box).index()].get_or_insert(call_box);
    }
    let mut here = rsm.components().find(|&c| is_stuck(c)).expect("a component is stuck");
    let mut walk = Vec::new();
    while let Some(call_box) = onward[here.index()].take() {
        walk.push(call_box);
        here = rsm.callee(call_box);
    }
    walk.into_iter().skip_while(|&call_box| rsm.caller(call_box) != here).collect()
}

/// Whether the matrices are likely to beat the search, and fit the budget. They do where the
/// search would take a long union for nearly every edge: in dense components with many exits and
/// no cycles, which the search would collapse.
pub(super) fn is_worthwhile(rsm: &Rsm, budget: &Budget) -> bool {
    let (mut cells, mut costly_edges, mut largest) = (0, 0, 0);
    for members in rsm.components().map(|component| rsm.members(component)) {
        cells += (members.len() as u64).pow(2);
        largest = largest.max(members.len());
        let exits = members.iter().filter(|&&vertex| rsm.is_exit(vertex)).count();
        if exits >= MANY_EXITS && !shows_a_cycle(rsm, members) {
            costly_edges += members.iter().map(|&v| rsm.edges[v].len() as u64).sum::<u64>();
        }
    }
    costly_edges > cells / 8
        && budget.memory().is_none_or(|bytes| BitMatrix::bytes_for(largest, largest) < bytes / 8)
}

/// Whether one of a sample of edges has its reverse, as many do in a dense graph with cycles.
fn shows_a_cycle(rsm: &Rsm, members: &[u32]) -> bool {
    members.iter().step_by(members.len().div_ceil(SAMPLED_EDGES)).any(|&from| {
        let targets = &rsm.edges[from];
        targets
            .get(targets.len() / 2)
            .is_some_and(|&to| to != from && rsm.edges[to].contains(&from))
    })
}

pub(super) fn summaries(
    rsm: &Rsm,
    order: &[Component],
    budget: &Budget,
) -> Result<ExitLists, Error> {
    let multiplier = Multiplier::new().with_budget(budget.clone());
    // A vertex's row in the matrix of its component.
    let mut rows = vec![0; rsm.vertex_count()];
    // The lists of the entries solved so far, and for each entry its place among them.
    let (mut solved, mut places) = (ExitLists::new(), vec![0; rsm.vertex_count()]);
    solved.push([]);
    let mut solved_count = 1;

    for (&component, done) in order.iter().zip(0..) {
        let members = rsm.members(component);
        let exits: Vec<u32> = members.iter().copied().filter(|&v| rsm.is_exit(v)).collect();
        if exits.is_empty() || !members.iter().any(|&vertex| rsm.is_entry(vertex)) {
            continue;
        }
        let size = members.len();
        let matrices = BitMatrix::bytes_for(size, size).saturating_mul(4);
        budget.check(matrices.saturating_add(solved.heap_bytes()))?;
        budget.report("closing components", done);
        members.iter().zip(0_u32..).for_each(|(&vertex, row)| rows[vertex as usize] = row);
        let row_of = |vertex: u32| rows[vertex as usize] as usize;

        let mut steps = BitMatrix::try_new(size, size).map_err(from_matrix_error)?;
        for (row, &vertex) in members.iter().enumerate() {
            let join = |next| _ = steps.insert(row, row_of(next));
            match rsm.call_at(vertex) {
                Some((call_box, entry)) => {
                    rsm.return_ports(call_box, &solved[places[entry as usize]]).for_each(join);
                }
                None => rsm.edges[vertex].iter().copied().for_each(join),
            }
        }
        let paths = multiplier.closure(&steps).map_err(from_matrix_error)?;
        for &entry in members.iter().filter(|&&vertex| rsm.is_entry(vertex)) {
            solved
                .push(exits.iter().copied().filter(|&x| paths.contains(row_of(entry), row_of(x))));
            places[entry as usize] = solved_count;
            solved_count += 1;
        }
    }

    let mut by_vertex = ExitLists::new();
    places.iter().for_each(|&place| by_vertex.push(solved[place].iter().copied()));
    Ok(by_vertex)
}

fn from_matrix_error(error: cflreach_bmm::Error) -> Error {
    error.exhausted().map_or_else(|| Error::invalid(error.to_string()), Error::from)
}
