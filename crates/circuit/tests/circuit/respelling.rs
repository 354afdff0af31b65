//! Other spellings of a grammar: alternatives shuffled and multiplied out, parts given names, heads
//! written into their users, and loops written as recursion.

use cflreach_cfl::{Body, Grammar, Symbol};
use fastrand::Rng;

pub(crate) fn respelled(grammar: &Grammar, rng: &mut Rng) -> String {
    let mut speller = Speller { grammar, rng, helpers: Vec::new(), copies_left: 1 };
    let mut heads = Vec::from_iter(grammar.symbols().filter(|&it| grammar.body(it).is_some()));
    heads.sort_by_key(|&head| head != grammar.start());
    let rules = Vec::from_iter(heads.into_iter().map(|head| {
        format!("{} -> {}", name(grammar, head), speller.spell(grammar.body(head).unwrap()))
    }));
    [rules, speller.helpers].concat().join("; ")
}

fn name(grammar: &Grammar, symbol: Symbol) -> String {
    let name = grammar.name(symbol);
    if grammar.is_indexed(symbol) && !name.ends_with("_i") {
        format!("{name}_i")
    } else {
        name.into()
    }
}

struct Speller<'a> {
    grammar: &'a Grammar,
    rng: &'a mut Rng,
    helpers: Vec<String>,
    copies_left: u32,
}

impl Speller<'_> {
    fn spell(&mut self, body: &Body) -> String {
        let text = match body {
            &Body::Symbol(symbol) => match self.grammar.body(symbol) {
                Some(own) if self.may_copy(symbol) && self.rng.u8(..3) == 0 => {
                    self.copies_left -= 1;
                    format!("({})", self.spell(own))
                }
                _ => name(self.grammar, symbol),
            },
            &Body::Reversed(symbol) => format!("^{}", name(self.grammar, symbol)),
            Body::Sequence(parts) if parts.is_empty() => "eps".into(),
            Body::Sequence(parts) => self.sequence(parts),
            Body::Choice(parts) => {
                let mut options = Vec::from_iter(parts.iter().map(|part| self.spell(part)));
                self.rng.shuffle(&mut options);
                format!("({})", options.join(" | "))
            }
            Body::Repeat(inner) => {
                let once = self.spell(inner);
                let own = format!("H{}", self.helpers.len());
                match self.rng.u8(..if self.has_index(inner) { 1 } else { 6 }) {
                    1 => self.helper(format!("{once} | {once} {own}")),
                    2 => self.helper(format!("{own} {once} | {once}")),
                    3 => self.helper(format!("{own} {own} | {once}")),
                    _ => format!("({once})+"),
                }
            }
            Body::Scope(inner) => format!("({})", self.spell(inner)),
            _ => unreachable!("a new kind of body"),
        };
        if !self.has_index(body) && self.rng.u8(..5) == 0 { self.helper(text) } else { text }
    }

    fn sequence(&mut self, parts: &[Body]) -> String {
        let at = self.rng.usize(..parts.len());
        let (before, after) = (&parts[..at], &parts[at + 1..]);
        match &parts[at] {
            Body::Choice(options) if !parts.iter().any(|part| self.has_index(part)) => {
                let with =
                    |it: &Body| Body::Sequence([before, std::slice::from_ref(it), after].concat());
                self.spell(&Body::Choice(options.iter().map(with).collect()))
            }
            _ if at > 1 && !parts.iter().any(|part| self.has_index(part)) => {
                let cut = self.rng.usize(1..parts.len());
                let halves = [&parts[..cut], &parts[cut..]].map(|it| Body::Sequence(it.to_vec()));
                halves.map(|half| self.spell(&half)).join(" ")
            }
            _ => Vec::from_iter(parts.iter().map(|part| self.spell(part))).join(" "),
        }
    }

    /// To unroll a recursion makes another grammar, which no test of form can always roll up again.
    fn may_copy(&self, head: Symbol) -> bool {
        let is_recursive =
            self.grammar.body(head).is_some_and(|own| mentions(own, &|it| it == head));
        self.copies_left > 0 && !is_recursive && !self.grammar.is_indexed(head)
    }

    fn helper(&mut self, body: String) -> String {
        let name = format!("H{}", self.helpers.len());
        self.helpers.push(format!("{name} -> {body}"));
        name
    }

    /// Such a part cannot be moved, since it would leave the scope of its index.
    fn has_index(&self, body: &Body) -> bool {
        !matches!(body, Body::Scope(_)) && mentions(body, &|symbol| self.grammar.is_indexed(symbol))
    }
}

/// Whether `body` has such a symbol.
fn mentions(body: &Body, is_such: &dyn Fn(Symbol) -> bool) -> bool {
    match body {
        &Body::Symbol(symbol) | &Body::Reversed(symbol) => is_such(symbol),
        Body::Sequence(parts) | Body::Choice(parts) => parts.iter().any(|it| mentions(it, is_such)),
        Body::Repeat(inner) | Body::Scope(inner) => mentions(inner, is_such),
        _ => false,
    }
}
