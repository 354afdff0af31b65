//! How many edges at least remain to the nearest target.
//!
//! If a nonterminal may return to any of its uses and indexes are ignored, the language is
//! regular, and one breadth-first search from the target gives every distance. They steer the
//! search as in A*, and rule out all that cannot lead to the target.

use cflreach_fastset::{Budget, Exhausted};
use cflreach_tc::Groups;

use super::rules::{Action, Rules};
use super::walks::Walks;

/// Past this many states × vertices, the search goes unsteered.
const MOST_CELLS: usize = 1 << 28;

/// The default estimates nothing: every distance is 0.
#[derive(Default)]
pub(super) struct Estimate {
    state_count: usize,
    /// One more than the distance, by vertex and state. 0 if the target is out of reach.
    cells: Vec<u32>,
}

impl Estimate {
    pub(super) fn towards(
        targets: impl IntoIterator<Item = u32>,
        rules: &Rules,
        walks: &Walks,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let state_count = rules.states.len();
        let size = state_count.saturating_mul(walks.vertex_count());
        if size > MOST_CELLS {
            return Ok(Self::default());
        }
        budget.check(size * size_of::<u32>())?;

        // What comes before each state: without an edge, and with one.
        let (mut free, mut walked) = (vec![Vec::new(); state_count], vec![Vec::new(); state_count]);
        for (from, state) in (0u32..).zip(&rules.states) {
            for step in &state.moves {
                match step.action {
                    Action::Walk(letter) => walked[step.to as usize].push((letter, from)),
                    Action::Return => free[step.to as usize].push(from),
                    Action::Call(callee) => {
                        let callee = rules.nonterminals[callee as usize];
                        free[callee.entry as usize].push(from);
                        free[step.to as usize].push(callee.exit);
                    }
                }
            }
        }
        let by_end = walks.all.iter().map(|walk| (walk.to, (walk.letter, walk.from)));
        let entering = Groups::from_pairs(walks.vertex_count(), by_end);

        let mut cells = vec![0; size];
        let mut mark = |level: &mut Vec<(u32, u32)>, state: u32, vertex: u32, value: u32| {
            let cell = &mut cells[vertex as usize * state_count + state as usize];
            if *cell == 0 {
                *cell = value;
                level.push((state, vertex));
            }
        };
        let (mut level, mut next, mut value) = (Vec::new(), Vec::new(), 1);
        for target in targets {
            mark(&mut level, rules.nonterminals[0].exit, target, value);
        }
        while !level.is_empty() {
            let mut done = 0;
            while let Some(&(state, vertex)) = level.get(done) {
                free[state as usize].iter().for_each(|&from| mark(&mut level, from, vertex, value));
                done += 1;
            }
            value += 1;
            for (state, vertex) in level.drain(..) {
                let arrivals = &entering[vertex];
                for &(letter, before) in &walked[state as usize] {
                    for &(_, source) in arrivals.iter().filter(|walk| walk.0 == letter) {
                        mark(&mut next, before, source, value);
                    }
                }
            }
            std::mem::swap(&mut level, &mut next);
            budget.check(size * size_of::<u32>())?;
        }
        Ok(Self { state_count, cells })
    }

    /// A lower bound on the edges from here to the target, or `None` if there is no way.
    #[inline]
    pub(super) fn remaining(&self, state: u32, vertex: u32) -> Option<u32> {
        let cell = self.cells.get(vertex as usize * self.state_count + state as usize);
        cell.map_or(Some(0), |cell| cell.checked_sub(1))
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&self.cells[..])
    }
}
