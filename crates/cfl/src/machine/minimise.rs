//! Merges the states of a machine that no word tells apart.

use rustc_hash::FxHashMap;

use super::{Action, Machine, State};

/// It gives up after this many steps, and this many for each state and move.
const FUEL: usize = 1_000_000;
const FUEL_PER_SIZE: usize = 64;

impl Machine {
    /// Merges bisimilar states, by Moore's refinement. A round looks only at the states that lead to one whose class
    /// has changed, so a long chain takes linear time. The start stays state 0.
    pub(super) fn minimised(self) -> Self {
        let mut users = vec![Vec::new(); self.states.len()];
        for (at, state) in (0u32..).zip(&self.states) {
            let used =
                state.moves.iter().flat_map(|&(action, to)| action.entry().into_iter().chain([to]));
            used.for_each(|other| users[other as usize].push(at));
        }
        let mut fuel = FUEL + FUEL_PER_SIZE * (self.states.len() + self.actions().count());
        let (mut classes, mut sizes) = (vec![0; self.states.len()], vec![self.states.len()]);
        let mut doubted = Vec::from_iter(0..self.states.len() as u32);
        while !doubted.is_empty() {
            let mut groups = FxHashMap::<(u32, State), Vec<u32>>::default();
            for at in doubted.drain(..) {
                let state = &self.states[at as usize];
                let Some(left) = fuel.checked_sub(8 + state.moves.len()) else { return self };
                fuel = left;
                groups
                    .entry((classes[at as usize], renamed(state, &classes)))
                    .or_default()
                    .push(at);
            }
            let mut groups =
                Vec::from_iter(groups.into_iter().map(|((class, _), members)| (class, members)));
            groups.sort_unstable_by_key(|(_, members)| (members.len(), members[0]));
            // A doubted state has a move to a new class, so it differs from those that are not doubted. If all of a
            // class are, its largest group is left, and keeps the number.
            for (class, members) in groups {
                if members.len() < sizes[class as usize] {
                    sizes[class as usize] -= members.len();
                    members
                        .iter()
                        .for_each(|&member| classes[member as usize] = sizes.len() as u32);
                    sizes.push(members.len());
                    doubted.extend(members.iter().flat_map(|&member| &users[member as usize]));
                }
            }
            doubted.sort_unstable();
            doubted.dedup();
        }
        let (mut numbers, mut firsts) = (vec![u32::MAX; sizes.len()], Vec::new());
        for (state, class) in self.states.iter().zip(&mut classes) {
            if numbers[*class as usize] == u32::MAX {
                numbers[*class as usize] = firsts.len() as u32;
                firsts.push(state);
            }
            *class = numbers[*class as usize];
        }
        Self { states: firsts.into_iter().map(|state| renamed(state, &classes)).collect() }
    }
}

/// `state`, with its moves leading to classes.
fn renamed(state: &State, classes: &[u32]) -> State {
    let class = |state: u32| classes[state as usize];
    let mut moves: Vec<(Action, u32)> =
        state.moves.iter().map(|&(action, to)| (action.map_entry(class), class(to))).collect();
    moves.sort_unstable();
    moves.dedup();
    State { accepting: state.accepting, moves }
}
