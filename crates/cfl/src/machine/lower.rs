//! From a grammar as written to expressions, without what cannot match.

use rustc_hash::FxHashMap;

use super::Terminal;
use super::expr::{Expr, Node, Rules};
use crate::grammar::productive;
use crate::{Body, Grammar, Symbol};

/// The rules, of which the first is the start, and which of them are indexed.
pub(super) fn lower(
    grammar: &Grammar,
    reversed: bool,
    is_matched: &dyn Fn(Symbol) -> bool,
) -> (Rules, Vec<bool>) {
    let mut lowering = Lowering {
        grammar,
        usable: productive(grammar, is_matched),
        // Room for the start and for each symbol both ways, so that callees come after them.
        rules: Rules::new(1 + 2 * grammar.symbols().len()),
        origins: Vec::new(),
        ids: FxHashMap::default(),
    };
    let start = lowering.symbol(grammar.start(), reversed);
    lowering.rules.bodies[0] = lowering.rules.scope(start);
    let mut indexed = vec![false];
    while let Some(&(symbol, reversed)) = lowering.origins.get(indexed.len() - 1) {
        let body = grammar.body(symbol).map_or(Expr::NOTHING, |body| lowering.body(body, reversed));
        lowering.rules.bodies[indexed.len()] = body;
        indexed.push(grammar.is_indexed(symbol));
    }
    (lowering.rules, indexed)
}

struct Lowering<'a> {
    grammar: &'a Grammar,
    usable: Vec<bool>,
    rules: Rules,
    origins: Vec<(Symbol, bool)>,
    ids: FxHashMap<(Symbol, bool), u32>,
}

impl Lowering<'_> {
    fn symbol(&mut self, symbol: Symbol, reversed: bool) -> Expr {
        if !self.usable[symbol.index()] {
            return Expr::NOTHING;
        }
        let (indexed, terminal) = (self.grammar.is_indexed(symbol), Terminal { symbol, reversed });
        let node = match self.grammar.body(symbol) {
            None if indexed => Node::IndexedEdge(terminal),
            None => Node::Edge(terminal),
            Some(_) => {
                let id = *self.ids.entry((symbol, reversed)).or_insert_with(|| {
                    self.origins.push((symbol, reversed));
                    self.origins.len() as u32
                });
                Node::Nonterminal { id, indexed }
            }
        };
        self.rules.intern(node)
    }

    fn body(&mut self, body: &Body, reversed: bool) -> Expr {
        match body {
            Body::Symbol(symbol) => self.symbol(*symbol, reversed),
            Body::Reversed(symbol) => self.symbol(*symbol, !reversed),
            Body::Sequence(parts) | Body::Choice(parts) => {
                let mut parts: Vec<_> =
                    parts.iter().map(|part| self.body(part, reversed)).collect();
                if reversed {
                    parts.reverse();
                }
                if matches!(body, Body::Sequence(_)) {
                    self.rules.sequence(parts)
                } else {
                    self.rules.choice(parts)
                }
            }
            Body::Repeat(inner) | Body::Scope(inner) => {
                let inner = self.body(inner, reversed);
                if matches!(body, Body::Repeat(_)) {
                    self.rules.repeat(inner)
                } else {
                    self.rules.scope(inner)
                }
            }
        }
    }
}
