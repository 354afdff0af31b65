//! A grammar with at most two symbols in each rule.

use rustc_hash::FxHashMap;

use crate::{Body, Grammar, Symbol};

/// A rule of a [`NormalForm`]. All of its indexed symbols have the same index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NormalRule {
    /// The nonterminal that it defines.
    pub head: u32,
    parts: [u32; 2],
    len: u8,
}

impl NormalRule {
    /// None, one or two symbols.
    pub fn body(&self) -> &[u32] {
        &self.parts[..self.len.into()]
    }
}

/// The rules that the start symbol of a grammar can reach, cut into rules of at most two
/// symbols, and otherwise as written. It is linear in the size of the grammar.
///
/// Symbols are numbers. Each is a symbol of the grammar, forwards or reversed, or a helper.
///
/// ```
/// use cflreach_cfl::NormalForm;
///
/// let form = NormalForm::new(&"S -> a S b | eps".parse()?);
/// assert!(form.rules().iter().all(|rule| rule.body().len() <= 2));
/// # Ok::<(), cflreach_cfl::GrammarError>(())
/// ```
#[derive(Clone, Debug)]
pub struct NormalForm {
    origins: Vec<Option<(Symbol, bool)>>,
    indexed: Vec<bool>,
    ids: FxHashMap<(Symbol, bool), u32>,
    rules: Vec<NormalRule>,
}

impl NormalForm {
    /// The start symbol: a helper that is not indexed.
    pub const START: u32 = 0;

    /// The normal form of `grammar`.
    pub fn new(grammar: &Grammar) -> Self {
        let mut form = Self {
            origins: Vec::new(),
            indexed: Vec::new(),
            ids: FxHashMap::default(),
            rules: Vec::new(),
        };
        let start = form.add_symbol(None, false);
        form.define(grammar, start, &Body::Symbol(grammar.start()), false, false);
        let mut next = 0;
        while let Some(&origin) = form.origins.get(next) {
            if let Some((symbol, reversed)) = origin
                && let Some(body) = grammar.body(symbol)
            {
                form.define(grammar, next as u32, body, reversed, grammar.is_indexed(symbol));
            }
            next += 1;
        }
        form
    }

    /// The number of symbols.
    pub fn symbol_count(&self) -> usize {
        self.origins.len()
    }

    /// The rules.
    pub fn rules(&self) -> &[NormalRule] {
        &self.rules
    }

    /// Whether `symbol` carries an index.
    pub fn is_indexed(&self, symbol: u32) -> bool {
        self.indexed.get(symbol as usize) == Some(&true)
    }

    /// The grammar's symbol behind `symbol` and whether it is reversed, or `None` for a helper.
    pub fn origin(&self, symbol: u32) -> Option<(Symbol, bool)> {
        *self.origins.get(symbol as usize)?
    }

    /// The number of a symbol of the grammar, forwards or reversed, if the rules use it.
    pub fn symbol(&self, symbol: Symbol, reversed: bool) -> Option<u32> {
        self.ids.get(&(symbol, reversed)).copied()
    }

    fn add_symbol(&mut self, origin: Option<(Symbol, bool)>, indexed: bool) -> u32 {
        let id = self.origins.len() as u32;
        self.origins.push(origin);
        self.indexed.push(indexed);
        self.ids.extend(origin.map(|origin| (origin, id)));
        id
    }

    fn add_rule(&mut self, head: u32, body: &[u32]) {
        let mut parts = [0; 2];
        parts[..body.len()].copy_from_slice(body);
        self.rules.push(NormalRule { head, parts, len: body.len() as u8 });
    }

    /// Adds rules by which `head` derives `body`.
    fn define(&mut self, grammar: &Grammar, head: u32, body: &Body, reversed: bool, scoped: bool) {
        match body {
            Body::Choice(parts) => {
                parts.iter().for_each(|part| self.define(grammar, head, part, reversed, scoped))
            }
            Body::Scope(inner) => self.define(grammar, head, inner, reversed, true),
            Body::Sequence(parts) => {
                let mut symbols: Vec<u32> =
                    parts.iter().map(|part| self.name(grammar, part, reversed, scoped)).collect();
                if reversed {
                    symbols.reverse();
                }
                // From the left, so that a prefix is known before what follows it is asked for.
                let mut rest = &mut symbols[..];
                while let [first, second, _, ..] = *rest {
                    let prefix =
                        self.add_symbol(None, self.is_indexed(first) || self.is_indexed(second));
                    self.add_rule(prefix, &[first, second]);
                    rest = &mut rest[1..];
                    rest[0] = prefix;
                }
                self.add_rule(head, rest);
            }
            Body::Symbol(_) | Body::Reversed(_) | Body::Repeat(_) => {
                let symbol = self.name(grammar, body, reversed, scoped);
                self.add_rule(head, &[symbol]);
            }
        }
    }

    /// A symbol that derives `body`.
    fn name(&mut self, grammar: &Grammar, body: &Body, reversed: bool, scoped: bool) -> u32 {
        if let Body::Symbol(symbol) | Body::Reversed(symbol) = *body {
            let reversed = reversed != matches!(body, Body::Reversed(_));
            let known = self.symbol(symbol, reversed);
            return known.unwrap_or_else(|| {
                self.add_symbol(Some((symbol, reversed)), grammar.is_indexed(symbol))
            });
        }
        let helper = self.add_symbol(None, scoped && mentions_index(grammar, body));
        if let Body::Repeat(inner) = body {
            let once = self.name(grammar, inner, reversed, scoped);
            self.add_rule(helper, &[once]);
            self.add_rule(helper, &[helper, once]);
        } else {
            self.define(grammar, helper, body, reversed, scoped);
        }
        helper
    }
}

fn mentions_index(grammar: &Grammar, body: &Body) -> bool {
    match body {
        Body::Symbol(symbol) | Body::Reversed(symbol) => grammar.is_indexed(*symbol),
        Body::Sequence(parts) | Body::Choice(parts) => {
            parts.iter().any(|part| mentions_index(grammar, part))
        }
        Body::Repeat(inner) => mentions_index(grammar, inner),
        Body::Scope(_) => false,
    }
}

/// The index of a fact that has none, or that holds for every index.
pub(crate) const ANY_INDEX: u32 = u32::MAX;

/// The index that satisfies both, if there is one.
#[inline]
pub(crate) fn unify(left: u32, right: u32) -> Option<u32> {
    (left == right || left == ANY_INDEX || right == ANY_INDEX).then(|| left.min(right))
}
