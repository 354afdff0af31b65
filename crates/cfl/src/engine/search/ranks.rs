//! States that can stand in for each other.
//!
//! In `a{1,20}`, the state after one edge accepts all that the state after two does. So a search that has been at a
//! vertex in the first need not come there in the second. Such states form a *chain*, in which each is *worth*
//! more than the next, and a search keeps one mark for each chain and vertex.

use rustc_hash::FxHashMap;

use crate::machine::Machine;

pub(super) struct Ranks {
    pub(super) chain_of: Vec<u32>,
    /// From 1, for the last state of a chain.
    pub(super) worth_of: Vec<u32>,
    pub(super) chain_count: usize,
    pub(super) highest_worth: u32,
}

impl Ranks {
    /// It takes linear time, since it only compares each state with the next that looks the same.
    pub(super) fn of(machine: &Machine) -> Self {
        let weaker = simulated(machine);
        let (mut chain_of, mut worth_of) = (vec![0; weaker.len()], vec![0; weaker.len()]);
        let mut chain_count = 0;
        for state in (0..weaker.len()).rev() {
            (chain_of[state], worth_of[state]) = match weaker[state] {
                Some(next) => (chain_of[next as usize], worth_of[next as usize] + 1),
                None => (chain_count, 1),
            };
            chain_count += u32::from(weaker[state].is_none());
        }
        let highest_worth = worth_of.iter().copied().max().unwrap_or(1);
        Self { chain_of, worth_of, chain_count: chain_count as usize, highest_worth }
    }
}

/// For each state, a later one whose words it all accepts. No two states have the same.
fn simulated(machine: &Machine) -> Vec<Option<u32>> {
    let states = &machine.states;
    // The guess is the next state that accepts alike and walks the same terminals. A state without moves follows
    // the last that accepts.
    let (mut weaker, mut latest, mut last_accepting) =
        (vec![None; states.len()], FxHashMap::default(), None);
    for (at, state) in (0..).zip(states) {
        let looks = (state.accepting, Vec::from_iter(state.moves.iter().map(|step| step.0)));
        let before = latest.insert(looks, at);
        let stronger =
            if state.moves.is_empty() && state.accepting { last_accepting } else { before };
        stronger.into_iter().for_each(|it: u32| _ = weaker[it as usize].get_or_insert(at));
        last_accepting = if state.accepting { Some(at) } else { last_accepting };
    }
    let mut leading_to = vec![Vec::new(); states.len()];
    (0..states.len()).for_each(|at| {
        states[at].moves.iter().for_each(|step| leading_to[step.1 as usize].push(at))
    });
    // A guess falls if some move of the weaker state has no match, and may take others with it.
    let mut doubted = Vec::from_iter(0..states.len());
    while let Some(at) = doubted.pop() {
        let Some(other) = weaker[at] else { continue };
        let mut pairs = states[at].moves.iter().zip(&states[other as usize].moves);
        if !pairs.all(|(own, theirs)| own.1 == theirs.1 || weaker[own.1 as usize] == Some(theirs.1))
        {
            weaker[at] = None;
            doubted.extend(&leading_to[at]);
        }
    }
    weaker
}
