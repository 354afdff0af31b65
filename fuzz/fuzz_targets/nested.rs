//! `summarize::nested`: each method, searches, traces and updates, against the definition.
#![no_main]

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use cflreach::Budget;
use cflreach::summarize::nested::{Call, Incremental, Method, NestedGraph, Solver, Step, trace};
use cflreach_fuzz::Choices;

const BRACKETS: u32 = 3;

/// Each node is its own exit and output.
#[derive(Clone, Debug)]
struct Program {
    steps: Vec<Vec<Step>>,
    returns: Vec<Vec<(u32, u32)>>,
}

impl NestedGraph for Program {
    fn node_count(&self) -> usize {
        self.steps.len()
    }

    fn steps(&mut self, node: u32, steps: &mut Vec<Step>) {
        steps.extend(&self.steps[node as usize]);
    }

    fn exit(&self, node: u32) -> Option<u32> {
        Some(node)
    }

    fn returns(&self, exit: u32, returns: &mut Vec<(u32, u32)>) {
        returns.extend(&self.returns[exit as usize]);
    }

    fn resume(&mut self, target: u32, resume: u32) -> u32 {
        (target + resume) % self.steps.len() as u32
    }

    fn output(&self, node: u32) -> Option<u32> {
        Some(node)
    }
}

impl Program {
    /// Gives `node` a local edge, a call or a return.
    fn grow(&mut self, (node, other, kind): (u32, u32, u32)) {
        let (node, bracket) = (node as usize, kind % BRACKETS);
        match kind / BRACKETS {
            0 => self.steps[node].push(Step::Local(other)),
            1 => self.returns[node].push((bracket, other)),
            call => self.steps[node].push(Step::Call(Call::new(other, bracket, call - 2))),
        }
    }

    /// Applies the definition until nothing changes, with a word for each node's row.
    fn pairs(&self) -> BTreeSet<(u32, u32)> {
        let count = self.steps.len() as u32;
        let members = move |row: u128| (0..count).filter(move |node| row >> node & 1 == 1);
        let mut rows = Vec::from_iter((0..count).map(|node| 1_u128 << node));
        loop {
            let before = rows.clone();
            for (row, steps) in rows.iter_mut().zip(&self.steps) {
                for step in steps {
                    match *step {
                        Step::Local(next) => *row |= before[next as usize],
                        Step::Call(call) => members(before[call.entry as usize])
                            .flat_map(|exit| &self.returns[exit as usize])
                            .filter(|&&(bracket, _)| bracket == call.bracket)
                            .for_each(|(_, to)| {
                                *row |= before[((to + call.resume) % count) as usize]
                            }),
                        _ => unreachable!(),
                    }
                }
            }
            if rows == before {
                let pairs = |(from, row)| members(row).map(move |to| (from, to));
                return (0..).zip(rows).flat_map(pairs).collect();
            }
        }
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut choices = Choices(data);
    let nodes = choices.pick(&[4, 10, 30, 100]);
    let (source, goal) = (choices.below(nodes), choices.below(nodes));
    let parts = choices.edges(nodes, 4 * BRACKETS);
    let (early, late) = parts.split_at(parts.len().saturating_sub(4));
    let mut program =
        Program { steps: vec![vec![]; nodes as usize], returns: vec![vec![]; nodes as usize] };
    early.iter().for_each(|&part| program.grow(part));

    let expected = program.pairs();
    for method in [Method::Adaptive, Method::Closure, Method::Worklist] {
        // The search leaves some summaries, with which the closure must go on.
        let mut solver = Solver::new(program.clone(), method, Budget::new());
        let is_goal =
            |node| if node == goal { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let is_found = solver.search([source], is_goal).unwrap().is_break();
        assert_eq!(is_found, expected.contains(&(source, goal)), "{method:?} {program:?}");
        let relation = solver.relation((0..nodes).map(|node| (node, node))).unwrap();
        assert_eq!(BTreeSet::from_iter(&relation), expected, "{method:?} {program:?}");
    }
    let steps = trace(program.clone(), source, goal, &Budget::new()).unwrap();
    assert_eq!(steps.is_some(), expected.contains(&(source, goal)), "{program:?}");

    let mut watched = Incremental::new(program, Budget::new());
    (0..nodes).for_each(|node| watched.watch(node, node));
    let check = |watched: &mut Incremental<Program>| {
        watched.update().unwrap();
        assert_eq!(BTreeSet::from_iter(&watched.relation()), watched.graph().pairs(), "{parts:?}");
    };
    check(&mut watched);
    for &part in late {
        watched.graph_mut().grow(part);
        watched.refresh(part.0);
        check(&mut watched);
    }
    watched.graph_mut().steps[source as usize].pop();
    watched.retract(&[source]);
    check(&mut watched);
});
