//! Putting off `x != y` until a recursion has been solved.
//!
//! Call `P S Q` a *turn* of the relation S, where P and Q are finished. Suppose that each recursive
//! rule is a turn, and that `P Q` is a rule too. Then dropping every `x != y` on the head adds only pairs
//! (v, v): whatever a turn makes of a new pair (v, v) is a pair of `P Q`. So S is solved without them, and
//! only the pairs (v, v) are then decided one by one.

use cflreach_fastset::internal::Meter;
use cflreach_fastset::{Budget, DenseSet, Exhausted, Relation};

use super::chain::{Chain, Step};
use crate::rules::RelationId;

/// If the rules of `own` have that form, and all but the recursive ones say `x != y`: P and Q of each turn
/// that does not say it.
pub(super) fn open_turns<'c>(own: RelationId, chains: &[&'c Chain]) -> Option<Vec<[&'c Step; 2]>> {
    let recurs = |step: &Step| step.edges.relation == own;
    let (turns, bases): (Vec<&Chain>, Vec<_>) =
        chains.iter().partition(|chain| chain.steps.iter().any(recurs));
    let mut open = Vec::new();
    for turn in turns {
        let [before, middle, after] = &turn.steps[..] else { return None };
        let is_plain = |step: &Step| !recurs(step) && step.edges.index.is_none();
        let has_base = bases.iter().any(|base| base.steps.iter().eq([before, after]));
        if !is_plain(before) || !is_plain(after) || middle.is_reversed || !has_base {
            return None;
        }
        open.extend(turn.unequal_at.is_none().then_some([before, after]));
    }
    bases.iter().all(|base| base.unequal_at.is_some()).then_some(open)
}

pub(crate) fn can_postpone(own: RelationId, chains: &[&Chain]) -> bool {
    open_turns(own, chains).is_some()
}

/// For each vertex, its successors.
pub(super) struct Lists {
    starts: Vec<usize>,
    targets: Vec<u32>,
}

impl Lists {
    pub(super) fn new(vertex_count: usize, pairs: &[[u32; 2]]) -> Self {
        let mut starts = vec![0; vertex_count + 2];
        pairs.iter().for_each(|&[from, _]| starts[from as usize + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut targets = vec![0; pairs.len()];
        for &[from, to] in pairs {
            targets[starts[from as usize + 1]] = to;
            starts[from as usize + 1] += 1;
        }
        Self { starts, targets }
    }

    fn of(&self, vertex: u32) -> &[u32] {
        &self.targets[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }
}

/// Adds to `loops` each v whose pair (v, v) a turn derives. `relaxed` has the pairs without
/// inequalities. A turn is P, and Q reversed.
pub(super) fn add_loops(
    loops: &mut DenseSet,
    relaxed: &Relation,
    turns: &[[Lists; 2]],
    budget: &Budget,
) -> Result<(), Exhausted> {
    let vertex_count = turns.first().map_or(0, |turn| turn[0].starts.len() - 2);
    let mut meter = Meter::new(budget, "comparing");
    // The pairs (a, v) where (v, v) follows from (a, a).
    let mut passes = Vec::new();
    for [before, after] in turns {
        // For each vertex, the last v from which Q reversed leads to it.
        let mut reached_from = vec![u32::MAX; vertex_count];
        for vertex in 0..vertex_count as u32 {
            let (firsts, seconds) = (before.of(vertex), after.of(vertex));
            seconds.iter().for_each(|&second| reached_from[second as usize] = vertex);
            let is_second = |second: u32| reached_from[second as usize] == vertex;
            for &first in firsts {
                if loops.contains(vertex) {
                    break;
                }
                let is_paired = match seconds {
                    [only] if *only == first => false,
                    _ if relaxed.successor_count(first) < seconds.len() => {
                        relaxed.successors(first).any(|it| it != first && is_second(it))
                    }
                    _ => seconds.iter().any(|&it| it != first && relaxed.contains(first, it)),
                };
                if is_paired {
                    loops.insert(vertex);
                } else if is_second(first) {
                    passes.push([first, vertex]);
                }
                meter.spend(1, || size_of_val(&passes[..]))?;
            }
        }
    }
    if passes.is_empty() {
        return Ok(());
    }
    let (passes, mut waiting) = (Lists::new(vertex_count, &passes), Vec::from_iter(loops.iter()));
    while let Some(vertex) = waiting.pop() {
        waiting.extend(passes.of(vertex).iter().filter(|&&next| loops.insert(next)));
    }
    Ok(())
}
