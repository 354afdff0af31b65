//! Gaussian elimination on a grammar: each nonterminal in turn loses its own recursion and is
//! written into its users. What is too large to write in, or nests, stays a call.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::expr::{Expr, Node, Rules};

/// A body may grow by copying up to this size. Moving a body to its only use is no growth.
const GROW_UP_TO: u32 = 1000;
/// The depth of a body, which bounds every recursion over one.
const MAX_DEPTH: u32 = 120;
/// Rewriting stops after putting this many parts together, beyond some for each of the grammar's.
const FUEL: usize = 2_000_000;

/// Who goes first. Helpers of a normal form come before all else, which gives back the rules
/// that they were cut from, and only then is it plain what truly nests.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    Indexed,
    SingleRule,
    NotRecursive,
    Recursive,
}

pub(super) fn eliminate(rules: &mut Rules, indexed: &[bool]) {
    let fuel = FUEL + 20 * rules.spent;
    let mut state = Elimination {
        rules,
        indexed,
        users: Vec::new(),
        done: Vec::new(),
        queue: BinaryHeap::new(),
    };
    state.adopt_new();
    while let Some(Reverse((_, _, id, body))) = state.queue.pop() {
        if state.rules.spent > fuel {
            break;
        }
        if body == state.rules.bodies[id as usize]
            && !std::mem::replace(&mut state.done[id as usize], true)
        {
            state.eliminate(id, fuel);
        }
    }
}

struct Elimination<'a> {
    rules: &'a mut Rules,
    indexed: &'a [bool],
    /// For each nonterminal, those in whose body it may stand.
    users: Vec<FxHashSet<u32>>,
    done: Vec<bool>,
    queue: BinaryHeap<Reverse<(Turn, u32, u32, Expr)>>,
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
        body = self.rules.bracket_recursion(id, body);
        self.set_body(id, body);
        self.adopt_new();
        if self.rules.occurrences(body, id) > 0 {
            return;
        }
        let mut users: Vec<u32> =
            std::mem::take(&mut self.users[id as usize]).into_iter().collect();
        users.sort_unstable();
        let is_only_user = users.iter().filter(|&&user| user != id).count() == 1;
        for user in users {
            if self.rules.spent > fuel {
                return;
            }
            let before = self.rules.bodies[user as usize];
            let (size, own) = (self.rules.measures(before).size, self.rules.measures(body).size);
            // A body of a few symbols hardly grows its user, however large that is.
            let allowed = if own <= 8 {
                size.saturating_mul(own)
            } else if is_only_user {
                size.saturating_add(own)
            } else {
                0
            };
            let after = substitute(self.rules, before, id, body, &mut FxHashMap::default());
            if after != before && self.fits(after, allowed) {
                self.set_body(user, after);
            }
            self.adopt_new();
        }
    }

    fn fits(&self, body: Expr, allowed: u32) -> bool {
        let measures = self.rules.measures(body);
        measures.size <= allowed.max(GROW_UP_TO) && measures.depth <= MAX_DEPTH
    }
}

fn substitute(
    rules: &mut Rules,
    expr: Expr,
    id: u32,
    body: Expr,
    memo: &mut FxHashMap<Expr, Expr>,
) -> Expr {
    match *rules.node(expr) {
        _ if rules.measures(expr).nonterminals >> (id % 64) & 1 == 0 => expr,
        Node::Nonterminal { id: found, .. } if found == id => body,
        _ => memo.get(&expr).copied().unwrap_or_else(|| {
            let result =
                rules.map_parts(expr, |rules, part| substitute(rules, part, id, body, memo));
            memo.insert(expr, result);
            result
        }),
    }
}
