//! Gaussian elimination on a grammar: each nonterminal in turn loses its own recursion and is
//! written into its users. What is too large to write in, or nests, stays a call.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use rustc_hash::{FxHashMap, FxHashSet};

use super::expr::{Expr, Node, Rules};

/// A body may grow by copying up to this size. Moving a body to its only use is no growth.
const GROW_UP_TO: u32 = 1000;
/// It may grow by this much more for each rule of the head that has most, since a grammar with a
/// rule for each field or call site is wide but has few states.
const GROW_PER_RULE: u32 = 24;
/// A body up to this size hardly grows its user, however large that is.
const SMALL: u32 = 8;
/// Small bodies are written into a user of this size all at once, or that would be quadratic.
const LARGE: u32 = 200;
/// The depth of a body, which bounds every recursion over one.
const MAX_DEPTH: u32 = 120;
/// Rewriting stops after putting this many parts together, beyond some for each of the grammar's.
const FUEL: usize = 60_000;

/// Who goes first. Helpers of a normal form come before all else, which gives back the rules
/// that they were cut from, and only then is it plain what truly nests.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    Indexed,
    SingleRule,
    NotRecursive,
    Recursive,
}

/// What becomes of a nonterminal that stands between two edges in its own body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Nesting {
    Brackets,
    Calls,
}

pub(super) fn eliminate(rules: &mut Rules, indexed: &[bool], nesting: Nesting) {
    let fuel = FUEL + 20 * rules.spent;
    let widest = rules.bodies.iter().map(|&body| rules.node(body).parts().len()).max();
    let mut state = Elimination {
        grow_up_to: GROW_PER_RULE.saturating_mul(widest.unwrap_or(0) as u32).max(GROW_UP_TO),
        rules,
        indexed,
        nesting,
        users: Vec::new(),
        done: Vec::new(),
        queue: BinaryHeap::new(),
        delayed: BTreeMap::new(),
    };
    state.adopt_new();
    let mut last_turn = Turn::Indexed;
    while state.rules.spent <= fuel {
        let next = state.queue.peek().map(|&Reverse(next)| next);
        if !state.delayed.is_empty()
            && next.is_none_or(|next| next.0 > last_turn || next.1 >= LARGE)
        {
            for (user, ids) in std::mem::take(&mut state.delayed) {
                state.write_in(&ids, user, state.size(user).saturating_mul(4 * SMALL));
            }
            continue;
        }
        let Some(Reverse((turn, _, id, body))) = state.queue.pop() else { break };
        if body == state.rules.bodies[id as usize]
            && !std::mem::replace(&mut state.done[id as usize], true)
        {
            last_turn = turn;
            state.eliminate(id, fuel);
        }
    }
}

struct Elimination<'a> {
    rules: &'a mut Rules,
    indexed: &'a [bool],
    nesting: Nesting,
    /// For each nonterminal, those in whose body it may stand.
    users: Vec<FxHashSet<u32>>,
    done: Vec<bool>,
    queue: BinaryHeap<Reverse<(Turn, u32, u32, Expr)>>,
    /// For each large user, the small bodies that wait to be written into it.
    delayed: BTreeMap<u32, FxHashSet<u32>>,
    grow_up_to: u32,
}

impl Elimination<'_> {
    /// Takes up the nonterminals that rewriting has made for callees.
    fn adopt_new(&mut self) {
        let (known, count) = (self.done.len(), self.rules.bodies.len());
        self.done.resize(count, false);
        self.users.resize_with(count, FxHashSet::default);
        (known..count).for_each(|id| self.set_body(id as u32, self.rules.bodies[id]));
    }

    fn set_body(&mut self, id: u32, body: Expr) {
        self.rules.bodies[id as usize] = body;
        let size = self.rules.measures(body).size;
        self.rules.spent += size as usize;
        let mut recursive = false;
        self.rules.for_each_nonterminal(body, &mut |used| {
            recursive |= used == id;
            self.users[used as usize].insert(id);
        });
        let turn = match self.rules.node(body) {
            _ if self.indexed.get(id as usize) == Some(&true) => Turn::Indexed,
            _ if recursive => Turn::Recursive,
            Node::Choice(_) => Turn::NotRecursive,
            _ => Turn::SingleRule,
        };
        if !self.done[id as usize] {
            self.queue.push(Reverse((turn, size, id, body)));
        }
    }

    fn eliminate(&mut self, id: u32, fuel: usize) {
        let old = self.rules.bodies[id as usize];
        let mut body = self.rules.loop_recursion(id, old);
        if !self.fits(body, self.rules.measures(old).size.saturating_mul(8)) {
            body = old;
        }
        let bracketed = match self.nesting {
            Nesting::Brackets => self.rules.bracket_recursion(id, body),
            Nesting::Calls => body,
        };
        let nests = bracketed != body;
        self.set_body(id, bracketed);
        self.adopt_new();
        if self.rules.occurrences(bracketed, id) > 0 {
            return;
        }
        let mut users = Vec::from_iter(self.users[id as usize].iter().copied());
        users.retain(|&user| self.is_needed(user));
        self.users[id as usize] = users.iter().copied().collect();
        users.sort_unstable();
        let is_only_user = users.iter().filter(|&&user| user != id).count() == 1;
        let (own, only) = (self.size(id), FxHashSet::from_iter([id]));
        for user in users {
            if self.rules.spent > fuel {
                return;
            }
            let (before, size) = (self.rules.bodies[user as usize], self.size(user));
            if own <= SMALL && size >= LARGE && !nests {
                self.delayed.entry(user).or_default().insert(id);
                continue;
            }
            // It is a callee anyway, and many calls of it cost less than as many copies.
            if nests && self.rules.occurrences(before, id) > 2 {
                let calling = self.rules.bracket_recursion(id, before);
                self.set_body(user, calling);
            }
            let allowed = match own {
                ..=SMALL => size.saturating_mul(own),
                _ if is_only_user => size.saturating_add(own),
                _ => 0,
            };
            self.write_in(&only, user, allowed);
        }
    }

    /// Replaces `ids` by their bodies in that of `user`, if the result fits.
    fn write_in(&mut self, ids: &FxHashSet<u32>, user: u32, allowed: u32) {
        let before = self.rules.bodies[user as usize];
        let bits = ids.iter().fold(0, |bits, id| bits | 1 << (id % 64));
        let after = substitute(self.rules, before, (ids, bits), &mut FxHashMap::default());
        if after == before || self.fits(after, allowed) {
            ids.iter().for_each(|&id| _ = self.users[id as usize].remove(&user));
            self.set_body(user, after);
        }
        self.adopt_new();
    }

    /// Whether the body of `id` may still be read. One that is not need not be kept up to date.
    fn is_needed(&self, id: u32) -> bool {
        let is_used = !self.done[id as usize] || !self.users[id as usize].is_empty();
        id == 0 || is_used || self.rules.called.contains(id)
    }

    fn size(&self, id: u32) -> u32 {
        self.rules.measures(self.rules.bodies[id as usize]).size
    }

    fn fits(&self, body: Expr, allowed: u32) -> bool {
        let measures = self.rules.measures(body);
        measures.size <= allowed.max(self.grow_up_to) && measures.depth <= MAX_DEPTH
    }
}

/// `expr` with the nonterminals `ids` replaced by their bodies. `bits` are those that they set
/// in the measures.
fn substitute(
    rules: &mut Rules,
    expr: Expr,
    (ids, bits): (&FxHashSet<u32>, u64),
    memo: &mut FxHashMap<Expr, Expr>,
) -> Expr {
    match *rules.node(expr) {
        _ if rules.measures(expr).nonterminals & bits == 0 => expr,
        Node::Nonterminal { id, .. } if ids.contains(&id) => rules.bodies[id as usize],
        _ => memo.get(&expr).copied().unwrap_or_else(|| {
            let result =
                rules.map_parts(expr, |rules, part| substitute(rules, part, (ids, bits), memo));
            memo.insert(expr, result);
            result
        }),
    }
}
